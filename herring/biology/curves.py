"""Fits an exponential curve, the form of both Ricker's equation and M as a function of age."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from herring.biology.states import NoEstimate
from herring.stock.data import Array

FEWEST_POINTS = 5
STEEPEST = 50.0
"""The search covers curves that change by up to exp(50) across the data."""


class Curve(NamedTuple):
    """A fitted curve, y = level × exp(rate × x), with standard errors and measures of fit."""

    level: float
    rate: float
    level_se: float
    rate_se: float
    sum_of_squares: float
    """The weighted sum of the squared residuals."""
    points: int
    adjusted_r_squared: float


def fit_exponential(x: Array, y: Array, *, factor: Array | float = 1.0, weight: Array | float = 1.0) -> Curve:
    """Fit a curve by minimising Σ weight × (y − level × factor × exp(rate × x))².

    The best level for a rate is a linear estimate, so only the rate is searched: on a grid first, as one huge
    year-class can give the sum of squares more than one dip.
    """
    if len(x) < FEWEST_POINTS:
        raise NoEstimate(f"a curve needs at least {FEWEST_POINTS} points, and there are {len(x)}")
    if np.ptp(x) == 0 or np.ptp(y) == 0:
        raise NoEstimate("the points do not vary")
    root_weight = np.sqrt(weight) * np.ones(len(x))
    target, scaled = root_weight * y, (x - x.min()) / np.ptp(x)

    def fitted(steepness: float) -> Array:
        shape = root_weight * factor * np.exp(steepness * scaled)
        return shape * (shape @ target) / (shape @ shape)

    def sum_of_squares(steepness: float) -> float:
        return float(np.sum((target - fitted(steepness)) ** 2))

    grid = np.linspace(-STEEPEST, STEEPEST, 201)
    best = int(np.argmin([sum_of_squares(steepness) for steepness in grid]))
    if best in (0, len(grid) - 1):
        raise NoEstimate("the best curve is infinitely steep")
    search = minimize_scalar(sum_of_squares, bounds=grid[[best - 1, best + 1]], options={"xatol": 1e-10})
    rate = search.x / np.ptp(x)
    with np.errstate(all="ignore"):
        shape = root_weight * factor * np.exp(rate * x)
        level = (shape @ target) / (shape @ shape)
    if not (np.isfinite(level) and level != 0):
        raise NoEstimate("the best curve is too steep to write down")

    variance = search.fun / (len(x) - 2)
    # The columns are the derivatives by the log of the level, and by the rate.
    jacobian = fitted(search.x)[:, None] * np.column_stack([np.ones(len(x)), x])
    log_level_se, rate_se = np.sqrt(variance * np.sum(np.linalg.pinv(jacobian, rcond=0) ** 2, axis=1))
    spread = np.sum(root_weight**2 * (y - np.average(y, weights=root_weight**2)) ** 2) / (len(x) - 1)
    return Curve(level, rate, abs(level) * log_level_se, rate_se, search.fun, len(x), 1 - variance / spread)
