"""The optimiser, which is a damped Newton method.

Far from the optimum it uses the Fisher information, which always leads downhill. Once near, it uses the exact
Hessian, which converges faster.
"""

from enum import Enum
from itertools import count
from typing import NamedTuple

import numpy as np

from herring.models.population.curvature import Differentiable
from herring.models.population.gradient import Slopes
from herring.models.population.objective import ModelPoint
from herring.models.population.riccati import Step
from herring.stock.data import Array

TOLERANCE = 1e-5
"""The largest gradient at which the search stops; well inside what counts as converged."""
LONGEST_STEP = 3.0
"""No parameter moves further in one step. Most are logs, so this is a factor of about twenty."""
NEAR = 0.01
"""The exact Hessian takes over when a step gains less than this share of the objective."""
HALVINGS = 40
ROUNDING = 1e-13
ROUNDING_PER_FISH = 1e-16
"""The objective's rounding error for each fish aged.

A sample's lack of fit is a small difference of terms that are as large as the sample.
"""


class Stop(Enum):
    """The reasons for which a search ends."""

    FLAT = "the gradient vanished"
    STEP_LIMIT = "the step limit was reached"
    NO_DESCENT = "no step lowers the objective"
    NOT_FINITE = "the objective is not a finite number"


class Solution(NamedTuple):
    """Where a search ended, after how many steps, and why."""

    point: ModelPoint
    slopes: Slopes
    steps: int
    stop: Stop

    @property
    def max_gradient(self) -> float:
        """The largest absolute gradient, by which convergence is judged."""
        return float(np.abs(self.slopes.gradient).max())


def newton_step(
    function: Differentiable,
    point: ModelPoint,
    slopes: Slopes,
    damping: float = 0.0,
    *,
    expected: bool = False,
) -> Step:
    """Return Newton's step or, if the matrix is singular, a step straight downhill."""
    try:
        return function.newton(point, slopes, damping, expected=expected)
    except np.linalg.LinAlgError:
        return Step(-slopes.gradient, positive_definite=False)


@np.errstate(all="ignore")
def minimise(function: Differentiable, start: Array, max_steps: int, *, near: bool = False) -> Solution:
    """Search from `start` for the parameters at which the objective is lowest.

    `near` says that `start` is close to the optimum, so that whole Newton steps can begin at once.
    """
    point = function.evaluate(start)
    damping = 0.0 if near else 1.0
    for step in count():
        slopes = function.slopes(point)
        if not np.isfinite(point.value + slopes.gradient.sum()):
            return Solution(point, slopes, step, Stop.NOT_FINITE)
        if np.abs(slopes.gradient).max() < TOLERANCE:
            return Solution(point, slopes, step, Stop.FLAT)
        if step == max_steps:
            break
        direction = downhill(function, point, slopes, damping, near)
        trial, whole = line_search(function, point, slopes.gradient, direction)
        if trial is None:
            return Solution(point, slopes, step, Stop.NO_DESCENT)
        damping = next_damping(damping, whole)
        near = near or point.value - trial.value < NEAR * point.value
        point = trial
    return Solution(point, slopes, max_steps, Stop.STEP_LIMIT)


def next_damping(damping: float, whole_step: bool) -> float:
    """Lower the damping after a whole step, and raise it after one that had to be shortened."""
    return damping / 8 if whole_step else max(2 * damping, 0.1)


def downhill(
    function: Differentiable, point: ModelPoint, slopes: Slopes, damping: float, near: bool
) -> Array:
    """Return Newton's direction, from the exact Hessian if that is safe, or else the Fisher information."""
    if near and (exact := newton_step(function, point, slopes, damping)).positive_definite:
        return exact.direction
    return newton_step(function, point, slopes, damping, expected=True).direction


def line_search(
    function: Differentiable, point: ModelPoint, gradient: Array, direction: Array
) -> tuple[ModelPoint | None, bool]:
    """Halve a step until it lowers the objective.

    Return the new point, or None if there is none, and whether the whole step was taken.
    """
    length = min(1.0, LONGEST_STEP / np.abs(direction).max())
    # Close to the optimum a true gain is smaller than the rounding in the objective.
    allowed = point.value + ROUNDING * (1.0 + abs(point.value))
    allowed += ROUNDING_PER_FISH * function.objective.sample_size.sum()
    for _ in range(HALVINGS):
        trial = function.evaluate(point.vector + length * direction)
        if trial.value <= allowed + 1e-4 * length * (gradient @ direction):
            return trial, length == 1
        length /= 2
    return None, False
