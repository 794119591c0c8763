"""Fitting the age-structured model."""

from typing import TYPE_CHECKING

import numpy as np

from herring.config.model import Model
from herring.models.asm.dynamics import Dynamics, Stock
from herring.models.asm.francis import francis_scale
from herring.models.asm.hessian import Differentiable
from herring.models.asm.limits import at_limit
from herring.models.asm.objective import Objective
from herring.models.asm.optimiser import Solution, minimise, newton_step
from herring.models.asm.start import starting_point
from herring.models.estimator import Estimator
from herring.models.fit import CONVERGED_GRADIENT, Fit, Outcome
from herring.stock.data import Array, RegionData
from herring.stock.samples import fitted_samples

if TYPE_CHECKING:
    from herring.models.optimum import Optimum

FRANCIS_ROUNDS = 20
FRANCIS_SETTLED = 0.02
"""Reweighting ends when no fishery's factor changes by more than this share."""


class AgeStructured(Estimator):
    @np.errstate(all="ignore")
    def fit(self, data: RegionData, start: Fit | None = None) -> Fit:
        if lack := _lack(data, self.model):
            return Fit(data=data, model=self.model, outcome=Outcome.FAILED, reason=lack)
        function = Differentiable(Objective(data, self.model))
        solution = minimise(function, starting_point(function.objective), self.model.max_steps)
        return judge(*_reweight(function, solution)) if self.model.francis else judge(function, solution)

    def reconstruct(self, data: RegionData, parameters: Array) -> Stock:
        return Dynamics(data, self.model).reconstruct(parameters)

    def reopen(self, fit: Fit) -> "Optimum":
        from herring.models.asm.optimum import AgeStructuredOptimum  # A fit job has no need of scipy.

        return AgeStructuredOptimum(fit)


def _lack(data: RegionData, model: Model) -> str | None:
    if not np.isfinite(data.spawn_index_t).any():
        return f"there is no spawn index up to {data.last_year}"
    if (data.spawn_index_t <= 0).any():
        return f"the spawn index is not positive in {data.years[data.spawn_index_t <= 0][0]}"
    if not data.fish_aged.any():
        return f"there is no age sample up to {data.last_year}"
    if not fitted_samples(data, model).any():
        return (
            f"there is no age sample from a catch up to {data.last_year}, and samples_without_catch is none"
        )
    return None


def _reweight(function: Differentiable, solution: Solution) -> tuple[Differentiable, Solution, bool]:
    data, model = function.objective.data, function.objective.model
    for _ in range(FRANCIS_ROUNDS):
        if not solution.max_gradient < CONVERGED_GRADIENT:
            break
        scale = francis_scale(function.objective, solution.point)
        if np.abs(scale / function.objective.sample_scale - 1).max() < FRANCIS_SETTLED:
            return function, solution, True
        function = Differentiable(Objective(data, model, scale))
        refit = minimise(function, solution.point.vector, model.max_steps)
        solution = refit._replace(steps=solution.steps + refit.steps)
    return function, solution, False


def judge(function: Differentiable, solution: Solution, settled: bool = True) -> Fit:
    objective, point, gradient = function.objective, solution.point, solution.max_gradient
    if not np.isfinite(point.value + gradient):
        return Fit(
            data=objective.data, model=objective.model, outcome=Outcome.FAILED, reason=solution.stop.value
        )
    converged = gradient < CONVERGED_GRADIENT
    return Fit(
        data=objective.data,
        model=objective.model,
        outcome=Outcome.CONVERGED if converged else Outcome.NOT_CONVERGED,
        reason=None if converged else f"{solution.stop.value} with a gradient of {gradient:.2g}",
        stock=point.stock if converged else None,
        components=point.components,
        max_gradient=gradient,
        positive_definite=newton_step(function, point, solution.slopes).positive_definite,
        at_limit=at_limit(point.stock),
        settled=settled,
        steps=solution.steps,
        parameters=point.vector,
        sample_scale=objective.sample_scale,
    )
