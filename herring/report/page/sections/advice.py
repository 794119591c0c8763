"""The first page: next season's harvest, where it is fragile, and the gravest warnings."""

from collections.abc import Iterator

import pandas as pd

from herring.advice.states import AdviceWarning, Limit, source_note
from herring.config.regions import full_name
from herring.diagnostics.tables import ALL_REGIONS
from herring.diagnostics.verdicts.states import Risk
from herring.report import text
from herring.report.page.blocks import Blocks, Cell, Header, Heading, PageTable, Paragraph, Points, estimate
from herring.report.page.sections.warnings import by_page
from herring.report.page.sections.weights import standing
from herring.report.results import RunResults
from herring.states import Severity

LIMITS = {Limit.CUTOFF: "Cutoff", Limit.CLOSED: "closed"}
RISKS = {
    Risk.BELOW_CUTOFF: (
        "The chance of ending below the Cutoff is",
        "{p_below_cutoff} in {region} ({p_below_cutoff_unfished} with no catch)",
    ),
    Risk.RHO_CLOSES: ("Adjusting for retrospective bias (rho) would", "close {region}"),
    Risk.RHO_CUTS: (
        "Adjusting for retrospective bias (rho) would",
        "cut {region} from {harvest_t} t to {rho_adjusted_harvest_t} t",
    ),
    Risk.CUTOFF_ABOVE_FORECAST: (
        "A Cutoff re-estimated from the base fit would close",
        "{region} ({reestimated_cutoff_t} t, against a forecast of {forecast_t} t)",
    ),
}
"""The warnings that the opening sentences tell: how a sentence starts, and each region's part of it."""


def blocks(results: RunResults) -> Blocks:
    yield Paragraph(
        " ".join([_headline(results), *_reopened(results), *_source(results), *_fragile(results)])
    )
    yield Paragraph(" ".join([*standing(results), *_second_opinion(results), *_below_limit(results)]))
    yield _advice_table(results)
    gravest, others = by_page(results)
    yield Heading("The gravest warnings" if others else "Warnings")
    yield Points(gravest, warning=True)
    yield Paragraph(f"The next section has {len(others)} more." if others else "")


def _headline(results: RunResults) -> str:
    advice = results.advice
    given = advice.dropna(subset="harvest_t")
    if given.empty:
        return "No stock has advice."
    found = f"The harvest rules allow {_totals(given, 'harvest_t')}"
    minor_t = given.harvest_t[given.region.isin(results.config.minor_regions)].sum()
    found += f". Minor stocks account for {text.tonnes(minor_t)} t." if minor_t else "."
    if (closed := given.harvest_t == 0).any():
        found += f" There is no harvest in {text.listed(given.region[closed])}."
    if (grave := given.warning_severity == Severity.GRAVE).any():
        found += f" The advice for {text.listed(given.region[grave])} may be far wrong; see the warnings."
    if len(given) < len(advice):
        found += f" There is no advice for {text.listed(advice.region[advice.harvest_t.isna()])}."
    return found


def _totals(rows: pd.DataFrame, column: str) -> str:
    """Harvests of different seasons have no sum."""
    if rows.year.nunique() == 1:
        return f"{text.tonnes(rows[column].sum())} t"
    return text.listed(
        f"{text.tonnes(own[column].sum())} t in {year} ({text.listed(own.region)})"
        for year, own in rows.groupby("year")
    )


def _reopened(results: RunResults) -> Iterator[str]:
    opened = [each for each in results.regions if each.advice.harvest_t > 0]
    if idle := [each.code for each in opened if each.last_catch_t == 0]:
        yield f"The advice allows a harvest in {text.listed(idle)}, which had no catch last season."


def _source(results: RunResults) -> Iterator[str]:
    yield from source_note(results.config.advice.scenario)
    if (dive_q := results.config.models[results.config.advice.scenario].dive_q) != 1:
        yield f"The advice takes dive q to be {dive_q:g}, but the Cutoffs hold only if they were set with it."


def _fragile(results: RunResults) -> Iterator[str]:
    risks, warned = results["advice_risks"].set_index("region", drop=False), results["warnings"]
    shown = risks.filter(regex="_t$").map(text.tonnes).join(risks.filter(regex="^p_").map(text.chance))
    parts: dict[str, list[str]] = {}
    for kind, (start, part) in RISKS.items():
        for region in warned.region[warned.code == kind]:
            parts.setdefault(start, []).append(part.format(region=region, **shown.loc[region]))
    doubted = warned.region[warned.code.isin([*RISKS, AdviceWarning.OPENS_OR_CLOSES])]
    if len(fragile := risks.region[risks.region.isin(doubted)]):
        yield f"The advice is fragile in {text.listed(fragile)}."
    yield from (f"{start} {text.listed(own)}." for start, own in parts.items())


