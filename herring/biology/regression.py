"""M as an exponential function of age, and whether stocks share one (Tanasichuk 1999).

Each function takes rows of `samples.mortality_estimates`, negative ones included.
"""

from math import hypot, nan
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc, stdtr

from herring.biology.curves import Curve, NoEstimate, fit_exponential
from herring.biology.rows import OK
from herring.stock.data import Array


class AgeCurve(NamedTuple):
    intercept: float
    slope: float

    def mortality(self, age: Array) -> Array:
        """M = intercept × exp(slope × A), with A in years."""
        return self.intercept * np.exp(self.slope * age)

    def survival(self, age: Array) -> Array:
        """S = exp(−M)"""
        return np.exp(-self.mortality(age))


def two_sided_p(t: float, degrees_of_freedom: int) -> float:
    return float(2 * stdtr(degrees_of_freedom, -abs(t)))


def fit_on_age(estimates: pd.DataFrame, *, keep_negatives: bool = False) -> Curve:
    """Weighted by 1 / A, as the scatter in M grows with age."""
    rows = estimates if keep_negatives else estimates[~estimates.negative]
    age = rows.age.to_numpy(float)
    curve = fit_exponential(age, rows.natural_mortality.to_numpy(), weight=1 / age)
    if curve.level < 0:
        raise NoEstimate("the best curve is below zero")
    return curve


class Dropped(NamedTuple):
    """What dropping the negative estimates does to mean M."""

    n_estimates: int
    n_negative: int
    n_used: int
    mean_used: float
    mean_with_negatives: float
    bias: float


def _dropping_negatives(estimates: pd.DataFrame) -> Dropped:
    kept = estimates.natural_mortality[~estimates.negative]
    used, whole = kept.mean(), estimates.natural_mortality.mean()
    return Dropped(len(estimates), len(estimates) - len(kept), len(kept), used, whole, used - whole)


class Regression(NamedTuple):
    stock: str
    regions: str
    first_year: int | None
    last_year: int | None
    dropped: Dropped
    intercept: float = nan
    slope: float = nan
    intercept_se: float = nan
    slope_se: float = nan
    degrees_of_freedom: int | None = None
    slope_p: float = nan
    adjusted_r_squared: float = nan
    """Weighted, and about the weighted mean."""
    intercept_with_negatives: float = nan
    slope_with_negatives: float = nan
    status: str = OK


def regress(stock: str, estimates: pd.DataFrame) -> Regression:
    years = estimates.year.tolist()
    first, last = min(years, default=None), max(years, default=None)
    row = Regression(stock, ", ".join(estimates.region.unique()), first, last, _dropping_negatives(estimates))
    try:
        curve = fit_on_age(estimates)
    except NoEstimate as why:
        return row._replace(status=str(why))
    row = row._replace(
        intercept=curve.level,
        slope=curve.rate,
        intercept_se=curve.level_se,
        slope_se=curve.rate_se,
        degrees_of_freedom=curve.points - 2,
        slope_p=two_sided_p(curve.rate / curve.rate_se, curve.points - 2),
        adjusted_r_squared=curve.adjusted_r_squared,
    )
    try:
        whole = fit_on_age(estimates, keep_negatives=True)
    except NoEstimate as why:
        return row._replace(status=f"with the negative estimates, {why}")
    return row._replace(intercept_with_negatives=whole.level, slope_with_negatives=whole.rate)


class AtAge(NamedTuple):
    stock: str
    age: int
    dropped: Dropped
    fitted: float
    fitted_with_negatives: float


def by_age(regression: Regression, estimates: pd.DataFrame) -> list[AtAge]:
    curves = (
        AgeCurve(regression.intercept, regression.slope),
        AgeCurve(regression.intercept_with_negatives, regression.slope_with_negatives),
    )
    return [
        AtAge(regression.stock, age, _dropping_negatives(rows), *(float(c.mortality(age)) for c in curves))
        for age, rows in estimates.groupby("age")
    ]


class Difference(NamedTuple):
    region: str
    other_region: str
    test: str
    degrees_of_freedom: int | None = None
    statistic: float = nan
    p: float = nan
    status: str = OK


def difference(estimates: pd.DataFrame, region: str, other: str) -> list[Difference]:
    """The report's test of each parameter, t = (θ₁ − θ₂) / √(se₁² + se₂²), and a joint one.

    F = ((SS of one curve − SS of two) / 2) / (SS of two / (n − 4))
    """
    try:
        one, two, shared = (
            fit_on_age(estimates[estimates.region.isin(regions)])
            for regions in ([region], [other], [region, other])
        )
    except NoEstimate as why:
        return [Difference(region, other, test, status=str(why)) for test in ("intercept", "slope", "joint")]
    freedom, apart = shared.points - 4, one.sum_of_squares + two.sum_of_squares
    intercept_t = (one.level - two.level) / hypot(one.level_se, two.level_se)
    slope_t = (one.rate - two.rate) / hypot(one.rate_se, two.rate_se)
    f = max(shared.sum_of_squares - apart, 0.0) / 2 / (apart / freedom)
    return [
        Difference(region, other, "intercept", freedom, intercept_t, two_sided_p(intercept_t, freedom)),
        Difference(region, other, "slope", freedom, slope_t, two_sided_p(slope_t, freedom)),
        Difference(region, other, "joint", freedom, f, fdtrc(2, freedom, f)),
    ]
