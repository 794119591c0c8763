"""One region: its stock, the fit to its data, its sensitivity, its uncertainty and its biology."""

import pandas as pd

from herring.config.plan import BASE
from herring.diagnostics.tables import UNMIXED, Verdict
from herring.report import text
from herring.report.figures import fit, sensitivity, stock
from herring.report.page.blocks import Blocks, Cell, Header, Heading, Paragraph, Table
from herring.report.results import Region
from herring.states import Severity

QUANTITIES = {
    "natural_mortality": "M (per year)",
    "q": "q",
    "current_biomass_t": "Current biomass (t)",
    "forecast_adults_t": "Forecast, adults (t)",
    "forecast_poor_t": "Forecast, poor (t)",
    "forecast_average_t": "Forecast, average (t)",
    "forecast_good_t": "Forecast, good (t)",
    "forecast_from_age_1_t": "Forecast, from 1+ (t)",
}
CASES = {"poor": "Poor", "average": "Average", "good": "Good", "any": "Any", "from_age_1": "From 1+"}


def blocks(region: Region) -> Blocks:
    yield Paragraph(_summary(region))
    yield Heading("The stock")
    yield stock.summary(region)
    yield Heading("Fit to the data")
    yield from (fit.ages(region), fit.residuals(region))
    yield Heading("Retrospective and weights")
    yield from (sensitivity.fans(region), _past_forecasts(region), sensitivity.heat_maps(region))
    yield Heading("Uncertainty and risk")
    yield _intervals(region)
    yield _decisions(region)


def _summary(region: Region) -> str:
    own, advice, cutoff_t = region.fit, region.advice, region.cutoff_t
    if not own.converged:
        return (
            f"The {region.results.fit_name} gave no estimates, so whatever rests on it is left out. Its "
            f"status is “{own.status}”."
        )
    found = (
        f"Current biomass, that before the {own.last_year} fishery, is {text.tonnes(own.current_biomass_t)} t"
    )
    if cutoff_t is not None:
        side = "below" if own.current_biomass_t < cutoff_t else "at or above"
        found += f", {side} the Cutoff of {text.tonnes(cutoff_t)} t"
    when = f" in {own.last_year}," if region.balanced else ""
    found += f". M is {text.fixed(own.natural_mortality)} per year{when} and q is {text.fixed(own.q)}."
    if pd.notna(advice.recruitment):
        found += (
            f" With {advice.recruitment} recruitment ({advice.rule}), the forecast for {advice.year} is "
            f"{text.tonnes(advice.forecast_t)} t and the harvest is {text.tonnes(advice.harvest_t)} t."
        )
    checks = region["diagnostics"]
    groups = checks.group[checks.verdict == Verdict.LOOK]
    if len(groups):
        where = text.listed(f"{group} ({count})" for group, count in groups.value_counts(sort=False).items())
        found += f" Checks that need a look: {where}."
    return found


def _intervals(region: Region) -> Table | Paragraph | None:
    summary = region["uncertainty"].set_index("quantity")
    if summary.empty:
        return (
            Paragraph(f"There are no intervals, as the fit's status is “{region.fit.status}”.")
            if region.fit.converged
            else None
        )
    rows: list[dict[Header, str | Cell]] = []
    names = QUANTITIES | (
        {"forecast_from_age_1_t": "Forecast, the model's own (t)"} if region.balanced else {}
    )
    for quantity, row in summary.reindex(list(QUANTITIES)).dropna(subset="estimate").iterrows():
        show = text.tonnes if quantity.endswith("_t") else lambda value: text.fixed(value, 3)
        cells: dict[Header, str | Cell] = {"Quantity": names[quantity], "Estimate": show(row.estimate)}
        for name, prefix in (("Standard error", ""), ("Profile", "profile_"), ("Posterior", "posterior_")):
            cells["95% limits, from the", name] = text.span(
                row[f"{prefix}lower_95"], row[f"{prefix}upper_95"], show
            )
        if region.scenario == BASE:
            spread = text.span(row.grid_lowest, row.grid_highest, show) if row.grid_fits > 1 else text.MISSING
            cells["Range across the weight grid"] = spread
        rows.append(cells)
    fits = region.grid("fits")
    cautioned = (fits.converged & (fits.severity > Severity.FINE)).sum()
    grid = f"The grid has {text.counted(fits.converged.sum(), 'converged fit')} to all years"
    grid += f", {cautioned} with a caution." if cautioned else "."
    note = f"{region.results.caution} {grid * (region.scenario == BASE)}{_rough(region)}"
    return Table.of_rows(f"{region.name}: estimates and their intervals", rows, note.strip())


def _rough(region: Region) -> str:
    unmixed = region["sampler"].state.iloc[0] in UNMIXED
    return " The posterior has not mixed, so its figures are rough." if unmixed else ""


def _decisions(region: Region) -> Table | Paragraph | None:
    rows = region["decision_table"].drop_duplicates(["recruitment", "catch_t"])
    if rows.empty:
        why = region["sampler"].status.iloc[0].replace("`", "")
        return (
            Paragraph(f"There is no posterior or decision table ({why}).") if region.fit.converged else None
        )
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
    forecasts = region["advice_grid"].forecast_t.dropna()
    has_grid = len(forecasts) > 1 and region.scenario == BASE
    spread = f" Across that grid the forecast is {text.extent(forecasts)} t." if has_grid else ""
    return Table(
        f"{region.name}: decision table for {region.fit.last_year + 1}",
        columns,
        "Columns are levels of recruitment, with the one assumed in bold; “Any” draws on every past year. "
        f"The chances come from the posterior, whose intervals they share. {region.results.caution}"
        f"{spread}{_rough(region)}",
    )


def _past_forecasts(region: Region) -> Table:
    rows = region["forecast_peels"].dropna(subset=["forecast_t", "observed_biomass_t"]).sort_values("year")
    return Table(
        f"{region.name}: each peel's forecast, and what followed",
        {
            "Season": rows.year.map(text.year),
            ("Recruitment", "Assumed"): rows.recruitment.map(text.words),
            ("Recruitment", "Now estimated"): rows.observed_recruitment.map(text.words),
            ("Pre-fishery biomass", "Forecast (t)"): rows.forecast_t.map(text.tonnes),
            ("Pre-fishery biomass", "Now estimated (t)"): rows.observed_biomass_t.map(text.tonnes),
            ("Pre-fishery biomass", "Error"): rows.forecast_error.map(text.change),
            ("Harvest by the rule", "Catch (t)"): rows.harvest_t.map(text.tonnes),
            ("Harvest by the rule", "Rate, as now seen"): rows.advised_rate.map(text.percent),
        },
        f"The mean error is {text.change(rows.forecast_error.mean())}. Every peel uses today's Cutoff.",
    )
