"""The appendix of each region's decision table, and of its estimates with their intervals."""

from collections.abc import Iterator

from herring.config.plan import BASE
from herring.report import text
from herring.report.figures import uncertainty
from herring.report.page.blocks import Blocks, Cell, Header, PageTable, Paragraph
from herring.report.results import Region, RunResults

GRID = "Weight grid"
OWN_RECRUITS = "from_age_1"
CASES = {"poor": "Poor", "average": "Average", "good": "Good", "any": "Any", OWN_RECRUITS: "From 1+"}


def blocks(results: RunResults) -> Blocks:
    """Yield the decision tables, the table of intervals and the likelihood profiles."""
    regions = [region for region in results.regions if region.fit.converged]
    yield Paragraph(_guide(results))
    yield from map(_decisions, regions)
    rows = [row for region in regions for row in _intervals(region)]
    grid = " The weight grid's range is that of its sound fits." if any(GRID in row for row in rows) else ""
    level = (
        ", and the forecast is at the recruitment assumed" if any(each.has_levels for each in regions) else ""
    )
    yield PageTable.of_rows(
        "Estimates and their intervals",
        rows,
        f"Biomass is that before the last fishery{level}.{grid} tables/uncertainty.csv has more quantities.",
    )
    yield uncertainty.profiles(results)


def _guide(results: RunResults) -> str:
    if results["decision_table"].empty:
        return ""
    if not results.config.balanced:
        return (
            "The decision tables are left out, because the ASM's chances are too sure and this run has no "
            "balanced model's to set beside them. They are in tables/decision_table.csv."
        )
    found = "A decision table gives the risks of a range of catches next season."
    if any(region.has_levels for region in results.regions):
        found += (
            " Its columns are levels of recruitment, with the one assumed in bold. Each level resamples past "
            "years: poor, average and good from their own third, and “Any” from them all. The last column "
            "takes the model's own estimate of the recruits."
        )
    return found


def _decisions(region: Region) -> PageTable | Paragraph | None:
    if region["decision_table"].empty:
        return Paragraph(
            f"{region.name} has no posterior or decision table ({region['sampler'].status.iloc[0]})."
        )
    if not region.results.config.balanced:
        return None
    rows, balanced = (
        each["decision_table"]
        .drop_duplicates(["recruitment", "catch_t"])
        .set_index(["recruitment", "catch_t"])
        for each in (region, region.under(region.results.config.balanced[0]))
    )
    if balanced.empty:
        return Paragraph(
            f"{region.name}'s decision table is left out, as the balanced model gave no chances to set "
            "beside "
            "the ASM's."
        )
    rows = rows.sort_index()
    balanced = balanced.reindex(rows.index)
    own = rows.loc[OWN_RECRUITS]
    columns: dict[Header, list] = {
        "Catch (t)": list(map(text.whole, own.index)),
        "Chance below the limit (balanced model)": list(own.p_below_limit.map(text.chance)),
    }
    risks = {"p_below_cutoff": "Chance of ending below the Cutoff"} if region.uses_cutoff else {}
    if region.rule and region.rule.fishes:
        risks["p_above_harvest_rate"] = f"Chance that the harvest rate exceeds {text.rate(region.rule.rate)}"
    cases = CASES | ({OWN_RECRUITS: "Model's own"} if region.balanced else {})
    for column, title in risks.items():
        shown = rows[column].map(text.chance)
        if not region.balanced:
            shown += "\n" + balanced[column].map(text.chance)
        if not region.has_levels:
            columns[title] = list(shown[OWN_RECRUITS])
        elif rows[column].notna().any():
            for case, name in cases.items():
                mark = "chosen" if case == text.words(region.advice.recruitment) else ""
                columns[title, name] = [Cell(each, mark) for each in shown[case]]
    caption = f"{region.name}: decision table for {region.fit.last_year + 1}"
    note = "Where a cell has two chances, the upper is the ASM's and the lower is the balanced model's."
    return PageTable(caption, columns, "" if region.balanced or not risks else note)


def _intervals(region: Region) -> Iterator[dict[Header, str | Cell]]:
    level = text.words(region.advice.recruitment)
    names = {
        "natural_mortality": "M (per year)",
        "q": "q",
        "current_biomass_t": "Biomass (t)",
        f"forecast_{level}_t": "Forecast (t)",
        "forecast_from_age_1_t": "Own pre-fishery forecast (t)" if region.balanced else "From 1+ (t)",
    }
    summary = region["uncertainty"].set_index("quantity").reindex(list(names)).dropna(subset="estimate")
    for place, (quantity, row) in enumerate(summary.iterrows()):
        show = text.tonnes if quantity.endswith("_t") else lambda value: text.fixed(value, 3)
        cells: dict[Header, str | Cell] = {
            "Region": "" if place else region.code,
            "Quantity": Cell(names[quantity], "short"),
        }
        cells["Estimate"] = show(row.estimate)
        for name, prefix in (("Standard error", ""), ("Profile", "profile_"), ("Posterior", "posterior_")):
            limits = row[f"{prefix}lower_95"], row[f"{prefix}upper_95"]
            cells["95% limits, from the", name] = text.span(*limits, show)
        if region.scenario == BASE and row.grid_fits > 1:
            cells[GRID] = text.span(row.grid_lowest, row.grid_highest, show)
        yield cells
