"""The objective with its derivatives, as the optimiser and the sampler see it."""

from herring.models.asm.gradient import Slopes, slopes
from herring.models.asm.hessian import Curvature
from herring.models.asm.objective import Evaluation, Objective
from herring.stock.data import Array


class Surface:
    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.curvature = Curvature(objective)

    def evaluate(self, vector: Array) -> Evaluation:
        return self.objective.evaluate(vector)

    def slopes(self, point: Evaluation) -> Slopes:
        return slopes(self.objective, point)

    def hessian(self, point: Evaluation, slopes: Slopes, *, expected: bool = False) -> Array:
        return self.curvature.hessian(point, slopes, expected=expected)
