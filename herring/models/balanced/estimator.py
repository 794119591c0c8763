"""Fits the balanced model, estimating its parameters and its variances together."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from herring.config.model import Model
from herring.models.balanced.objective import Differentiable, Objective
from herring.models.balanced.search import estimate, follow
from herring.models.balanced.stock import BalancedStock, covariance, without_last_year
from herring.models.estimator import Estimator
from herring.models.fit import Fit, Outcome
from herring.models.population.optimiser import Solution, minimise
from herring.models.population.start import can_start, starting_inputs
from herring.models.population.verdict import lack, verdict
from herring.stock.data import Array, RegionData

UNSETTLED = "the variances had not settled"
SINGULAR = "the data do not determine every parameter"


class Balanced(Estimator):
    """The estimator of the balanced model. Its fits come with the standard errors of biomass."""

    @np.errstate(all="ignore")
    def fit(self, data: RegionData, start: Fit | None = None) -> Fit:
        if reason := lack(data, self.model):
            return Fit(data=data, model=self.model, outcome=Outcome.FAILED, reason=reason)
        start = start if can_start(start, data) else None
        objective = Objective(data, self.model, {} if start is None else start.variances)
        function, vector = Differentiable(objective), starting_point(objective, start)
        result = judge(function, *estimate(function, vector, self.model.max_steps, near=start is not None))
        if result.converged or start is None:
            return result
        # Giving an earlier fit must never cost a result.
        cold = self.fit(data)
        return replace(cold, steps=result.steps + cold.steps)

    @np.errstate(all="ignore")
    def refit(self, data: RegionData, earlier: Fit, *, hold_variances: bool) -> Fit:
        if lack(data, self.model) or not can_start(earlier, data):
            return self.fit(data)
        objective, max_steps = Objective(data, self.model, earlier.variances), self.model.max_steps
        function, vector = Differentiable(objective), starting_point(objective, earlier)
        if hold_variances:
            solution, settled = follow(function, vector, max_steps), True
        else:
            solution, settled = estimate(function, vector, max_steps, near=True)
        stock = without_last_year(solution.point.stock, data)
        result = verdict(function, solution, stock, check_hessian=False, variances=objective.estimates())
        return result if result.converged and settled else self.fit(data)

    def reconstruct(self, data: RegionData, parameters: Array) -> BalancedStock:
        return without_last_year(Objective(data, self.model, {}).reconstruct(parameters), data)


def starting_point(objective: Objective, earlier: Fit | None = None) -> Array:
    """Return starting parameters from an earlier fit if it can be used, and otherwise from the data."""
    return objective.layout.vector(starting_inputs(objective, earlier))


def fit_holding(data: RegionData, model: Model, variances: Mapping[str, float]) -> Fit:
    """Fit the model with its sds and caps held at these values. Any not given keeps its starting value."""
    objective = Objective(data, model.for_data(data.first_dive_year), variances)
    function = Differentiable(objective)
    return judge(function, minimise(function, starting_point(objective), model.max_steps))


def judge(function: Differentiable, solution: Solution, settled: bool = True) -> Fit:
    """Make a `Fit`, with standard errors, from a search's end. `settled` says whether the variances did."""
    objective = function.objective
    fit = verdict(function, solution, without_last_year(solution.point.stock, objective.given))
    if not fit.converged:
        return fit
    try:
        errors = covariance(function, solution.point, solution.slopes).log_errors
    except np.linalg.LinAlgError:
        return replace(fit, outcome=Outcome.NOT_CONVERGED, reason=SINGULAR, stock=None)
    if not settled:
        return replace(fit, outcome=Outcome.NOT_CONVERGED, reason=UNSETTLED, stock=None)
    return replace(
        fit,
        variances=objective.estimates(),
        forecast_cv=float(errors["forecast_t"]),
        spawning_biomass_cv=errors["spawning_biomass_t"],
    )
