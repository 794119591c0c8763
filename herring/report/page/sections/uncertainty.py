"""Each region's decision table, and its estimates with their intervals."""

from collections.abc import Iterator

from herring.config.plan import BASE
from herring.report import text
from herring.report.figures import uncertainty
from herring.report.page.blocks import Blocks, Cell, Header, PageTable, Paragraph
from herring.report.results import Region, RunResults

GRID = "Weight grid"
CASES = {"poor": "Poor", "average": "Average", "good": "Good", "any": "Any", "from_age_1": "From 1+"}


def blocks(results: RunResults) -> Blocks:
    regions = [region for region in results.regions if region.fit.converged]
    if len(results["decision_table"]):
        yield Paragraph(
            "A decision table's columns are levels of recruitment, with the one assumed in bold. Each level "
            "resamples past years: poor, average and good from their own third, and “Any” from them all. The "
            "last column takes the model's own estimate of the recruits. All chances come from the posterior."
        )
    yield from map(_decisions, regions)
    rows = [row for region in regions for row in _intervals(region)]
    grid = " The weight grid's range is that of its plausible fits." * any(GRID in row for row in rows)
    yield PageTable.of_rows(
        "Estimates and their intervals",
        rows,
        f"Biomass is that before the last fishery, and the forecast is at the recruitment assumed.{grid} "
        "tables/uncertainty.csv has more quantities.",
    )
    yield uncertainty.profiles(results)


def _decisions(region: Region) -> PageTable | Paragraph:
    rows = region["decision_table"].drop_duplicates(["recruitment", "catch_t"])
    if rows.empty:
        why = region["sampler"].status.iloc[0].replace("`", "")
        return Paragraph(f"{region.name} has no posterior or decision table ({why}).")
    risks = {
        "p_below_cutoff": "Chance that spawning biomass ends below the Cutoff",
        "p_above_harvest_rate": "Chance that the harvest rate exceeds "
        f"{text.rate(rows.harvest_rate.iloc[0])}",
    }
    columns: dict[Header, list] = {"Catch (t)": [text.whole(each) for each in sorted(rows.catch_t.unique())]}
    cases = CASES | ({"from_age_1": "Model's own"} if region.balanced else {})
    for column, title in risks.items():
        chances = rows.pivot(index="catch_t", columns="recruitment", values=column).dropna(axis=1, how="all")
        for case in filter(chances.__contains__, CASES):
            mark = "chosen" if case == text.words(region.advice.recruitment) else ""
            columns[title, cases[case]] = [Cell(text.chance(each), mark) for each in chances[case]]
    return PageTable(f"{region.name}: decision table for {region.fit.last_year + 1}", columns)


def _intervals(region: Region) -> Iterator[dict[Header, str | Cell]]:
    level = text.words(region.advice.recruitment)
    names = {
        "natural_mortality": "M (per year)",
        "q": "q",
        "current_biomass_t": "Biomass (t)",
        f"forecast_{level}_t": "Forecast (t)",
        "forecast_from_age_1_t": "Own forecast (t)" if region.balanced else "From 1+ (t)",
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
