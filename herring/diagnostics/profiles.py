"""Likelihood profiles: the lowest objective that can be had with one quantity held at each of many values."""

from itertools import islice

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from herring.diagnostics.tables import LIMITS_95, PROFILE_LIMITS, PROFILES, RISE_95, RISE_SHOWN
from herring.models.fit import Components
from herring.models.optimum import Optimum
from herring.tables import Written

PROFILED = ("current_biomass_t", "forecast_from_age_1_t", "forecast_adults_t", "natural_mortality")
STEP_IN_ERRORS = 0.4
LONGEST_LOG_STEP = 0.35
MOST_POINTS = 25
"""The most points on each side. A profile that is still flat after these has no limit on that side."""
CHANGES = ["change", *(f"change_{name}" for name in Components._fields)]


def profile_tables(optimum: Optimum) -> Written:
    """Profile each quantity in PROFILED, and return the curves and their 95% limits."""
    curves = {quantity: profile(optimum, quantity) for quantity in PROFILED}
    estimates = {name: float(optimum.stock.reported()[name]) for name in curves if len(curves[name])}
    limits = [(name, estimate, *limits_95(curves[name], estimate)) for name, estimate in estimates.items()]
    return {
        PROFILES: pd.concat(curves, names=["quantity"]).reset_index("quantity"),
        PROFILE_LIMITS: pd.DataFrame(limits, columns=["quantity", "estimate", *LIMITS_95]),
    }


def profile(optimum: Optimum, quantity: str) -> pd.DataFrame:
    """Hold a quantity at many values, and return the objective's rise at each, in all and by component.

    There are no rows if the quantity is not estimated, or the model offers no profiles.
    """
    rows = []
    if (covariance := optimum.covariance()) and quantity not in optimum.fixed:
        step = min(STEP_IN_ERRORS * float(covariance.log_errors[quantity]), LONGEST_LOG_STEP)
        sides = list(filter(None, (optimum.profile(quantity, sign * step) for sign in (-1, 1))))
        if sides:
            rows.append([optimum.stock.reported()[quantity], *np.zeros(len(CHANGES))])
        for side in sides:
            for value, components in islice(side, MOST_POINTS):
                changes = np.subtract(components, optimum.components)
                rows.append([value, changes.sum(), *changes])
                if changes.sum() > RISE_SHOWN:
                    break
    return pd.DataFrame(rows, columns=["value", *CHANGES], dtype=float).sort_values(
        "value", ignore_index=True
    )


def limits_95(table: pd.DataFrame, estimate: float) -> tuple[float, float]:
    """Return where a profile first rises by 1.92 on each side of the estimate, or NaN if it never does."""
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
