"""The section on where our results differ from the 2003 assessment's, when the data are that assessment's."""

import pandas as pd

from herring.config.plan import BASE
from herring.report import text
from herring.report.figures import surveys
from herring.report.page.blocks import Blocks, PageTable, Paragraph
from herring.report.results import RunResults

FAR_FROM_PRINT = 0.1


def blocks(results: RunResults) -> Blocks:
    """Yield our advice and estimates beside the printed ones, or nothing if the data are the user's own."""
    if results.config.published is None:
        return
    fits, advice = results["published_fits"], results["published_advice"]
    mixed = f" Our estimates are the base fit's, and our forecasts the {results.fit_name}'s."
    yield Paragraph(
        "Printed figures are from Schweigert (2004, DFO Res. Doc. 2004/005), model-transcribed from a "
        "scan. That report omits the weights at age and some details of its model, so exact agreement is "
        "not expected." + ("" if results.config.advice.scenario == BASE else mixed)
    )
    adopted = results["adopted_advice"].dropna(subset="adopted_harvest_t")
    by_level = adopted.region.isin([region.code for region in results.regions if region.has_levels])
    yield from _adopted(adopted[by_level], advice)
    yield _under_other_rules(adopted[~by_level], results.advice)
    yield from _limits(advice.drop_duplicates("region"))
    yield surveys.beside_printed(results)
    yield PageTable(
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
    yield Paragraph(_history(results["harvest_history"].dropna(subset="departed")))


def _adopted(rows: pd.DataFrame, advice: pd.DataFrame) -> Blocks:
    levels = advice[["region", "recruitment", "printed_forecast_t", "printed_harvest_t"]]
    rows = rows.merge(levels, how="left")
    found = []
    for row in rows.dropna(subset="harvest_t").itertuples():
        if pd.notna(row.adopted_recruitment) and row.adopted_recruitment != row.recruitment:
            found.append(
                f"For {row.region}, PSARC adopted {row.adopted_recruitment} recruitment and "
                f"{text.tonnes(row.adopted_harvest_t)} t, where we assume {row.recruitment} and advise "
                f"{text.tonnes(row.harvest_t)} t; at its level we would advise "
                f"{text.tonnes(row.harvest_at_adopted_level_t)} t."
            )
        if (row.harvest_t > 0) != (row.printed_harvest_t > 0):
            ours, printed = ("open", "closed") if row.harvest_t else ("closed", "open")
            found.append(
                f"With {row.recruitment} recruitment {row.region} is {ours} here, but {printed} in print."
            )
    gap = rows.forecast_t / rows.printed_forecast_t - 1
    if (far := gap.abs() > FAR_FROM_PRINT).any():
        gaps = (
            f"{text.change(each)} in {name}" for name, each in zip(rows.region[far], gap[far], strict=True)
        )
        found.append(f"At the same level, our forecast differs from print by {text.listed(gaps)}.")
    yield Paragraph(" ".join(found))
    printed, adopted = "Printed, at our level", "Adopted by PSARC"
    yield PageTable(
        "Our advice beside the printed Table 4.3, and what was adopted",
        {
            "Region": rows.region,
            ("Ours", "Recruitment"): rows.recruitment.map(text.words),
            ("Ours", "Forecast (t)"): rows.forecast_t.map(text.tonnes),
            ("Ours", "Harvest (t)"): rows.harvest_t.map(text.tonnes),
            (printed, "Forecast (t)"): rows.printed_forecast_t.map(text.tonnes),
            (printed, "Harvest (t)"): rows.printed_harvest_t.map(text.tonnes),
            (adopted, "Recruitment"): rows.adopted_recruitment.map(text.words),
            (adopted, "Forecast (t)"): rows.adopted_forecast_t.map(text.tonnes),
            (adopted, "Harvest (t)"): rows.adopted_harvest_t.map(text.tonnes),
            "Roe quota set (t)": rows.roe_quota_t.map(text.tonnes),
        },
        "PSARC was the review committee. Its figures are from the next year's Table 4.2, and its level of "
        "recruitment is inferred from its forecast. The workbook has every level.",
    )


def _under_other_rules(adopted: pd.DataFrame, advice: pd.DataFrame) -> PageTable:
    rows = adopted[["region", "adopted_harvest_t", "roe_quota_t"]].merge(advice)
    return PageTable(
        "Our harvest under today's kind of rule, and what was adopted in 2003",
        {
            "Region": rows.region,
            "Our harvest (t)": rows.harvest_t.map(text.tonnes),
            "Adopted by PSARC (t)": rows.adopted_harvest_t.map(text.tonnes),
            "Roe quota set (t)": rows.roe_quota_t.map(text.tonnes),
        },
        "PSARC, the review committee, used the Cutoff rule, so these harvests are not expected to agree.",
    )


def _limits(rows: pd.DataFrame) -> Blocks:
    if rows.profile_lower_95_t.isna().all() and rows.profile_upper_95_t.isna().all():
        return
    low, high = rows.printed_profile_lower_95_t, rows.printed_profile_upper_95_t
    apart = rows.region[(rows.profile_upper_95_t < low) | (rows.profile_lower_95_t > high)]
    if len(apart):
        yield Paragraph(f"Our profile limits and the printed ones do not overlap in {text.listed(apart)}.")
    yield PageTable(
        "The forecast from the last year's 1+ fish, and its 95% profile limits",
        {
            "Region": rows.region,
            "Our forecast (t)": rows.forecast_from_age_1_t.map(text.tonnes),
            "Our limits (t)": text.spans(rows.profile_lower_95_t, rows.profile_upper_95_t),
            "Printed limits (t)": text.spans(low, high),
        },
        "This is the forecast that was profiled in print. It is not the one that sets the harvest.",
    )


def _history(rows: pd.DataFrame) -> str:
    if rows.empty:
        return ""
    departed = rows[rows.departed.astype(bool)]
    found = (
        f"Of {text.count_of(len(rows), 'past yield')} recommended in the printed Table 4.2, {len(departed)} "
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
