"""The section on stock status: reference points, zones and chances, and the recent history of each stock."""

from collections.abc import Iterator

import pandas as pd

from herring.advice.states import LIMIT_SHARE
from herring.biology.states import Standing, Zone
from herring.config.plan import called
from herring.report import text
from herring.report.figures import status, stock
from herring.report.page.blocks import Blocks, Cell, Header, PageTable, Paragraph, Point, Points, estimate
from herring.report.results import Region, RunResults

Row = dict[Header, str | Cell]
BELOW_DFO = (
    "On DFO's 2020 data, our unfished biomass is 7 to 23% below DFO's own, mainly because our model "
    "estimates a higher natural mortality before 1971. So our limits are lower, our chances of being below "
    "them are smaller, and rules in shares of it give larger harvests."
)


def blocks(results: RunResults) -> Blocks:
    """Yield the balanced model's status of each stock, and then the advising fit's recent history."""
    for scenario in results.config.balanced[:1]:
        yield from _by_the_balanced_model(results, scenario)
    judged = [each for each in results.regions if each.fit.plausible and each.uses_cutoff and each.cutoff_t]
    if low := [each.code for each in judged if each.fit.current_biomass_t < each.cutoff_t]:
        yield Paragraph(
            f"In the last year, the {results.fit_name} is below the Cutoff in {text.listed(low)}."
        )
    ponds = " The catch includes herring allotted to spawn-on-kelp ponds."
    yield PageTable.of_rows(
        f"Each stock in its last year, by the {results.fit_name}",
        [_last_year(region) for region in results.regions],
        "Biomass is that before the fishery, and the harvest rate is the catch over it. q is the ratio of a "
        f"surface survey's index to spawning biomass.{ponds if len(results['spawn_on_kelp']) else ''}",
    )
    yield from (stock.overview(results), status.series(results))


def _by_the_balanced_model(results: RunResults, scenario: str) -> Blocks:
    regions = [region.under(scenario) for region in results.regions]
    which = f" (the scenario {called(scenario)})" if len(results.config.balanced) > 1 else ""
    yield Paragraph(
        f"Status is judged by the balanced model{which}. The limit reference point is {LIMIT_SHARE:g} of "
        "unfished spawning biomass, and the upper stock reference is a share of the mean biomass in a "
        "productive period. A stock is in the critical zone below the limit, healthy at or above the upper "
        "reference, and cautious between them."
    )
    yield Paragraph(f"{which_unfished(results)} {BELOW_DFO}")
    yield Points([Point(f"{each.code}:", why) for each in regions for why in _doubts(each)], warning=True)
    known = [region for region in regions if pd.notna(region.status.spawning_biomass_t)]
    yield PageTable.of_rows(
        "Reference points, and status in the last year",
        [_reference_points(region) for region in known],
        "Under an estimate is its 90% interval, and under an upper reference is its period and share. A "
        "stock has no upper reference unless the settings give a period that the data cover. The limit is "
        "too low for a stock that is less resilient than DFO's prior on steepness assumes.",
    )
    yield PageTable.of_rows(
        "The balanced model's chances for the last year, and for next season with no fishing",
        [_chances(region) for region in known],
    )


def which_unfished(results: RunResults) -> str:
    """Say which of the report's estimates of unfished biomass the advice uses."""
    if not results.config.balanced:
        return "The advice uses no estimate of unfished biomass."
    users = [region.code for region in results.regions if region.rule and region.rule.in_shares]
    if users:
        return (
            f"The harvest of {text.listed(users)} uses the balanced model's unfished biomass, as do the "
            "limit "
            "and the zone."
        )
    return "No advised harvest depends on unfished biomass. The limit and the zone use the balanced model's."


def zone_cell(status: pd.Series) -> Cell:
    """Make a cell that names the zone in a row of `reference_points`, in that zone's colour."""
    if pd.notna(status.zone):
        return estimate(status.zone, status.plausible, Zone(status.zone))
    return estimate("above the limit" if pd.notna(status.limit_t) else "no limit", status.plausible, "short")


def _doubts(region: Region) -> Iterator[str]:
    if region.fit.severity:
        yield f"The balanced fit's status is “{region.fit.status}”."
    if region.fit.converged and region.status.state != Standing.OK:
        yield text.sentence(region.status.status)


def _with_interval(status: pd.Series, name: str, unit: str = "_t") -> Cell:
    show = text.tonnes if unit else text.fixed
    value, lower, upper = (status[f"{name}{end}{unit}"] for end in ("", "_lower", "_upper"))
    interval = "" if pd.isna(lower) else f"\n{text.span(lower, upper, show)}"
    return estimate(show(value) + interval, status.plausible)


def _reference_points(region: Region) -> Row:
    status = region.status
    row: Row = {
        "Stock": Cell(region.code, see=region.anchor),
        "Unfished biomass (t)": _with_interval(status, "unfished_biomass"),
        "Limit (t)": text.tonnes(status.limit_t),
        "Upper reference (t)": text.MISSING,
        "Spawning biomass (t)": _with_interval(status, "spawning_biomass"),
        "Share of unfished": _with_interval(status, "depletion", ""),
        "Zone": zone_cell(status),
    }
    if pd.notna(status.upper_reference_t):
        period = region.results.config.advice.upper_reference[region.code]
        basis = f"{period.first_year}–{period.last_year} × {period.share:g}"
        row["Upper reference (t)"] = f"{text.tonnes(status.upper_reference_t)}\n{basis}"
    return row


def _chances(region: Region) -> Row:
    status = region.status
    row: Row = {"Stock": region.code}
    for group, prefix in (("In the last year", ""), ("Next season", "next_")):
        if prefix:
            row[group, "Spawning biomass (t)"] = _with_interval(status, "next_spawning_biomass")
        row[group, "Below the limit"] = text.chance(status[f"{prefix}p_below_limit"])
        if region.results["reference_points"].upper_reference_t.notna().any():
            row[group, "At or above the upper reference"] = text.chance(
                status[f"{prefix}p_above_upper_reference"]
            )
    return row


def _last_year(region: Region) -> Row:
    fit, catch, catch_t = region.fit, region["catch"], region.last_catch_t
    row: Row = {
        "Stock": Cell(region.code, see=region.anchor),
        "Year": text.year(fit.last_year),
        "Biomass (t)": estimate(text.tonnes(fit.current_biomass_t), fit.plausible),
    }
    if region.results.uses_cutoffs:
        row["Times the Cutoff"] = text.fixed(
            fit.current_biomass_t / region.cutoff_t if region.cutoff_t else None
        )
    return row | {
        "Catch (t)": text.tonnes(catch_t),
        "Harvest rate": text.percent(catch_t / fit.current_biomass_t),
        "Last year with a catch": text.year(catch.year[catch.catch_t > 0].max()),
        "M (per year)": estimate(text.fixed(fit.natural_mortality), fit.plausible),
        "q": text.fixed(fit.q),
    }
