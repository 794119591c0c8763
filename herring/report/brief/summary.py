"""Write the brief's first page, which gives every stock's status, harvest, rule and risk."""

from collections.abc import Iterator

import pandas as pd

from herring.biology.states import Zone
from herring.report.brief.document import Block, Column, Grid, Heading, Paragraph
from herring.report.brief.language import BriefLanguage, message
from herring.report.brief.rules import described
from herring.report.results import RunResults
from herring.report.text import MISSING
from herring.states import Severity

ZONES = {
    Zone.CRITICAL: message("Critical"),
    Zone.CAUTIOUS: message("Cautious"),
    Zone.HEALTHY: message("Healthy"),
}


def blocks(results: RunResults, language: BriefLanguage) -> Iterator[Block]:
    """Yield all of the first page but its warnings."""
    points = results["reference_points"][["region", "zone", "depletion"]]
    rows = results.advice.merge(points, how="left", on="region")
    rows = rows.merge(results["advice_risks"][["region", "p_below_limit"]], how="left", on="region")
    yield Heading(language.say("Summary"))
    yield Paragraph(" ".join([*_headline(rows, language), *_failed_rules(results, language)]))
    yield Paragraph(" ".join(_basis(results, language)))
    yield _table(results, rows, language)


def _headline(rows: pd.DataFrame, language: BriefLanguage) -> Iterator[str]:
    given = rows.dropna(subset="harvest_t")
    # Harvests of different seasons have no sum.
    for year, own in given[given.harvest_t > 0].groupby("year"):
        yield language.say(
            message("The chosen rule allows a harvest of {total_t:t} in {year}, from {stocks:and:stock}.")
            if len(own) == 1
            else message(
                "The chosen rules allow a total harvest of {total_t:t} in {year}, from {stocks:and:stock}."
            ),
            total_t=own.harvest_t.sum(),
            year=year,
            stocks=list(own.region),
        )
    remarks = {
        message("{stocks:and:stock} {stocks:is|are} closed to fishing."): given[given.harvest_t == 0],
        message("There is no harvest advice for {stocks:and:stock}."): rows[rows.harvest_t.isna()],
        message("{stocks:and:stock} {stocks:is|are} in the critical zone."): rows[rows.zone == Zone.CRITICAL],
        message("The advice for {stocks:and:stock} has a grave warning, and may be far wrong."): given[
            given.warning_severity == Severity.GRAVE
        ],
    }
    yield from (language.say(each, stocks=list(own.region)) for each, own in remarks.items() if len(own))


def _failed_rules(results: RunResults, language: BriefLanguage) -> Iterator[str]:
    """Yield a sentence on the chosen rules that allow a harvest, but failed a current closed-loop test."""
    if stocks := results.failed_in_simulation:
        yield language.say(
            "In simulation, the {stocks:rule|rules} chosen for {stocks:and:stock} did not keep the "
            "{stocks:stock|stocks} above the limit often enough to meet the conservation objective.",
            stocks=stocks,
        )


def _basis(results: RunResults, language: BriefLanguage) -> Iterator[str]:
    say, config = language.say, results.config
    if config.advice.scenario in config.balanced:
        yield say("Status, forecasts and risks all come from one model, called the balanced model.")
    elif config.balanced:
        yield say(
            "Forecasts and harvests come from the age-structured model. Status and risks come from a second "
            "model, called the balanced model."
        )
    else:
        yield say(
            "Forecasts and harvests come from the age-structured model. No status or risk is given, as those "
            "need a second model, called the balanced model, which this run lacks."
        )
    yield say(
        "The harvest rules were chosen by the authors of this assessment. They are options for fishery "
        "managers, who decide which rule to follow and what catch to allow."
    )


def _table(results: RunResults, rows: pd.DataFrame, language: BriefLanguage) -> Grid:
    say, config = language.say, results.config

    def zone(row: pd.Series) -> str:
        if pd.notna(row.zone):
            return say(ZONES[row.zone])
        return say("Unknown") if pd.isna(row.depletion) else say("Above the limit")

    def rule(row: pd.Series) -> str:
        if row.region in config.minor_regions:
            return say(
                "{rate:rate} of last season's spawn and catch", rate=config.advice.minor_stocks.harvest_rate
            )
        chosen = config.rule_of(row.region)
        return described(chosen, language) if chosen and chosen.complete else MISSING

    harvests = [say("No advice") if pd.isna(each) else language.amount(each) for each in rows.harvest_t]
    seasons = [Column(say("Season"), language.each(rows.year, ""), width=0.8)]
    columns = [
        Column(say("Stock"), [*map(language.stock_name, rows.region)], numeric=False, width=2.1),
        Column(say("Zone"), [zone(row) for _, row in rows.iterrows()], numeric=False, width=1.3),
        Column(say("Share of B₀"), language.each(rows.depletion, ".2f"), width=1.0),
        Column(say("Rule"), [rule(row) for _, row in rows.iterrows()], numeric=False, width=2.7),
        *(seasons if rows.year.nunique() > 1 else []),
        Column(say("Forecast (t)"), [*map(language.amount, rows.forecast_t)], width=1.1),
        Column(say("Harvest (t)"), harvests, width=0.95),
        Column(say("Risk"), language.each(rows.p_below_limit, "risk"), width=0.9),
    ]
    notes = [
        say(
            "B₀ is the spawning biomass that a stock would have if it were never fished. The zone and the "
            "share of B₀ are for the last year of data. The risk is the chance that the harvest leaves the "
            "stock below its limit reference point, 0.3 B₀. A rule's percentage is of the forecast."
        )
    ]
    if any(rule.kind == "hockey_stick" for rule in filter(None, map(config.rule_of, config.regions))):
        notes.append(
            say("A ramp's rate rises from zero to that percentage between its two levels of biomass.")
        )
    return Grid(say("Status and harvest advice."), columns, " ".join(notes))
