"""One table that marks each diagnostic as pass or look, with its threshold."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.diagnostics.hindcast import mase
from herring.diagnostics.jitter import SAME_OPTIMUM
from herring.models.fit import CONVERGED_GRADIENT

HIGHEST_R_HAT = 1.01
LOWEST_ESS = 400
HIGHEST_RHO = 0.2
HIGHEST_BIAS = 0.1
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


class Check(NamedTuple):
    group: str
    check: str
    value: float
    test: str
    limit: float

    @property
    def verdict(self) -> str:
        if pd.isna(self.value):
            return "not available"
        return "pass" if TESTS[self.test](self.value, self.limit) else "look"


def flags(fit: pd.Series, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`fit` is a region's base row of `fits`, and `tables` hold that fit's rows of the diagnostics."""
    gradient = np.inf if pd.isna(fit.max_gradient) else fit.max_gradient
    checks = [Check("fit", "largest gradient", gradient, "<", CONVERGED_GRADIENT)]
    if fit.converged:
        limits = len(fit.at_limit.split(", ")) if fit.at_limit else 0
        checks += [
            Check("fit", "Hessian is positive definite (1 is yes)", fit.positive_definite, "at least", 1),
            Check("fit", "estimates at a limit", limits, "at most", 0),
            *_of_residuals(tables["runs_tests"], tables["age_lack_of_fit"]),
            *_of_refits(tables["jitter"], tables["self_test"]),
            *_of_peels(tables["retrospective"], tables["hindcast"]),
            *_of_sampler(tables["sampler"]),
        ]
    rows = [
        (
            each.group,
            each.check,
            float(each.value),
            f"{each.test} {each.limit:g}".replace("± ", "±"),
            each.verdict,
        )
        for each in checks
    ]
    return pd.DataFrame(rows, columns=["group", "check", "value", "threshold", "verdict"]).replace(
        np.inf, np.nan
    )


def _of_residuals(runs: pd.DataFrame, ages: pd.DataFrame) -> Iterator[Check]:
    for row in runs.itertuples():
        name = "index" if row.series == "index" else f"{row.series} catch"
        yield Check("residuals", f"runs test, {name} (p)", row.p_value, "at least", SIGNIFICANCE)
        yield Check(
            "residuals",
            f"scatter over that assumed, {name}",
            row.standardised_rmse,
            "at most",
            HIGHEST_SCATTER,
        )
    scatter = np.sqrt(2 * ages.lack_of_fit.sum() / ages.degrees_of_freedom.sum())
    yield Check("residuals", "scatter over that assumed, ages", scatter, "at most", HIGHEST_SCATTER)


def _of_refits(jitter: pd.DataFrame, self_test: pd.DataFrame) -> Iterator[Check]:
    share, gain = jitter.reached_best.mean(), (-jitter.change).clip(lower=0).round(6).max()
    yield Check(
        "jitter", "share of starts that reach the best optimum", share, "at least", LOWEST_JITTER_SHARE
    )
    yield Check("jitter", "best start's gain on the base fit", gain, "<", SAME_OPTIMUM)
    for name, column in (("M", "natural_mortality"), ("q", "q"), ("current biomass", "current_biomass")):
        yield Check(
            "self-test",
            f"median bias, {name}",
            self_test[f"{column}_error"].median(),
            "within ±",
            HIGHEST_BIAS,
        )


def _of_peels(retrospective: pd.DataFrame, hindcast: pd.DataFrame) -> Iterator[Check]:
    for name, suffix in (("spawning biomass", ""), ("recruits", "_recruits"), ("forecast", "_forecast")):
        rho = retrospective[f"mohn_rho{suffix}"].mean()
        yield Check("retrospective", f"Mohn's rho, {name}", rho, "within ±", HIGHEST_RHO)
    yield Check("retrospective", "hindcast skill on the index (MASE)", mase(hindcast), "<", 1)


def _of_sampler(sampler: pd.DataFrame) -> Iterator[Check]:
    yield Check("posterior", "largest R-hat", sampler.max_r_hat.max(), "<", HIGHEST_R_HAT)
    yield Check("posterior", "smallest effective sample size", sampler.min_ess.min(), ">", LOWEST_ESS)
    yield Check("posterior", "divergences", sampler.divergences.astype(float).max(), "at most", 0)
