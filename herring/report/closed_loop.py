"""Put the results of the closed-loop test into verdicts and plain text, for the console and the pages."""

from collections.abc import Iterator
from enum import IntEnum

import pandas as pd

from herring.config.evaluation import Evaluation
from herring.evaluation.states import DOUBT_ERRORS
from herring.evaluation.tables import Coverage
from herring.states import State
from herring.text import aligned, listed, rounded_t


class RuleVerdict(IntEnum):
    """Whether a rule meets the conservation objective. Within two standard errors of it, it is CLOSE."""

    FAILS = 0
    CLOSE = 1
    MEETS = 2


def verdicts_of(evaluation: pd.DataFrame) -> pd.Series:
    """Return the verdict on each row of the `evaluation` table. A rule's worst verdict is the smallest."""
    verdicts = [
        RuleVerdict.CLOSE if doubt else RuleVerdict.MEETS if meets else RuleVerdict.FAILS
        for meets, doubt in zip(evaluation.meets_conservation, evaluation.conservation_in_doubt, strict=True)
    ]
    return pd.Series(verdicts, evaluation.index, dtype=int)


def summary(
    evaluation: pd.DataFrame, regions: pd.DataFrame, tuning: pd.DataFrame, settings: Evaluation
) -> str:
    """Return a table with a line for each region and rule, followed by the best rates and any warnings."""
    states = [State(Coverage(row.kind), row.text) for row in regions.itertuples()]
    remarks = [state.line for state in states if state.kind is not Coverage.EVALUATED]
    if evaluation.empty:
        return "\n".join([*remarks, "No region could be evaluated."])
    models = settings.operating_models
    lines = [("Region", "Rule", *models, "Added risk", "Mean catch (t)", "Objective")]
    for (region, rule), rows in evaluation.groupby(["region", "rule"], sort=False):
        shares = [f"{row.p_above_limit:.2f} ± {row.p_above_limit_se:.2f}" for row in rows.itertuples()]
        catches = dict.fromkeys(f"{each:,.0f}" for each in (rows.mean_catch_t.min(), rows.mean_catch_t.max()))
        met = f"met in {rows.meets_conservation.sum()} of {len(rows)}"
        doubt = ", in doubt" if rows.conservation_in_doubt.any() else ""
        name = f"{rule} *" if rows.chosen.any() else rule
        lines.append(
            (region, name, *shares, f"{rows.added_risk.max():z.2f}", " to ".join(catches), met + doubt)
        )
    closed = evaluation.groupby("region", sort=False).no_fishing_p_above_limit.min()
    failing = list(closed.index[closed.round(12) < settings.lowest_p_above_limit])
    return "\n".join(
        [
            "The share of years at or above the limit, ± its standard error, under each operating model:",
            "",
            *aligned(lines, right=range(2, 4 + len(models))),
            "",
            "* marks the rule that sets the advice. Added risk is the most that a rule adds to the share of "
            "years below the limit.",
            f"The objective is at least {settings.lowest_p_above_limit:g}. A share within two standard "
            "errors of it is in doubt.",
            *([f"Even with no fishing, the worst share is too low in {listed(failing)}."] if failing else []),
            f"Each case had {settings.replicates:,} replicates of {settings.years} years. "
            f"{evaluation.failed_fits.sum():,} of {evaluation.fits.sum():,} simulated assessments failed.",
            *(f"{region}: {words}" for region, words in best_rates(evaluation, tuning, settings)),
            *remarks,
        ]
    )


def best_rates(
    evaluation: pd.DataFrame, tuning: pd.DataFrame, settings: Evaluation
) -> Iterator[tuple[str, str]]:
    """Yield each evaluated region with what the search for its highest safe rate found, if there was one."""
    for region in evaluation.region.unique() if settings.tune else ():
        rows = tuning[tuning.region == region]
        if rows.empty:
            yield (
                region,
                "No rates were tried, as the rule to be tuned needs a Cutoff and this stock has none.",
            )
        else:
            yield region, _best_rate(rows, settings.lowest_p_above_limit)


def _best_rate(rows: pd.DataFrame, objective: float) -> str:
    lowest, highest = rows.iloc[0], rows.iloc[-1]
    if rows.best.any():
        best = rows[rows.best].iloc[0]
        more = " It is the highest that was tried, so a higher one may be safe too." if highest.best else ""
        return (
            f"The highest safe rate of “{best.rule}” is {_percent(best.rate)}, with a mean catch of "
            f"{rounded_t(best.mean_catch_t):,.0f} t a year and {best.p_above_limit:.2f} of years at or above "
            f"the limit.{more}"
        )
    closed, error = lowest.no_fishing_p_above_limit, lowest.no_fishing_p_above_limit_se
    if round(closed, 12) < objective:
        why = (
            f"No rate is safe, as even no fishing fails the objective, with {closed:.2f} ± {error:.2f} "
            "of years at or above the limit."
        )
    elif closed - DOUBT_ERRORS * error < objective:
        why = (
            f"No rate is clearly safe, as even no fishing is too close to call, with {closed:.2f} ± "
            f"{error:.2f} of years at or above the limit. More replicates may settle it."
        )
    else:
        why = (
            f"The lowest rate that was tried, {_percent(lowest.rate)}, is not clearly safe, though a "
            "closure meets the objective. Try lower rates or more replicates."
        )
    added = listed(f"{row.added_risk:z.2f} at {_percent(row.rate)}" for row in rows.itertuples())
    return f"{why} Fishing adds to the share of years below the limit by {added}."


def _percent(rate: float) -> str:
    return f"{100 * rate:g}%"
