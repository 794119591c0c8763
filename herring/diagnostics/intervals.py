"""Standard errors, as TMB's `sdreport` and ADMB give them, and the three kinds of interval side by side."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from herring.diagnostics.tables import LIMITS_95, Z_95
from herring.models.fit import Fit
from herring.models.optimum import Optimum
from herring.models.reconstruction import YEARLY, Covariance, Reconstruction

KEY = ["region", "quantity"]


def labels(stock: Reconstruction) -> pd.DataFrame:
    """Return the quantity and year of each value of `stock.reported()`, laid end to end."""
    years = stock.data.years
    rows = [(name, year) for name in stock.reported() for year in (years if name in YEARLY else [np.nan])]
    return pd.DataFrame(rows, columns=["quantity", "year"])


def standard_errors(stock: Reconstruction, covariance: Covariance) -> pd.DataFrame:
    """Return each reported value with its standard error, and 95% limits that are symmetric in logs."""
    reported = stock.reported()
    estimate = np.hstack(list(reported.values()))
    log_error = np.hstack([covariance.log_errors[name] for name in reported])
    return labels(stock).assign(
        estimate=estimate,
        standard_error=estimate * log_error,
        lower_95=estimate * np.exp(-Z_95 * log_error),
        upper_95=estimate * np.exp(Z_95 * log_error),
    )


def parameter_errors(optimum: Optimum, covariance: Covariance) -> pd.DataFrame:
    """Return each parameter's name, estimate and standard error."""
    table = pd.DataFrame({"parameter": optimum.parameter_names(), "estimate": optimum.parameters})
    return table.assign(standard_error=np.linalg.norm(covariance.root, axis=1))


def side_by_side(
    errors: pd.DataFrame, limits: pd.DataFrame, posterior: pd.DataFrame, grid: Sequence[tuple[Fit, bool]]
) -> pd.DataFrame:
    """Return a row for each quantity that is not yearly.

    `grid` has the fit at each pair of weights, if there are any, and whether it may enter a range.
    """

    def single(table: pd.DataFrame, columns: list[str], prefix: str) -> pd.DataFrame:
        rows = table[table.year.isna()] if "year" in table else table
        return rows.set_index(KEY)[columns].add_prefix(prefix)

    ends = list(LIMITS_95)
    rows = [
        (fit.data.region, quantity, float(value) if in_range else np.nan, not in_range)
        for fit, in_range in grid
        if fit.stock is not None
        for quantity, value in fit.stock.reported().items()
        if quantity not in YEARLY
    ]
    values = pd.DataFrame(rows, columns=[*KEY, "value", "left_out"]).astype({"value": float})
    spread = values.groupby(KEY).value.agg(grid_lowest="min", grid_highest="max", grid_fits="count")
    spread["grid_implausible_fits"] = values.groupby(KEY).left_out.sum()
    table = single(errors, ["estimate", "standard_error", *ends], "")
    table = table[table.standard_error > 0]  # A fixed M or q is no estimate.
    for more in (
        single(limits, ends, "profile_"),
        single(posterior, ["median", *ends], "posterior_"),
        spread,
    ):
        table = table.join(more)
    return table.reset_index()
