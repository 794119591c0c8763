"""Forecast skill, the one yardstick for every model: how well its peels predicted the next spawn index."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from herring.diagnostics.tables import ALL_REGIONS
from herring.tables import Row

INTERVALS = {"inside_50": NormalDist().inv_cdf(0.75), "inside_95": NormalDist().inv_cdf(0.975)}
"""The half-width of each interval of a prediction, in sds."""
ERRORS = {"error": "predicted_t", "last_survey_error": "naive_t", "smoothed_survey_error": "smoothed_t"}
"""Each measure of error, and the column of the hindcast that it judges."""


def forecast_skill(hindcasts: pd.DataFrame, retrospective: pd.DataFrame) -> pd.DataFrame:
    """Score each scenario's hindcasts, with a row for each region and one for all of them together.

    Both tables must hold only each scenario's own pair of weights. Rho is copied from `retrospective`.
    Implausible fits are scored like the rest, and counted.
    """
    rows = []
    for scenario, of_scenario in hindcasts.groupby("scenario", sort=False):
        rhos = retrospective[retrospective.scenario == scenario]
        for region, own in of_scenario.groupby("region", sort=False):
            rows.append(_row(scenario, region, own, rhos[rhos.region == region]))
        rows.append(_row(scenario, ALL_REGIONS, of_scenario, rhos))
    return pd.DataFrame(rows)


def _row(scenario: str, region: str, hindcasts: pd.DataFrame, retrospective: pd.DataFrame) -> Row:
    return {
        "scenario": scenario,
        "region": region,
        **score(hindcasts),
        # In a mean over regions, one that runs high would hide one that runs low.
        "mohn_rho": max(retrospective.mohn_rho.dropna(), key=abs, default=np.nan),
        "peels_used": retrospective.peels_used.sum(),
        "implausible_fits": retrospective.implausible_fits.sum(),
    }


def score(hindcasts: pd.DataFrame) -> Row:
    """Measure how far some hindcasts missed. The model and its two baselines are judged on the same years."""
    scored = hindcasts.dropna(subset=["observed_t", *ERRORS.values()])
    misses = {name: np.log(scored[column] / scored.observed_t) for name, column in ERRORS.items()}
    in_sds = (misses["error"].abs() / scored.predicted_cv).dropna()
    return {
        **{name: miss.abs().mean() for name, miss in misses.items()},
        "bias": misses["error"].mean(),
        **{name: (in_sds <= half_width).mean() for name, half_width in INTERVALS.items()},
        "peels": len(hindcasts),
        "indices_used": len(scored),
    }
