"""The first page's one table: each stock's rule, status, harvest and risk."""

import pandas as pd

from herring.advice.states import Basis, Limit
from herring.config.regions import full_name
from herring.report import text
from herring.report.page.blocks import Cell, Header, PageTable, estimate
from herring.report.page.sections.stocks import zone_cell
from herring.report.results import Region, RunResults

Row = dict[Header, str | Cell]
LIMITS = {
    Limit.CUTOFF: "Cutoff",
    Limit.ESCAPEMENT: "escapement",
    Limit.RAMP: "on the ramp",
    Limit.CAP: "cap",
    Limit.CLOSED: "closed",
}
"""The words under a harvest for the part of the rule that set it, if that was not the full rate."""
BELOW_LIMIT, BELOW_CUTOFF = "Chance below the limit", "Chance below the Cutoff"


def shared_rule(results: RunResults) -> str:
    """Describe the rule of the fitted stocks if they all have the same one. Otherwise return nothing."""
    described = {region.rule.description for region in results.regions if region.rule}
    return described.pop() if len(described) == 1 else ""


def advice_table(results: RunResults) -> PageTable:
    """Make the table, with only the columns that this run's models and rules give values for."""
    fitted = {region.code: region for region in results.regions}
    rows = [_row(results, advice, fitted.get(advice.region)) for _, advice in results.advice.iterrows()]
    order: list[Header] = [
        *("Stock", "Season", "Rule", "Last spawning biomass (t)", "Forecast (t)", "Cutoff (t)"),
        *("Harvest (t)", "Balanced model's harvest (t)"),
        *((BELOW_LIMIT, "With harvest"), (BELOW_LIMIT, "No catch")),
        *((BELOW_CUTOFF, "ASM"), (BELOW_CUTOFF, "Balanced")),
    ]
    shown = [key for key in order if any(key in row for row in rows)]
    columns = {key: [row.get(key, text.MISSING) for row in rows] for key in shown}
    return PageTable("Harvest advice", columns, _note(results, shown))


def _row(results: RunResults, advice: pd.Series, region: Region | None) -> Row:
    name = advice.region
    stock = name if full_name(name) == name else f"{full_name(name)} ({name})"
    level = "" if pd.isna(advice.recruitment) else f"\n{advice.recruitment} recruits"
    minor = name in results.config.minor_regions
    how = "" if minor and pd.notna(advice.harvest_t) else f"\n{set_by(advice).text}"
    harvest = text.tonnes(advice.harvest_t) + how
    row: Row = {
        "Stock": Cell(stock, see=region.anchor if region else "surveys"),
        "Forecast (t)": text.tonnes(advice.forecast_t) + level,
        "Harvest (t)": estimate(harvest, minor or region is None or region.fit.plausible, "chosen"),
    }
    if results.advice.year.nunique() > 1:
        row["Season"] = text.year(advice.year)
    if region is None or minor:
        return row
    if not shared_rule(results):
        row["Rule"] = region.rule.description if region.rule else "none chosen"
    if region.uses_cutoff:
        row["Cutoff (t)"] = text.tonnes(region.cutoff_t)
    return row | _by_the_balanced_model(region)


def _by_the_balanced_model(region: Region) -> Row:
    """Make the cells that need the balanced model, including the ASM's chance, which is never shown alone."""
    status, risks, row = region.status, region.risks, Row()
    if pd.notna(status.spawning_biomass_t):
        zone = zone_cell(status)
        row["Last spawning biomass (t)"] = zone._replace(
            text=f"{text.tonnes(status.spawning_biomass_t)}\n{zone.text}"
        )
    if pd.notna(risks.balanced_harvest_t) and not region.balanced:
        shown = text.tonnes(risks.balanced_harvest_t)
        row["Balanced model's harvest (t)"] = estimate(shown, risks.balanced_plausible)
    if pd.notna(risks.p_below_limit):
        row[BELOW_LIMIT, "With harvest"] = estimate(text.chance(risks.p_below_limit), status.plausible)
        row[BELOW_LIMIT, "No catch"] = estimate(text.chance(risks.p_below_limit_unfished), status.plausible)
    if region.uses_cutoff and pd.notna(risks.balanced_p_below_cutoff_advised):
        row[BELOW_CUTOFF, "Balanced"] = text.chance(risks.balanced_p_below_cutoff_advised)
        if not region.balanced:
            row[BELOW_CUTOFF, "ASM"] = text.chance(risks.p_below_cutoff)
    return row


def _note(results: RunResults, shown: list[Header]) -> str:
    own = results.advice.rule == Basis.MODEL
    if not own.any():
        note = "The forecast is of biomass before the fishery."
    elif (own | results.advice.rule.isna()).all():
        note = "The forecast is of spawning biomass with no fishing."
    else:
        note = "The forecast is of spawning biomass with no fishing or, where recruits are named, of the run."
    if results.advice.region.isin(results.config.minor_regions).any():
        rate = text.rate(results.config.advice.minor_stocks.harvest_rate)
        note += f" A minor stock's is its last spawn plus catch, of which {rate} may be taken."
    if (BELOW_LIMIT, "With harvest") in shown:
        note += (
            " The limit is 0.3 of unfished biomass. The last spawning biomass, its zone and the chances "
            "below "
            "the limit are the balanced model's."
        )
    if (BELOW_CUTOFF, "ASM") in shown:
        note += " Both chances below the Cutoff are after the advised harvest. The ASM's is too sure."
    return note


def set_by(row: pd.Series) -> Cell:
    """Name the part of the rule that set the harvest in a row of the `advice` table."""
    if pd.isna(row.limited_by):
        return Cell("no advice", "short")
    return Cell(LIMITS.get(row.limited_by) or f"{text.rate(row.harvest_rate)} rate", "short")
