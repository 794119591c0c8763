"""Likelihood profiles: the lowest objective that can be had with one quantity held at each of many values."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from herring.diagnostics.optimum import Optimum
from herring.diagnostics.standard_errors import Z_95
from herring.models.asm.derived import Sum, derivatives
from herring.models.asm.gradient import Slopes
from herring.models.asm.objective import Evaluation
from herring.models.asm.optimiser import minimise
from herring.models.asm.surface import Surface
from herring.models.fit import CONVERGED_GRADIENT, Components
from herring.stock.data import Array

PROFILED = ("current_biomass_t", "forecast_from_age_1_t", "forecast_adults_t", "natural_mortality")
RISE_95 = Z_95**2 / 2
"""The 95% limits are where the objective has risen by this, 1.92."""
RISE_SHOWN = 5.0
STEP_IN_ERRORS = 0.4
LONGEST_LOG_STEP = 0.35
MOST_POINTS = 25
"""On each side. A profile that is still flat after these has no limit on that side."""
STIFFNESS = 100.0
"""The spring that holds the quantity, as a multiple of the profile's own curvature."""
STEPS_FOR_A_POINT = 100
CHANGES = ["change", *(f"change_{name}" for name in Components._fields)]


class Held(Surface):
    """The objective plus a spring, ½ k (ln x − target)².

    Wherever its minimum leaves x, no lower objective has that x. So the result is exactly on the profile,
    though slightly short of the target.
    """

    def __init__(self, optimum: Optimum, quantity: str, stiffness: float) -> None:
        super().__init__(optimum.objective)
        self.quantity, self.stiffness, self.target = quantity, stiffness, 0.0
        self._held: Sum

    def _stretch(self, point: Evaluation) -> float:
        return float(np.log(point.stock.reported()[self.quantity])) - self.target

    def evaluate(self, vector: Array) -> Evaluation:
        point = super().evaluate(vector)
        return point._replace(value=point.value + self.stiffness * np.square(self._stretch(point)) / 2)

    def slopes(self, point: Evaluation) -> Slopes:
        slopes = super().slopes(point)
        self._held = derivatives(self, point.stock, slopes)[self.quantity]
        pull = self.stiffness * self._stretch(point) * self._held.d_log
        return slopes._replace(gradient=slopes.gradient + pull)

    def hessian(self, point: Evaluation, slopes: Slopes, *, expected: bool = False) -> Array:
        """Leaves out the curvature of each term's log, which changes the path and not the end."""
        held = self._held
        hessian = super().hessian(point, slopes, expected=expected)
        hessian += self.stiffness * np.outer(held.d_log, held.d_log)
        if not expected:
            about_mean = held.d_log_terms - held.d_log
            hessian += self.stiffness * self._stretch(point) * (about_mean.T * held.shares) @ about_mean
        return hessian


def profile(optimum: Optimum, quantity: str) -> pd.DataFrame:
    """`value`, and the objective's rise in all and by component. No rows if the quantity is not estimated."""
    d_log = derivatives(optimum.surface, optimum.stock, optimum.slopes)[quantity].d_log
    log_error = float(np.linalg.norm(d_log @ optimum.root))
    points = []
    if log_error > 0:
        step = min(STEP_IN_ERRORS * log_error, LONGEST_LOG_STEP)
        held = Held(optimum, quantity, STIFFNESS * (STEP_IN_ERRORS / step) ** 2)
        points = [*_walk(held, optimum.point, -step), optimum.point, *_walk(held, optimum.point, step)]
    rows = []
    for point in points:
        changes = np.subtract(point.components, optimum.point.components)
        rows.append([point.stock.reported()[quantity], changes.sum(), *changes])
    table = pd.DataFrame(rows, columns=["value", *CHANGES], dtype=float)
    return table.sort_values("value", ignore_index=True)


def _walk(held: Held, best: Evaluation, step: float) -> Iterator[Evaluation]:
    """Points on one side, each fitted from the last. One that does not converge ends the walk."""
    point = best
    for _ in range(MOST_POINTS):
        held.target = float(np.log(point.stock.reported()[held.quantity])) + step
        solution = minimise(held, point.vector, STEPS_FOR_A_POINT, near=True)
        if not solution.max_gradient < CONVERGED_GRADIENT:
            return
        point = solution.point
        yield point
        if sum(point.components) - best.value > RISE_SHOWN:
            return


def limits_95(table: pd.DataFrame, estimate: float) -> tuple[float, float]:
    """Where a profile first crosses RISE_95 on each side of the estimate; NaN if it never does."""
    limits = []
    for side in (table[table.value <= estimate][::-1], table[table.value >= estimate]):
        # The root of the rise is nearly straight in ln value, so it interpolates well.
        root = np.sqrt(side.change.clip(lower=0).to_numpy())
        rising = root > np.maximum.accumulate(np.append(-1.0, root))[:-1]
        if rising.sum() < 2 or root.max() < np.sqrt(RISE_95):
            limits.append(np.nan)
        else:
            log_value = PchipInterpolator(root[rising], np.log(side.value.to_numpy()[rising]))
            limits.append(float(np.exp(log_value(np.sqrt(RISE_95)))))
    return limits[0], limits[1]
