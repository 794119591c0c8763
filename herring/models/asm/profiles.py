"""The ASM's likelihood profiles: the lowest objective with one quantity held away from its estimate."""

from collections.abc import Iterator

import numpy as np

from herring.models.asm.derived import derivatives
from herring.models.asm.hessian import Differentiable
from herring.models.asm.objective import Objective
from herring.models.fit import CONVERGED_GRADIENT, Components
from herring.models.population.gradient import Slopes
from herring.models.population.objective import ModelPoint
from herring.models.population.optimiser import minimise
from herring.models.population.riccati import Step, is_positive_definite
from herring.models.population.sums import Sum
from herring.stock.data import Array

STIFFNESS = 16.0
"""The stiffness k of the spring that holds a profiled quantity, times the square of the profile's step.

For a step of 0.4 standard errors, the spring is 100 times the profile's own curvature.
"""
STEPS_FOR_A_POINT = 100


class WithSpring(Differentiable):
    """The objective plus a spring, ½ k (ln x − target)², which holds a quantity x near a target.

    Wherever its minimum leaves x, no lower objective has that x. So the result is exactly on the profile,
    though slightly short of the target.
    """

    def __init__(self, objective: Objective, quantity: str, stiffness: float) -> None:
        super().__init__(objective)
        self.quantity, self.stiffness, self.target = quantity, stiffness, 0.0
        self._held: Sum

    def _stretch(self, point: ModelPoint) -> float:
        return float(np.log(point.stock.reported()[self.quantity])) - self.target

    def evaluate(self, vector: Array) -> ModelPoint:
        point = super().evaluate(vector)
        return point._replace(value=point.value + self.stiffness * np.square(self._stretch(point)) / 2)

    def slopes(self, point: ModelPoint) -> Slopes:
        slopes = super().slopes(point)
        self._held = derivatives(self, point.stock, slopes, from_year=-1)[self.quantity]
        pull = self.stiffness * self._stretch(point) * self._held.d_log
        return slopes._replace(gradient=slopes.gradient + pull)

    def hessian(self, point: ModelPoint, slopes: Slopes, *, expected: bool = False) -> Array:
        """Add the spring's curvature. That of each term's log is left out, as it changes only the path."""
        held = self._held
        hessian = super().hessian(point, slopes, expected=expected)
        hessian += self.stiffness * np.outer(held.d_log, held.d_log)
        if not expected:
            about_mean = held.d_log_terms - held.d_log
            hessian += self.stiffness * self._stretch(point) * (about_mean.T * held.shares) @ about_mean
        return hessian

    def newton(self, point: ModelPoint, slopes: Slopes, damping: float, *, expected: bool) -> Step:
        """Find the step from the whole matrix, as the spring ties all the years together."""
        matrix = self.hessian(point, slopes, expected=expected)
        matrix.flat[:: len(matrix) + 1] += damping
        return Step(-np.linalg.solve(matrix, slopes.gradient), expected or is_positive_definite(matrix))


def walk(
    objective: Objective, point: ModelPoint, quantity: str, log_step: float
) -> Iterator[tuple[float, Components]]:
    """Yield the points on one side of a profile, each fitted from the last, until one does not converge."""
    function = WithSpring(objective, quantity, STIFFNESS / log_step**2)
    while True:
        function.target = float(np.log(point.stock.reported()[quantity])) + log_step
        solution = minimise(function, point.vector, STEPS_FOR_A_POINT, near=True)
        if not solution.max_gradient < CONVERGED_GRADIENT:
            return
        point = solution.point
        yield float(point.stock.reported()[quantity]), point.components
