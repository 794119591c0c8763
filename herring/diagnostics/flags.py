"""Makes the `diagnostics` table, which marks each check of a fit as pass or look, with its threshold."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from herring.diagnostics import tables
from herring.diagnostics.hindcast import mase
from herring.diagnostics.states import Diagnostic, Verdict
from herring.models.fit import CONVERGED_GRADIENT
from herring.tables import Row, Table

SIGNIFICANCE = 0.05
HIGHEST_SCATTER = 2.0
"""Residuals may be this many times as large as the objective assumes."""
LOWEST_JITTER_SHARE = 0.5
TESTS = {
    "<": lambda value, limit: value < limit,
    ">": lambda value, limit: value > limit,
    "at most": lambda value, limit: value <= limit,
    "at least": lambda value, limit: value >= limit,
    "within ±": lambda value, limit: abs(value) <= limit,
}


def judged(
    group: str, kind: Diagnostic, value: float, test: str, limit: float, series: str | None = None
) -> Row:
    """Return the row for one check, which passes if `value` meets the `test` against the `limit`."""
    passed = Verdict.PASS if TESTS[test](value, limit) else Verdict.LOOK
    return {
        "group": group,
        "check": kind.state(series=series if series == "index" else f"{series} catch").text,
        "value": float(value) if np.isfinite(value) else np.nan,
        "threshold": f"{test} {limit:g}".replace("± ", "±"),
        "verdict": Verdict.NOT_AVAILABLE if np.isnan(value) else passed,
        "code": kind,
        "series": series,
    }


def flags(fits: pd.DataFrame, found: Mapping[Table, pd.DataFrame]) -> Iterator[Row]:
    """Yield every check of each region's fit in `fits`. `found` holds those fits' diagnostic tables."""
    for _, fit in fits.iterrows():
        own = {table: rows[rows.region == fit.region] for table, rows in found.items()}
        yield from ({"region": fit.region} | row for row in _of_fit(fit, own))


def _of_fit(fit: pd.Series, found: Mapping[Table, pd.DataFrame]) -> Iterator[Row]:
    gradient = np.inf if pd.isna(fit.max_gradient) else fit.max_gradient
    yield judged("fit", Diagnostic.GRADIENT, gradient, "<", CONVERGED_GRADIENT)
    if not fit.converged:
        return
    yield judged("fit", Diagnostic.POSITIVE_DEFINITE, fit.positive_definite, "at least", 1)
    yield judged("fit", Diagnostic.LIMITS_HIT, fit.limits_hit, "at most", 0)

    for row in found[tables.RUNS_TESTS].itertuples():
        yield judged("residuals", Diagnostic.RUNS, row.p_value, "at least", SIGNIFICANCE, row.series)
        scatter = row.standardised_rmse
        yield judged("residuals", Diagnostic.SCATTER, scatter, "at most", HIGHEST_SCATTER, row.series)
    ages = found[tables.AGE_LACK_OF_FIT]
    scatter = np.sqrt(2 * ages.lack_of_fit.mean() / ages.degrees_of_freedom.mean())
    yield judged("residuals", Diagnostic.AGE_SCATTER, scatter, "at most", HIGHEST_SCATTER)

    jitter = found[tables.JITTER]
    share, gain = jitter.reached_best.mean(), (-jitter.change).clip(lower=0).round(6).max()
    yield judged("jitter", Diagnostic.JITTER_SHARE, share, "at least", LOWEST_JITTER_SHARE)
    yield judged("jitter", Diagnostic.JITTER_GAIN, gain, "<", tables.SAME_OPTIMUM)
    for kind, column in (
        (Diagnostic.BIAS_M, "natural_mortality_error"),
        (Diagnostic.BIAS_Q, "q_error"),
        (Diagnostic.BIAS_BIOMASS, "current_biomass_error"),
    ):
        bias = found[tables.SELF_TEST][column].median()
        yield judged("self-test", kind, bias, "within ±", tables.HIGHEST_BIAS)

    for kind in (Diagnostic.RHO, Diagnostic.RHO_RECRUITS, Diagnostic.RHO_FORECAST):
        rho = found[tables.RETROSPECTIVE][kind.value].mean()
        yield judged("retrospective", kind, rho, "within ±", tables.HIGHEST_RHO)
    yield judged("retrospective", Diagnostic.MASE, mase(found[tables.HINDCAST]), "<", 1)

    sampler = found[tables.SAMPLER]
    yield judged("posterior", Diagnostic.R_HAT, sampler.max_r_hat.max(), "<", tables.HIGHEST_R_HAT)
    yield judged("posterior", Diagnostic.ESS, sampler.min_ess.min(), ">", tables.LOWEST_ESS)
    yield judged("posterior", Diagnostic.DIVERGENCES, sampler.divergences.astype(float).max(), "at most", 0)
