"""Our results beside those of the 2003 assessment, when the data are that assessment's."""

import pandas as pd

from herring.report import text
from herring.report.figures import surveys
from herring.report.page.blocks import Blocks, Cell, Paragraph, Table
from herring.report.results import RunResults


def blocks(results: RunResults) -> Blocks:
    if results.config.published is None:
        return
    fits, advice = results["published_fits"], results["published_advice"]
    yield Paragraph(
        "Printed figures are from Schweigert (2004, DFO Res. Doc. 2004/005), model-transcribed from a "
        "scan. That report omits the weights at age and some details of its model, so exact agreement is "
        f"not expected. Our estimates are the base fit's, and our forecasts the {results.fit_name}'s."
    )
    yield surveys.beside_printed(results)
    yield Table(
        "Estimates beside the printed Appendix 2",
        {
            "Region": fits.region,
            ("M (per year)", "Ours"): [text.fixed(each, 3) for each in fits.natural_mortality],
            ("M (per year)", "Printed"): [text.fixed(each, 3) for each in fits.printed_natural_mortality],
            ("q", "Ours"): fits.q.map(text.fixed),
            ("q", "Printed"): fits.printed_q.map(text.fixed),
            ("Difference in spawning biomass", "Median size"): fits.median_biomass_error.map(text.percent),
            ("Difference in spawning biomass", "Last year"): fits.last_biomass_error.map(text.change),
        },
    )
    yield Table(
        "Forecasts and harvests beside the printed Table 4.3",
        {
            "Region": advice.region.where(~advice.region.duplicated(), ""),
            "Recruitment": [
                Cell(row.recruitment, "chosen" if row.selected else "") for row in advice.itertuples()
            ],
            ("Forecast (t)", "Ours"): advice.forecast_t.map(text.tonnes),
            ("Forecast (t)", "Printed"): advice.printed_forecast_t.map(text.tonnes),
            ("Forecast (t)", "Difference"): advice.forecast_difference.map(text.change),
            ("Harvest (t)", "Ours"): advice.harvest_t.map(text.tonnes),
            ("Harvest (t)", "Printed"): advice.printed_harvest_t.map(text.tonnes),
        },
        f"The level that we assume is in bold.{_openings(advice)} The workbook has section 3.2's tables of "
        "the penalty weights, ours beside the printed.",
    )
    yield Paragraph(_history(results["harvest_history"].dropna(subset="departed")))


def _openings(advice: pd.DataFrame) -> str:
    chosen = advice[advice.selected.astype(bool)].dropna(subset=["harvest_t", "printed_harvest_t"])
    return "".join(
        f" At that level {row.region} is {'open' if row.harvest_t else 'closed'} here, but not in the "
        "printed table."
        for row in chosen.itertuples()
        if (row.harvest_t > 0) != (row.printed_harvest_t > 0)
    )


def _history(rows: pd.DataFrame) -> str:
    if rows.empty:
        return ""
    departed = rows[rows.departed.astype(bool)]
    found = (
        f"Of {text.counted(len(rows), 'past yield')} recommended in the printed Table 4.2, {len(departed)} "
        "differ from the harvest rule by more than rounding"
    )
    if departed.empty:
        return f"{found}."
    cases = (
        f"{row.region} {row.year} ({text.fixed(row.departure_t, 0, signed=True)} t)"
        for row in departed.itertuples()
    )
    return (
        f"{found}: {text.listed(cases)}. Cutoffs are printed for only some seasons, and may have differed "
        "in these."
    )