def _second_opinion(results: RunResults) -> Iterator[str]:
    rows = results["advice_risks"].merge(results.advice[["region", "year"]])
    rows = rows[rows.balanced_plausible.fillna(False) & (rows.balanced_scenario != rows.scenario)]
    if rows.empty:
        return
    where = text.listed(rows.region) if len(rows) < max(len(results.regions), 2) else "the major stocks"
    moves = text.openings(*(rows.set_index("region")[each] for each in ("harvest_t", "balanced_harvest_t")))
    ours, its = _totals(rows, "harvest_t"), _totals(rows, "balanced_harvest_t")
    allows = f"also allows {its}" if its == ours else f"allows {its} in place of {ours}"
    yield f"For {where}, the balanced model, which estimates its own weights, {allows}{moves}."


def _below_limit(results: RunResults) -> Iterator[str]:
    limits = results["reference_points"].merge(results["advice_risks"][["region", "balanced_plausible"]])
    if len(below := limits.region[(limits.p_below_limit > 0.5) & limits.balanced_plausible.fillna(False)]):
        yield f"The balanced model finds {text.listed(below)} probably below DFO's limit reference point."


def _advice_table(results: RunResults) -> PageTable:
    advice, anchors = results.advice, {region.code: region.anchor for region in results.regions}
    risks = results["advice_risks"].set_index("region").reindex(advice.region)
    rows, plausible = [row for _, row in advice.iterrows()], risks.plausible.dropna()

    def basis(row: pd.Series) -> Cell:
        words = text.words(row.rule) if pd.isna(row.recruitment) else f"{row.recruitment}\n{row.rule}"
        return Cell(words, "short")

    def harvest(row: pd.Series) -> Cell:
        shown = f"{text.tonnes(row.harvest_t)}\n{set_by(row).text}"
        return estimate(shown, plausible.get(row.region, True), "chosen")

    columns: dict[Header, list] = {
        "Stock": [Cell(_stock_name(each), see=anchors.get(each, "surveys")) for each in advice.region],
        **({"Season": list(advice.year.map(text.year))} if advice.year.nunique() > 1 else {}),
        "Recruitment assumed": list(map(basis, rows)),
        "Forecast (t)": list(advice.forecast_t.map(text.tonnes)),
        "Cutoff (t)": list(advice.cutoff_t.map(text.tonnes)),
        "Harvest (t)": list(map(harvest, rows)),
        "Chance of ending below the Cutoff": list(risks.p_below_cutoff.map(text.chance)),
        ("Harvest (t) instead", "Adjusted for rho"): list(risks.rho_adjusted_harvest_t.map(text.tonnes)),
    }
    note = (
        "The forecast is of biomass before the fishery. The harvest is the rate times the forecast, but no "
        "more than the forecast less the Cutoff. The chance is for that harvest and the recruitment assumed. "
        "Adjusting divides the forecast by 1 + Mohn's rho, and so raises it where rho is negative."
    )
    if results.config.balanced and results.config.advice.scenario not in results.config.balanced:
        columns["Harvest (t) instead", "Balanced model"] = [
            estimate(text.tonnes(row.balanced_harvest_t), row.balanced_plausible)
            for row in risks.itertuples()
        ]
    if results.caution:
        note += (
            f" Throughout this report, the {results.fit_name}'s intervals take its weights as true "
            "variances and so are too narrow, and its chances are too sure."
        )
        skill = results["forecast_skill"]
        own = skill[(skill.region == ALL_REGIONS) & (skill.scenario == results.config.advice.scenario)]
        for inside in own.inside_95.dropna():
            note += f" Its predicted 95% intervals held {text.percent(inside)} of past surveys."
    return PageTable("Harvest advice", columns, note)


def set_by(row: pd.Series) -> Cell:
    if pd.isna(row.limited_by):
        return Cell("no advice", "short")
    return Cell(LIMITS.get(row.limited_by, f"{text.rate(row.harvest_rate)} rate"), "short")


def _stock_name(code: str) -> str:
    return code if full_name(code) == code else f"{full_name(code)} ({code})"
