"""Put the closed-loop test's verdicts into words, for the main report and the test's own page."""

from collections.abc import Iterator
from pathlib import PurePath

import pandas as pd

from herring.advice.states import LIMIT_SHARE
from herring.config.evaluation import Evaluation
from herring.evaluation.states import DOUBT_ERRORS
from herring.evaluation.tables import EVALUATION, RULE_TUNING, Coverage
from herring.report import text
from herring.report.closed_loop import RuleVerdict, best_rates, verdicts_of
from herring.report.page.blocks import Blocks, Paragraph, Point, Points
from herring.report.results import RunResults

HIGHEST_FAILED_SHARE = 0.05
"""If more assessments than this fail, the results say as much about keeping old quotas as about the rule."""


VERBS = {
    RuleVerdict.MEETS: ("meets the objective", "meet the objective"),
    RuleVerdict.FAILS: ("fails", "fail"),
    RuleVerdict.CLOSE: ("is too close to call", "are too close to call"),
}
"""Each verdict's words, for one rule and for several."""


def blocks(results: RunResults) -> Blocks:
    """Give the main report the verdict on each stock's chosen rule, or say how to get one."""
    if EVALUATION.name not in results.tables:
        yield Paragraph(
            "The rules have not been tested with these data and settings. To test them on simulated stocks, "
            "repeat the command that made this report with the word “evaluate” added, as in “snakemake "
            "evaluate --cores all”."
        )
        return
    config = results.config
    tuned = dict(best_rates(results[EVALUATION.name], results[RULE_TUNING.name], config.evaluation))
    verdicts = by_stock(results, others=False)
    yield Paragraph(" ".join(question(results)))
    yield Points([Point(f"{stock}:", f"{words} {tuned.get(stock, '')}".strip()) for stock, words in verdicts])
    sentences = [*unfished(results), *doubts(results), "The other rules and the detail are in"]
    yield Paragraph(" ".join(sentences), link=PurePath(config.evaluation_page).name)


def judged(results: RunResults) -> pd.DataFrame:
    """Return the `evaluation` table, with each row's verdict and whether its rule takes any fish."""
    rows, rules_of = results[EVALUATION.name], results.config.rules_of
    fishing = [rules_of(region)[name].fishes for region, name in zip(rows.region, rows.rule, strict=True)]
    return rows.assign(verdict=verdicts_of(rows), fishing=pd.Series(fishing, rows.index, dtype=bool))


def question(results: RunResults) -> Iterator[str]:
    """Say what was tested, and against which objective."""
    settings = results.config.evaluation
    if results[EVALUATION.name].empty:
        yield "No region could be evaluated."
        return
    yield (
        f"The rules were tested on simulated stocks, over {settings.years} years. The conservation objective "
        f"is a spawning biomass of at least {text.rate(LIMIT_SHARE)} of the unfished in at least "
        f"{text.rate(settings.lowest_p_above_limit)} of years."
    )
    if len(models := settings.operating_models) > 1:
        yield f"A rule is judged by the worst of {len(models)} operating models of future natural mortality."
    else:
        yield f"Only one operating model of future natural mortality was run, “{models[0]}”."


def by_stock(results: RunResults, *, others: bool = True) -> Iterator[tuple[str, str]]:
    """Yield each evaluated stock with the verdict on its chosen rule and, if wanted, on its other rules."""
    for region, rows in judged(results).groupby("region", sort=False):
        said = [_on_chosen(rows[rows.chosen])] if rows.chosen.any() else []
        rest = rows[rows.fishing & ~rows.chosen].groupby("rule", sort=False).verdict.min()
        for verdict, (one, several) in VERBS.items() if others or not said else ():
            if names := [f"“{name}”" for name in rest.index[rest == verdict]]:
                who = (
                    f"The rules {text.listed(names)} {several}" if names[1:] else f"The rule {names[0]} {one}"
                )
                said.append(f"{who}.")
        yield str(region), " ".join(said) or "No rule that fishes was tested."


def _on_chosen(rows: pd.DataFrame) -> str:
    worst = rows.sort_values(["verdict", "p_above_limit"]).iloc[0]
    added = f" Fishing adds up to {text.fixed(rows.added_risk.max())} to the share below it."
    verdict = (
        f"The chosen rule “{worst.rule}” {VERBS[worst.verdict][0]}, with {text.fixed(worst.p_above_limit)} ± "
        f"{text.fixed(worst.p_above_limit_se)} of years at or above the limit."
    )
    return verdict + added if worst.fishing else verdict


def unfished(results: RunResults) -> Iterator[str]:
    """Say where the objective is missed, or may be missed, even with no fishing."""
    closed = results[EVALUATION.name].drop_duplicates(["region", "operating_model"])
    margin = (closed.no_fishing_p_above_limit - results.config.evaluation.lowest_p_above_limit).round(12)
    in_doubt = margin.abs() < DOUBT_ERRORS * closed.no_fishing_p_above_limit_se
    if len(failing := closed[(margin < 0) & ~in_doubt]):
        yield f"Even with no fishing, the objective is not met in {_places(results, failing)}."
    if len(close := closed[in_doubt & ~closed.region.isin(failing.region)]):
        yield f"Even no fishing is too close to call in {_places(results, close)}."


def _places(results: RunResults, rows: pd.DataFrame) -> str:
    every = len(results.config.evaluation.operating_models)
    return text.listed(
        f"{region} (under {text.listed(own.operating_model)} M)" if len(own) < every else str(region)
        for region, own in rows.groupby("region", sort=False)
    )


def doubts(results: RunResults) -> Iterator[str]:
    """Say what limits the conclusion: regions left out, unsound fits, and too few replicates."""
    rows, regions = results[EVALUATION.name], results["evaluation_regions"]
    omitted = regions.kind == Coverage.NOT_CHOSEN
    yield from regions.text[(regions.kind != Coverage.EVALUATED) & ~omitted]
    if omitted.any():
        yield f"The settings leave out {text.listed(regions.region[omitted])}."
    failing = rows[rows.failed_fits > HIGHEST_FAILED_SHARE * rows.fits]
    if len(failing):
        yield (
            f"Under some rules, over {text.rate(HIGHEST_FAILED_SHARE)} of the simulated assessments failed "
            f"in {text.listed(failing.region.unique())}, which left old quotas in place."
        )
    if len(rows) and (replicates := rows.replicates.min()) < Evaluation.replicates:
        yield (
            f"With only {replicates} replicates, where {Evaluation.replicates} are usual, the standard "
            "errors are themselves rough, and so are the verdicts."
        )
