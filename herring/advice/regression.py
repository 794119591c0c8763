"""The geometric mean regression (Ricker 1973) of one proportion on another, on the logit scale."""

from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.special import expit, logit

from herring.stock.data import Array


class Prediction(NamedTuple):
    prop_recruits: float
    prop_lower_95: float
    prop_upper_95: float
    pairs: int
    slope: float
    """This, its standard error and p-value, and `intercept` are those of ordinary least squares."""
    slope_se: float
    slope_p: float
    intercept: float
    gmr_slope: float
    gmr_intercept: float
    r_squared: float


def predict(trawled: Array, observed: Array, latest: float) -> Prediction:
    """The proportion that should follow a trawled proportion of `latest`, with 95% prediction limits.

    With x and y the logits, β′ = sign(r) s_y / s_x and α′ = ȳ − β′ x̄. The limits are α′ + β′ x₀ ± t S, where
    S² = s² (1 + 1/n + (x₀ − x̄)² / Σ (x − x̄)²) and s² is the error mean square of least squares.
    """
    x, y, x0, n = logit(trawled), logit(observed), logit(latest), len(trawled)
    line = stats.linregress(x, y)
    gmr_slope = np.sign(line.slope) * y.std() / x.std()
    gmr_intercept = y.mean() - gmr_slope * x.mean()
    mean_square = ((y - line.intercept - line.slope * x) ** 2).sum() / (n - 2)
    error = np.sqrt(mean_square * (1 + 1 / n + (x0 - x.mean()) ** 2 / (n * x.var())))
    centre, reach = gmr_intercept + gmr_slope * x0, stats.t.ppf(0.975, n - 2) * error
    return Prediction(
        prop_recruits=expit(centre),
        prop_lower_95=expit(centre - reach),
        prop_upper_95=expit(centre + reach),
        pairs=n,
        slope=line.slope,
        slope_se=line.stderr,
        slope_p=line.pvalue,
        intercept=line.intercept,
        gmr_slope=gmr_slope,
        gmr_intercept=gmr_intercept,
        r_squared=line.rvalue**2,
    )
