"""Fits M as an exponential function of age, and tests if stocks share one (Tanasichuk 1999).

Each function takes rows of `samples.mortality_estimates`, negative ones included.
"""

from collections.abc import Iterator
from math import hypot, nan
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc, stdtr

from herring.biology.curves import Curve, fit_exponential
from herring.biology.states import NoEstimate, Standing, standing
from herring.stock.data import Array
from herring.tables import Row


class AgeCurve(NamedTuple):
    """Natural mortality as an exponential function of age."""

    intercept: float
    slope: float

    def mortality(self, age: Array) -> Array:
        """Return M = intercept × exp(slope × age), with age in years."""
        return self.intercept * np.exp(self.slope * age)

    def survival(self, age: Array) -> Array:
        """Return the share of fish that survive the year, exp(−M)."""
        return np.exp(-self.mortality(age))


def two_sided_p(t: float, degrees_of_freedom: int) -> float:
    """Return the chance of a Student's t at least this far from zero, on either side."""
    return float(2 * stdtr(degrees_of_freedom, -abs(t)))


def fit_on_age(estimates: pd.DataFrame, *, keep_negatives: bool = False) -> Curve:
    """Fit M against age. Each estimate has the weight 1 / age, as the scatter in M grows with age."""
    rows = estimates if keep_negatives else estimates[~estimates.negative]
    age = rows.age.to_numpy(float)
    curve = fit_exponential(age, rows.natural_mortality.to_numpy(), weight=1 / age)
    if curve.level < 0:
        raise NoEstimate("the best curve is below zero")
    return curve


def _dropping_negatives(estimates: pd.DataFrame) -> Row:
    """Return the counts of estimates, and mean M with and without the negative ones."""
    kept = estimates.natural_mortality[~estimates.negative]
    used, whole = kept.mean(), estimates.natural_mortality.mean()
    counts = {"n_estimates": len(estimates), "n_negative": len(estimates) - len(kept), "n_used": len(kept)}
    return counts | {"mean_used": used, "mean_with_negatives": whole, "bias": used - whole}


def regress(stock: str, estimates: pd.DataFrame) -> Row:
    """Return a stock's row of `mortality_regression`: its curve with and without the negative estimates."""
    row = {"stock": stock, "regions": ", ".join(estimates.region.unique())} | _dropping_negatives(estimates)
    row |= {"first_year": estimates.year.min(), "last_year": estimates.year.max()}
    try:
        curve = fit_on_age(estimates)
    except NoEstimate as why:
        return row | standing(why, estimated=False)
    row |= {
        "intercept": curve.level,
        "slope": curve.rate,
        "intercept_se": curve.level_se,
        "slope_se": curve.rate_se,
        "degrees_of_freedom": curve.points - 2,
        "slope_p": two_sided_p(curve.rate / curve.rate_se, curve.points - 2),
        "adjusted_r_squared": curve.adjusted_r_squared,
    }
    try:
        whole = fit_on_age(estimates, keep_negatives=True)
    except NoEstimate as why:
        return row | standing(f"with the negative estimates, {why}")
    return row | {"intercept_with_negatives": whole.level, "slope_with_negatives": whole.rate} | standing()


def curve_of(regression: Row, suffix: str = "") -> AgeCurve:
    """Return the curve that a row of `regress` holds. If it holds none, the curve is NaN at every age."""
    return AgeCurve(*(regression.get(name + suffix, nan) for name in AgeCurve._fields))


def by_age(regression: Row, estimates: pd.DataFrame) -> Iterator[Row]:
    """Yield a row for each age, with the mean of its estimates of M beside the fitted values."""
    for age, rows in estimates.groupby("age"):
        fitted = {
            f"fitted{each}": curve_of(regression, each).mortality(age) for each in ("", "_with_negatives")
        }
        yield {"stock": regression["stock"], "age": age} | _dropping_negatives(rows) | fitted


def difference(estimates: pd.DataFrame, region: str, other: str) -> list[Row]:
    """Test whether two regions' curves differ, in each parameter as Tanasichuk did, and in both jointly.

    For a parameter θ, t = (θ₁ − θ₂) / √(se₁² + se₂²). With SS the sum of squares,

    F = ((SS of one curve − SS of two) / 2) / (SS of two / (n − 4)).
    """
    pair: Row = {"region": region, "other_region": other}
    try:
        one, two, shared = (
            fit_on_age(estimates[estimates.region.isin(regions)])
            for regions in ([region], [other], [region, other])
        )
    except NoEstimate as why:
        return [pair | {"test": test, "status": str(why)} for test in ("intercept", "slope", "joint")]
    freedom, apart = shared.points - 4, one.sum_of_squares + two.sum_of_squares
    intercept_t = (one.level - two.level) / hypot(one.level_se, two.level_se)
    slope_t = (one.rate - two.rate) / hypot(one.rate_se, two.rate_se)
    f = max(shared.sum_of_squares - apart, 0.0) / 2 / (apart / freedom)
    pair |= {"degrees_of_freedom": freedom, "status": Standing.OK}
    return [
        pair | {"test": "intercept", "statistic": intercept_t, "p": two_sided_p(intercept_t, freedom)},
        pair | {"test": "slope", "statistic": slope_t, "p": two_sided_p(slope_t, freedom)},
        pair | {"test": "joint", "statistic": f, "p": fdtrc(2, freedom, f)},
    ]
