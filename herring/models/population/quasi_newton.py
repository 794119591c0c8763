"""A cheap search for an optimum that lies close to the start, as when a fit gains one year of data.

It is the limited-memory BFGS method (Nocedal 1980), started from one factorisation of the Fisher information.
It needs about twice as many steps as Newton's method, and each costs about a quarter as much. SciPy's version
cannot be given a starting matrix, without which it needs hundreds.
"""

from collections.abc import Callable

import numpy as np

from herring.models.population.curvature import Differentiable
from herring.models.population.gradient import Slopes
from herring.models.population.objective import ModelPoint
from herring.models.population.optimiser import Solution, Stop, line_search
from herring.stock.data import Array

Solve = Callable[[Array], Array]
"""The type of a function that multiplies a gradient by the inverse of the Fisher information."""


def descend(
    function: Differentiable, point: ModelPoint, slopes: Slopes, solve: Solve, tolerance: float, steps: int
) -> Solution:
    """Go downhill from `point` until no gradient exceeds `tolerance`, or for at most so many steps."""
    history: list[tuple[Array, Array]] = []
    for step in range(steps):
        gradient = slopes.gradient
        if np.abs(gradient).max() < tolerance:
            return Solution(point, slopes, step, Stop.FLAT)
        trial, _ = line_search(function, point, gradient, -_corrected(gradient, solve, history))
        if trial is None:
            return Solution(point, slopes, step, Stop.NO_DESCENT)
        slopes = function.slopes(trial)
        move, change = trial.vector - point.vector, slopes.gradient - gradient
        # Learning from a step along which the objective curves downwards could send the next one uphill.
        if move @ change > 0:
            history.append((move, change))
        point = trial
    return Solution(point, slopes, steps, Stop.STEP_LIMIT)


def _corrected(gradient: Array, solve: Solve, history: list[tuple[Array, Array]]) -> Array:
    """Return H⁻¹ g, with H the information, corrected to match how each past move changed the gradient."""
    if not history:
        return solve(gradient)
    move, change = history[-1]
    curvature = move @ change
    along = move @ gradient / curvature
    rest = _corrected(gradient - along * change, solve, history[:-1])
    return rest + (along - change @ rest / curvature) * move
