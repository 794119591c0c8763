"""The first page: the model and rules that set the advice, a picture, one table, and the gravest warnings."""

from collections.abc import Iterator

import pandas as pd

from herring.biology.states import Zone
from herring.config.plan import BASE, called
from herring.report import text
from herring.report.figures.advice import at_a_glance
from herring.report.page.blocks import Blocks, Heading, Paragraph, Point, Points
from herring.report.page.sections.advice_table import advice_table, shared_rule
from herring.report.page.sections.options import CUTOFF_REPLACED, RuleOrigin, source_of
from herring.report.page.sections.warnings import by_page, length
from herring.report.page.sections.weights import standing
from herring.report.results import RunResults
from herring.states import Severity

PAGE_CHARACTERS, FITTED_CHARACTERS, MINOR_CHARACTERS = 4000, 330, 140
"""How much small text fits on the first printed page, and how much of it each kind of stock displaces."""


def blocks(results: RunResults) -> Blocks:
    """Yield the first page, from top to bottom."""
    yield from (Points(_summary(results)), at_a_glance(results), advice_table(results))
    gravest, others = warnings_by_page(results)
    yield Heading(f"The gravest warnings (the next section has {len(others)} more)" if others else "Warnings")
    yield Points(gravest, warning=True) if gravest else Paragraph("There are none.")


def warnings_by_page(results: RunResults) -> tuple[list[Point], list[Point]]:
    """Split the warnings into those that fit in what is left of the first page, and the rest."""
    table = FITTED_CHARACTERS * len(results.regions) + MINOR_CHARACTERS * len(results.config.minor_regions)
    return by_page(results, PAGE_CHARACTERS - table - length(_summary(results)))


def _summary(results: RunResults) -> list[Point]:
    leads = {
        "Model.": (_model(results), "methods"),
        "Rule.": (_rule(results), "options"),
        "Harvest.": (_harvest(results), "options"),
        "Status.": (_status(results), "stocks"),
    }
    points = [Point(lead, " ".join(sentences), see) for lead, (sentences, see) in leads.items()]
    return [point for point in points if point.text]


def _harvest(results: RunResults) -> Iterator[str]:
    advice = results.advice
    given = advice.dropna(subset="harvest_t")
    if given.empty:
        yield "No stock has advice."
        return
    minor_t = given.harvest_t[given.region.isin(results.config.minor_regions)].sum()
    share = "all of which" if minor_t == given.harvest_t.sum() else f"of which {text.tonnes(minor_t)} t"
    minor = f", {share} is from minor stocks" if minor_t else ""
    yield f"The {'rule allows' if len(given) == 1 else 'rules allow'} {_totals(given, 'harvest_t')}{minor}."
    if (closed := given.harvest_t == 0).any():
        yield f"There is no harvest in {text.listed(given.region[closed])}."
    if len(given) < len(advice):
        yield f"There is no advice for {text.listed(advice.region[advice.harvest_t.isna()])}."
    opened = [each for each in results.regions if each.advice.harvest_t > 0]
    if idle := [each.code for each in opened if each.last_catch_t == 0]:
        yield f"The advice allows a harvest in {text.listed(idle)}, which had no catch last season."
    if (grave := given.warning_severity == Severity.GRAVE).any():
        yield f"The advice for {text.listed(given.region[grave])} may be far wrong; see the warnings."


def _totals(rows: pd.DataFrame, column: str) -> str:
    """Add up harvests, but give a total for each season if the stocks' seasons differ."""
    if rows.year.nunique() == 1:
        return f"{text.tonnes(rows[column].sum())} t"
    return text.listed(
        f"{text.tonnes(own[column].sum())} t in {year} ({text.listed(own.region)})"
        for year, own in rows.groupby("year")
    )


def _model(results: RunResults) -> Iterator[str]:
    scenario = results.config.advice.scenario
    model = results.config.models[scenario]
    variant = "" if scenario in (BASE, model.kind) else f", as the scenario {called(scenario)}"
    if results.balanced:
        yield f"The balanced model sets the advice{variant}, and estimates its own weights on the data."
    else:
        yield f"The age-structured model (ASM) sets the advice{variant}, with fixed weights on the data."
    yield from standing(results)
    if model.dive_q != 1 and results.uses_cutoffs:
        yield f"The advice takes dive q to be {model.dive_q:g}, but the Cutoffs hold only if set with that."
    yield from _second_opinion(results)


def _second_opinion(results: RunResults) -> Iterator[str]:
    rows = results["advice_risks"].merge(results.advice[["region", "year"]])
    rows = rows[rows.balanced_plausible.fillna(False) & (rows.balanced_scenario != rows.scenario)]
    if rows.empty:
        return
    where = text.listed(rows.region) if len(rows) < max(len(results.regions), 2) else "the major stocks"
    moves = text.openings(*(rows.set_index("region")[each] for each in ("harvest_t", "balanced_harvest_t")))
    ours, its = _totals(rows, "harvest_t"), _totals(rows, "balanced_harvest_t")
    allows = f"also allows {its}" if its == ours else f"allows {its} in place of {ours}"
    yield f"For {where}, the balanced model {allows}{moves}."


def _rule(results: RunResults) -> Iterator[str]:
    rules = {region.code: region.rule for region in results.regions if region.rule and region.rule.complete}
    if not rules:
        return
    if shared := shared_rule(results):
        yield f"The rule is {shared}."
    stocks: dict[RuleOrigin, list[str]] = {}
    for code, rule in rules.items():
        stocks.setdefault(source_of(code, rule), []).append(code)
    for source, codes in stocks.items():
        several = "Each" if len(stocks) == 1 else f"For {text.listed(codes)}, the"
        yield f"{'It' if shared and len(stocks) == 1 else f'{several} rule'} is {source.meaning}."
    if results.uses_cutoffs and results.cutoff_replaced:
        yield CUTOFF_REPLACED
    yield "This assessment's settings made the choice, and managers may make another."
    if failed := results.failed_in_simulation:
        yield f"In simulation, the chosen rule fails the conservation objective in {text.listed(failed)}."


def _status(results: RunResults) -> Iterator[str]:
    if not results.config.balanced:
        yield (
            "No balanced model was run, so there is no limit reference point or zone. No chances are given "
            "either, as the ASM's alone are too sure. Add a scenario of kind “balanced” to get them."
        )
        return
    points = results["reference_points"].dropna(subset="limit_t")
    if points.empty:
        yield "The balanced model gave no reference points."
        return
    places = {zone: f"in the {zone} zone" for zone in Zone} | {"": "above the limit"}
    found = [
        f"{text.listed(codes)} {place}"
        for zone, place in places.items()
        if len(codes := points.region[points.zone.fillna("") == zone])
    ]
    yield f"The balanced model puts {'; '.join(found)}."
    yield (
        "On DFO's 2020 data our unfished biomass is 7 to 23% below DFO's, so our limits are lower and our "
        "risks smaller."
    )
