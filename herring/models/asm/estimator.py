"""Fits the age-structured model (ASM) at the penalty weights that the user chose."""

import numpy as np

from herring.models.asm.francis import francis_scale
from herring.models.asm.hessian import Differentiable
from herring.models.asm.objective import Objective
from herring.models.asm.start import starting_point
from herring.models.estimator import Estimator
from herring.models.fit import CONVERGED_GRADIENT, Fit, Outcome
from herring.models.population.dynamics import Stock
from herring.models.population.optimiser import Solution, minimise
from herring.models.population.start import can_start
from herring.models.population.verdict import lack, verdict
from herring.stock.data import Array, RegionData

FRANCIS_ROUNDS = 20
FRANCIS_SETTLED = 0.02
"""Reweighting ends when no fishery's factor changes by more than this share."""


class AgeStructured(Estimator):
    """The estimator of the ASM, which can also reweight the age samples by Francis's method."""

    @np.errstate(all="ignore")
    def fit(self, data: RegionData, start: Fit | None = None) -> Fit:
        if reason := lack(data, self.model):
            return Fit(data=data, model=self.model, outcome=Outcome.FAILED, reason=reason)
        function = Differentiable(Objective(data, self.model))
        solution = _search(function, start)
        return judge(*_reweight(function, solution)) if self.model.francis else judge(function, solution)

    def reconstruct(self, data: RegionData, parameters: Array) -> Stock:
        return Objective(data, self.model).reconstruct(parameters)


def _search(function: Differentiable, start: Fit | None) -> Solution:
    """Search from the earlier fit, and again from the data if that fails, so that it never costs a result."""
    objective, max_steps, spent = function.objective, function.objective.model.max_steps, 0
    if can_start(start, objective.data):
        warm = minimise(function, starting_point(objective, start), max_steps, near=True)
        if warm.max_gradient < CONVERGED_GRADIENT:
            return warm
        spent = warm.steps
    cold = minimise(function, starting_point(objective), max_steps)
    return cold._replace(steps=spent + cold.steps)


def _reweight(function: Differentiable, solution: Solution) -> tuple[Differentiable, Solution, bool]:
    """Reweight the age samples and refit, in turn. The last result says whether the weights settled."""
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
    """Make a `Fit` from where a search ended. `settled` says whether any reweighting came to rest."""
    scale = function.objective.sample_scale
    return verdict(function, solution, solution.point.stock, settled=settled, sample_scale=scale)
