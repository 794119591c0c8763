"""What the closed-loop test says of the harvest rules, for the main report and the test's own page."""

from collections.abc import Iterator
from enum import IntEnum
from pathlib import PurePath

import pandas as pd

from herring.biology.states import LIMIT_SHARE
from herring.config.evaluation import Evaluation, HarvestRule
from herring.evaluation.tables import EVALUATION, Coverage
from herring.report import text
from herring.report.page.blocks import Blocks, Paragraph
from herring.report.results import RunResults

HIGHEST_FAILED_SHARE = 0.05
"""Above this, the results say as much about the fallback as about the rule."""


class Verdict(IntEnum):
    """On the conservation objective, the worst first. A share within two standard errors of it is CLOSE."""

    FAILS = 0
    CLOSE = 1
    MEETS = 2


VERBS = {Verdict.MEETS: "meets the objective", Verdict.FAILS: "fails", Verdict.CLOSE: "is too close to call"}


def blocks(results: RunResults) -> Blocks:
    if EVALUATION.name not in results.tables:
        yield Paragraph(
            "The rules have not been tested with these data and settings. To test them on simulated stocks, "
            "repeat the command that made this report with the word “evaluate” added, as in “snakemake "
            "evaluate --cores all”."
        )
        return
    sentences = [*question(results), *answers(results), *unfished(results), *doubts(results)]
    page = PurePath(results.config.evaluation_page).name
    yield Paragraph(" ".join([*sentences, "The detail is in"]), link=page)


def judged(results: RunResults) -> pd.DataFrame:
    """The `evaluation` table, with each row's verdict and whether its rule takes any fish."""
    rows, rules = results[EVALUATION.name], results.config.evaluation.rules
    verdicts = [
        Verdict.CLOSE if doubt else Verdict.MEETS if meets else Verdict.FAILS
        for meets, doubt in zip(rows.meets_conservation, rows.conservation_in_doubt, strict=True)
    ]
    fishing = [rules[name].kind != "no_fishing" for name in rows.rule]
    return rows.assign(verdict=verdicts, fishing=pd.Series(fishing, rows.index, dtype=bool))


def in_force(results: RunResults, rule: HarvestRule) -> bool:
    return rule in (HarvestRule("cutoff"), HarvestRule("cutoff", rate=results.config.advice.harvest_rate))


def named(results: RunResults, name: str) -> str:
    return f"“{name}”" + ", which is in force," * in_force(results, results.config.evaluation.rules[name])


def question(results: RunResults) -> Iterator[str]:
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


def answers(results: RunResults) -> Iterator[str]:
    """A sentence for each fishing rule. Rules that fare alike in every region share one."""
    alike: dict[tuple, list[str]] = {}
    for name, rows in judged(results).query("fishing").groupby("rule", sort=False):
        worst = rows.groupby("region", sort=False).verdict.min()
        alike.setdefault(tuple(worst.items()), []).append(named(results, str(name)))
    for verdicts, names in alike.items():
        who, said = ("Each of " if len(names) > 1 else "The rule ") + text.listed(names), []
        for verdict, verb in VERBS.items():
            if regions := [region for region, own in verdicts if own == verdict]:
                said.append(f"{who} {verb} in {text.listed(regions)}.")
                who = "Each" if len(names) > 1 else "It"
        yield " ".join(said)


def unfished(results: RunResults) -> Iterator[str]:
    """Where the fishery is not what stands between a stock and the objective."""
    rows = judged(results)
    closed = rows[~rows.fishing].drop_duplicates(["region", "operating_model"])
    if closed.empty and (rows.verdict < Verdict.MEETS).any():
        yield "No rule of kind no_fishing was run, so it is not known whether a closure would do better."
    if len(failing := closed[closed.verdict == Verdict.FAILS]):
        yield f"Even with no fishing, the objective is not met in {_places(results, failing)}."
    if len(close := closed[(closed.verdict == Verdict.CLOSE) & ~closed.region.isin(failing.region)]):
        yield f"Even no fishing is too close to call in {_places(results, close)}."


def _places(results: RunResults, rows: pd.DataFrame) -> str:
    every = len(results.config.evaluation.operating_models)
    return text.listed(
        str(region) + f" (under {text.listed(own.operating_model)} M)" * (len(own) < every)
        for region, own in rows.groupby("region", sort=False)
    )


def doubts(results: RunResults) -> Iterator[str]:
    """What limits the conclusion: regions left out, unsound fits, and too few replicates."""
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
