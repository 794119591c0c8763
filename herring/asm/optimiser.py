"""A damped Newton method: Fisher scoring while far from the optimum, the exact Hessian once near it."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from herring.asm.data import Array
from herring.asm.gradient import Slopes
from herring.asm.objective import Evaluation
from herring.asm.surface import Surface

TOLERANCE = 1e-5
"""The largest gradient at which the search stops; well inside what counts as converged."""
LONGEST_STEP = 2.0
"""No parameter moves further in one step. Most are logs, so this is a factor of about seven."""
NEAR = 0.01
"""The exact Hessian takes over when a step gains less than this share of the objective."""


class Stop(Enum):
    FLAT = "the gradient vanished"
    STEP_LIMIT = "the step limit was reached"
    NO_DESCENT = "no step lowers the objective"
    NOT_FINITE = "the objective is not a finite number"


class Solution(NamedTuple):
    point: Evaluation
    slopes: Slopes
    steps: int
    stop: Stop

    @property
    def max_gradient(self) -> float:
        return float(np.abs(self.slopes.gradient).max())


def cholesky(matrix: Array, damping: float = 0.0) -> Array | None:
    try:
        return np.linalg.cholesky(matrix + damping * np.eye(len(matrix)))
    except np.linalg.LinAlgError:
        return None


@np.errstate(all="ignore")
def minimise(surface: Surface, start: Array, max_steps: int) -> Solution:
    point = surface.evaluate(start)
    damping, near = 1.0, False
    for step in range(max_steps + 1):
        slopes = surface.slopes(point)
        gradient = slopes.gradient
        if not np.isfinite(point.value + gradient.sum()):
            return Solution(point, slopes, step, Stop.NOT_FINITE)
        if np.abs(gradient).max() < TOLERANCE:
            return Solution(point, slopes, step, Stop.FLAT)
        if step == max_steps:
            break
        matrix = surface.hessian(point, slopes) if near else None
        if matrix is None or cholesky(matrix, damping) is None:
            matrix = surface.hessian(point, slopes, expected=True)
        direction = -np.linalg.solve(matrix + damping * np.eye(len(matrix)), gradient)
        length = min(1.0, LONGEST_STEP / np.abs(direction).max())
        for _ in range(40):
            trial = surface.evaluate(point.vector + length * direction)
            if trial.value <= point.value + 1e-4 * length * (gradient @ direction) + 1e-10:
                break
            length /= 2
        else:
            return Solution(point, slopes, step, Stop.NO_DESCENT)
        damping = damping / 4 if length == 1 else max(2 * damping, 0.1)
        near = near or point.value - trial.value < NEAR * point.value
        point = trial
    return Solution(point, slopes, max_steps, Stop.STEP_LIMIT)
