"""Asks whether M follows age, or size and the environment (Tanasichuk 1999, Table 2)."""

from collections.abc import Iterator
from math import sqrt

import numpy as np
import pandas as pd

from herring.biology.curves import FEWEST_POINTS
from herring.biology.regression import two_sided_p
from herring.biology.samples import AGE_YEARS
from herring.biology.states import NoEstimate, Standing
from herring.stock.data import AGES, Array, RegionData
from herring.tables import Row

YEARS_BACK = {"preceding": 1, "following": 0}
"""An estimate of M spans two springs. This gives how many years each is before the estimate's own year."""
COLLINEAR = 1 - 1e-10


def partial_correlation(x: Array, y: Array, held: Array) -> tuple[float, float]:
    """Return the correlation of x and y at a fixed value of `held`, and its two-sided p.

    r = (r_xy − r_xh r_yh) / √((1 − r_xh²)(1 − r_yh²)), on n − 3 degrees of freedom.
    """
    if len(x) < FEWEST_POINTS:
        raise NoEstimate(f"a correlation needs at least {FEWEST_POINTS} points, and there are {len(x)}")
    if min(np.ptp(x), np.ptp(y), np.ptp(held)) == 0:
        raise NoEstimate("a variable does not vary")
    (_, xy, xh), (_, _, yh), _ = np.corrcoef([x, y, held])
    if max(abs(xh), abs(yh)) > COLLINEAR:
        raise NoEstimate("one variable is a straight-line function of another")
    r = (xy - xh * yh) / sqrt((1 - xh**2) * (1 - yh**2))
    freedom = len(x) - 3
    return r, 0.0 if abs(r) >= 1 else two_sided_p(r * sqrt(freedom / (1 - r**2)), freedom)


def mass_at_age(data: RegionData) -> pd.DataFrame:
    """Return a region's weights at age in the layout of a covariate: year, age and value."""
    years, ages = data.years.repeat(AGES), np.tile(AGE_YEARS, len(data.years))
    return pd.DataFrame({"year": years, "age": ages, "value": data.weight_g.ravel()})


def correlate(region: str, estimates: pd.DataFrame, name: str, values: pd.DataFrame) -> Iterator[Row]:
    """Yield the correlations of M with a covariate at fixed age, and with age at a fixed covariate.

    `values` has year, age and value. A covariate with no ages applies to all ages. An estimate of M runs from
    one spring to the next, so each correlation is made with the covariate of either spring.
    """
    keys = ["year", "age"] if values.age.notna().any() else ["year"]
    for spring, back in YEARS_BACK.items():
        shifted = (values[keys] + back).astype(int).assign(value=values.value)
        rows = estimates.merge(shifted, on=keys)
        mortality, age, value = rows[["natural_mortality", "age", "value"]].to_numpy(float).T
        for variable, x, constant, held in ((name, value, "age", age), ("age", age, name, value)):
            row = {"region": region, "variable": variable, "held_constant": constant, "spring": spring}
            try:
                r, p = partial_correlation(mortality, x, held)
                yield row | {"n": len(rows), "partial_correlation": r, "p": p, "status": Standing.OK}
            except NoEstimate as why:
                yield row | {"n": len(rows), "status": str(why)}
