"""The workbook's sheets of stock status, harvest options and the effect of the new data."""

from collections.abc import Iterator

import pandas as pd

from herring.advice.states import LIMIT_SHARE
from herring.diagnostics.new_data.tables import HARVEST_COLUMNS
from herring.report.page.sections import new_data, options
from herring.report.page.sections.stocks import BELOW_DFO, which_unfished
from herring.report.results import RunResults
from herring.report.workbook.layout import CHANCE, ONE, PERCENT, TWO, WHOLE, Block, Column
from herring.report.workbook.marks import explained, filled, plausible, stocks, yes_or_no


def _with_interval(rows: pd.DataFrame, group: str, name: str, unit: str, shown: str) -> list[Column]:
    ends = {"Estimate": "", "5th percentile": "_lower", "95th percentile": "_upper"}
    return [Column(title, rows[f"{name}{end}{unit}"], shown, group) for title, end in ends.items()]


def status(results: RunResults) -> Iterator[Block]:
    """Yield the balanced model's reference points, its chances, and each stock's history."""
    rows = results["reference_points"]
    yield Block(
        "Reference points, from the balanced model",
        [
            stocks(rows),
            *_with_interval(rows, "Unfished spawning biomass (t)", "unfished_biomass", "_t", WHOLE),
            Column("Limit (t)", rows.limit_t, WHOLE),
            Column("Upper reference (t)", rows.upper_reference_t, WHOLE),
            plausible(rows),
        ],
        [
            f"The limit is {LIMIT_SHARE:g} of unfished biomass. {which_unfished(results)} {BELOW_DFO}",
            *(f"{row.region}: {row.status}." for row in rows[rows.state != "ok"].itertuples()),
            *explained(results, rows),
        ],
    )
    for title, prefix, ahead in (
        ("Status in the last year", "", 0),
        ("Next season, with no fishing", "next_", 1),
    ):
        columns = [
            stocks(rows),
            Column("Year", rows.year + ahead),
            *_with_interval(rows, "Spawning biomass (t)", f"{prefix}spawning_biomass", "_t", WHOLE),
            Column("Below the limit", rows[f"{prefix}p_below_limit"], CHANCE, "Chance"),
            Column(
                "At or above the upper reference", rows[f"{prefix}p_above_upper_reference"], CHANCE, "Chance"
            ),
        ]
        if not ahead:
            columns += [Column("Share of unfished", rows.depletion, TWO), Column("Zone", rows.zone)]
        yield Block(title, columns)
    for region in results.regions:
        if len(years := region["stock_status"]):
            yield Block(
                f"{region.name}: history in the balanced model",
                [
                    Column("Year", years.year),
                    Column("Catch (t)", years.catch_t, WHOLE),
                    *_with_interval(years, "Spawning biomass (t)", "spawning_biomass", "_t", WHOLE),
                    *_with_interval(years, "Share of unfished", "depletion", "", TWO),
                    *_with_interval(years, "Harvest rate", "harvest_rate", "", PERCENT),
                    *_with_interval(years, "Surplus production (t)", "surplus_production", "_t", WHOLE),
                    Column("Recruits at 2+ (millions)", years.recruits_millions, ONE),
                ],
            )


def harvest_options(results: RunResults) -> Iterator[Block]:
    """Yield what each named rule would allow next season."""
    rows = options.options(results)
    columns = [
        stocks(rows),
        Column("Rule", rows.description),
        Column("Its name in the settings", rows.rule),
        Column("Whose", rows.source),
        yes_or_no("Sets the advice", rows.chosen),
        Column("Forecast (t)", rows.forecast_t, WHOLE),
        Column("Harvest (t)", rows.harvest_t, WHOLE),
        plausible(rows),
        *filled(Column("Chance below the limit, in the balanced model", rows.p_below_limit, CHANCE)),
    ]
    if "verdict" in rows:
        verdicts = [options.verdict_cell(each).text for each in rows.verdict]
        columns += [
            Column("Years above the limit", rows.p_above_limit, PERCENT, "Closed-loop test"),
            Column("Objective", verdicts, group="Closed-loop test"),
        ]
    yield Block(
        "Next season's harvest under each rule",
        columns,
        [options.guide(results, rows), *explained(results, rows)],
    )


def effects(results: RunResults) -> Iterator[Block]:
    """Yield the `new_data` table, which shows what each of the last year's data did to the harvest."""
    rows = results["new_data"].merge(results["advice_risks"][["region", "plausible"]], how="left")
    yield Block(
        "The effect of each new datum",
        [
            stocks(rows),
            Column("Year", rows.year),
            Column("Observed", rows.survey_t, WHOLE, "New survey (t)"),
            Column("Predicted a year before", rows.predicted_survey_t, WHOLE, "New survey (t)"),
            Column("As advised", rows.harvest_t, WHOLE, "Harvest (t)"),
            *(
                Column(new_data.TITLES[datum], rows[column], WHOLE, "Harvest (t)")
                for datum, column in HARVEST_COLUMNS.items()
            ),
            Column("Proofread first", rows.largest_effect.map(new_data.TO_PROOFREAD)),
            plausible(rows),
        ],
        [*new_data.remarks(rows), *explained(results, rows)],
    )
