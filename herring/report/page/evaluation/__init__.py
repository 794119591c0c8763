"""Build the page of the closed-loop test of harvest rules, from that test's tables."""

from collections.abc import Iterator, Sequence

import pandas as pd

from herring.report import text
from herring.report.closed_loop import RuleVerdict
from herring.report.figures import evaluation as figures
from herring.report.figures.canvas import house_style
from herring.report.names import Glossary, meanings
from herring.report.page.assembly import Outline, render
from herring.report.page.blocks import Blocks, Paragraph, Point, Points, Section
from herring.report.page.evaluation import assumptions, outcomes, outlook
from herring.report.page.sections import rules
from herring.report.results import RunResults
from herring.states import Severity, State


def html(results: RunResults, warnings: Sequence[State] = ()) -> str:
    """Return the page. `warnings` are those on the data and fits from which the simulation started."""
    settings, rows = results.config.evaluation, rules.judged(results)
    outline: Outline = [
        ("conclusion", "Conclusion", _conclusion(results, rows, warnings)),
        ("warnings", "Warnings on the data and fits", _warnings(warnings)),
    ]
    if len(rows):
        outline += [
            ("objective", "Which rules meet the objectives", outcomes.objectives(results, rows)),
            ("catch", "Catch against risk", outcomes.catch(results, rows)),
            ("tuning", "The highest safe rate", outlook.tuning(results)),
            ("futures", "The simulated futures", figures.futures(results)),
            ("surveys", "What future surveys should show", outlook.surveys(results)),
            ("error", "What assessment error costs", outcomes.error(results, rows[rows.fishing])),
            ("failed", "Failed fits", outcomes.failed(rows[rows.fishing])),
            ("assumptions", "What was assumed", assumptions.blocks(results)),
        ]
    with house_style():
        sections = [Section.of(*each) for each in outline]
    sections[0] = sections[0].reworded(Glossary(meanings(results.config)))
    facts = [
        results.config.title,
        "simulated stocks, not forecasts",
        f"{settings.replicates:,} replicates of {settings.years} years",
        f"seed {settings.seed}",
    ]
    return render("A closed-loop test of harvest rules", facts, [each for each in sections if each.blocks])


def _conclusion(results: RunResults, rows: pd.DataFrame, warnings: Sequence[State]) -> Blocks:
    yield Paragraph(" ".join(rules.question(results)))
    yield Points([Point(f"{region}:", words) for region, words in rules.by_stock(results)])
    yield Paragraph(" ".join([*rules.unfished(results), *_largest_catch(rows[rows.fishing])]))
    doubts = [Point("", each) for each in rules.doubts(results)]
    if warnings:
        count = text.count_of(len(warnings), "warning")
        doubts.append(Point("", f"The data and fits behind this test have {count}.", "warnings"))
    yield Points(doubts, warning=True)


def _warnings(warnings: Sequence[State]) -> Blocks:
    if warnings:
        yield Paragraph("Every simulated stock starts from these data and fits, and so shares their faults.")
    yield Points([Point(_lead(state), state.text) for state in warnings], warning=True)


def _lead(state: State) -> str:
    return "Standing caveat." if state.standing else "Grave." if state.severity == Severity.GRAVE else ""


def _largest_catch(rows: pd.DataFrame) -> Iterator[str]:
    worst = rows.groupby(["region", "rule"], sort=False).verdict.transform("min")
    passing = rows[worst == RuleVerdict.MEETS]
    best = []
    for region, own in passing.groupby("region", sort=False):
        name = own.groupby("rule", sort=False).mean_catch_t.mean().idxmax()
        best.append(f"“{name}” in {region} ({text.extent(own.mean_catch_t[own.rule == name])} t a year)")
    if best:
        yield f"Of the fishing rules that meet the objective, the largest catch is from {text.listed(best)}."
    if lacking := [region for region in rows.region.unique() if region not in set(passing.region)]:
        yield f"No fishing rule that was tested clearly meets the objective in {text.listed(lacking)}."
