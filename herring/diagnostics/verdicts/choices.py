"""This module judges which pairs of weights and which scenarios can be believed, by `BELIEF_RULE`."""

import numpy as np
import pandas as pd

from herring.config.plan import BASE, Config
from herring.diagnostics.skill import forecast_skill, score
from herring.diagnostics.tables import FORECAST_SKILL, HIGHEST_RHO
from herring.diagnostics.verdicts.tables import SCENARIO_SUMMARY, WEIGHT_SUMMARY
from herring.models.tables import WEIGHTS, implausible
from herring.states import Severity
from herring.tables import Row, Written

CHOICE = ["scenario", "spawn_weight", "catch_weight"]


def measured(
    fits: pd.DataFrame, series: pd.DataFrame, retrospective: pd.DataFrame, peels: pd.DataFrame
) -> pd.DataFrame:
    """Return the rho, hindcast error and counts of doubtful fits for each scenario and pair of weights.

    `peels` holds the rows of `hindcasts`, with the columns of CHOICE.
    """
    full = series[series.peel == 0]
    squares = np.log(full.spawn_index_t / full.predicted_index_t) ** 2
    residual = np.sqrt(full.assign(square=squares).groupby(CHOICE).square.mean())
    rhos, predictions = dict(list(retrospective.groupby(CHOICE))), dict(list(peels.groupby(CHOICE)))
    rows = []
    for choice, own in fits.groupby(CHOICE, sort=False):
        row: Row = dict(zip(CHOICE, choice, strict=True)) | {
            "index_residual": residual[choice],
            "implausible_fits": implausible(own).sum(),
            "unconverged_fits": (~own.converged).sum(),
            "cautions": (own.converged & (own.peel == 0) & (own.severity >= Severity.WARNING)).sum(),
        }
        if choice in predictions:
            row |= _of_peels(rhos[choice].set_index("region").mohn_rho, predictions[choice])
            faults = row["implausible_fits"] + row["unconverged_fits"] + row["cautions"]
            row["credible"] = row["passes_rho"] and not faults
        rows.append(row)
    return pd.DataFrame(rows)


def _of_peels(rho: pd.Series, peels: pd.DataFrame) -> Row:
    """Return the measures that come from peels. A choice fails the test of rho if any region has no rho."""
    scored = score(peels)
    row: Row = {name: scored[name] for name in ("last_survey_error", "smoothed_survey_error", "indices_used")}
    row |= {"hindcast_error": scored["error"], "passes_rho": bool((rho.abs() <= HIGHEST_RHO).all())}
    if rho.notna().any():
        region = rho.abs().idxmax()
        row |= {"worst_rho": rho[region], "worst_rho_region": region}
    return row


def ranked(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of a summary with their ranks by hindcast error."""
    error = table.hindcast_error
    credible = error.where(table.credible.fillna(False))
    return table.assign(rank=credible.rank(method="min"), hindcast_rank=error.rank(method="min"))


def summaries(
    config: Config, predictions: pd.DataFrame, fits: pd.DataFrame, series: pd.DataFrame, rho: pd.DataFrame
) -> Written:
    """Return the tables that measure and rank each pair of weights, and each scenario at its own weights."""
    weights, choices = list(WEIGHTS), measured(fits, series, rho, predictions)
    scenarios = pd.DataFrame(config.key(config.regions[0], 0, name) for name in config.models)[CHOICE]
    pairs = WEIGHT_SUMMARY.frame(choices[choices.scenario == BASE].drop(columns="scenario"))
    pairs["is_base"] = (pairs[weights] == scenarios.loc[0, weights]).all(axis=1)
    variants = SCENARIO_SUMMARY.frame(scenarios.merge(choices).drop(columns=weights))
    return {
        FORECAST_SKILL: forecast_skill(scenarios.merge(predictions), scenarios.merge(rho)),
        WEIGHT_SUMMARY: ranked(pairs),
        SCENARIO_SUMMARY: ranked(variants).assign(sets_advice=variants.scenario == config.advice.scenario),
    }
