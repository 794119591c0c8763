"""The appendix on what comes straight from surveys: minor stocks, the trawl forecast and the spawn index."""

import pandas as pd

from herring.config.regions import region_order
from herring.report import text
from herring.report.figures import surveys
from herring.report.page.blocks import Blocks, Cell, Heading, PageTable, Paragraph, Point, Points
from herring.report.results import RunResults

RECENT_SEASONS = 3
METHODS = {
    "script": "gives the numbers of DFO's SpawnIndex.R of 2018, faults included",
    "corrected": "mends what it can of the faults of DFO's SpawnIndex.R of 2018",
    "package": "gives the numbers of DFO's present R package",
}


def _synthetic(results: RunResults) -> str:
    return " (synthetic survey)" if results.synthetic else ""


def blocks(results: RunResults) -> Blocks:
    """Yield a part for each kind of survey that the run has."""
    for title, part in (("Minor stocks", _minor_stocks), ("Trawl forecast", _trawl), ("Spawn index", _index)):
        yield Heading(title)
        yield from part(results)


def _minor_stocks(results: RunResults) -> Blocks:
    stocks = results["minor_stocks"]
    if stocks.empty and results.advice.region.isin(results.config.regions).all():
        return
    rate = text.rate(results.config.advice.minor_stocks.harvest_rate)
    yield Paragraph(
        f"No model forecasts these stocks. The harvest is {rate} of the last season's spawn plus catch."
    )
    yield surveys.minor_stocks(results)
    rows = stocks.groupby("region", sort=False).tail(RECENT_SEASONS)
    by_age = rows.total_stock_by_age_t
    yield PageTable(
        f"The minor stocks' latest seasons{_synthetic(results)}",
        {
            "Stock": rows.region,
            "Season": rows.year.map(text.year),
            "Spawn index (t)": rows.spawn_total_t.map(text.tonnes),
            "Catch (t)": rows.catch_total_t.map(text.tonnes),
            "Spawn plus catch (t)": rows.total_stock_t.map(text.tonnes),
            **({"The same, by age (t)": by_age.map(text.tonnes)} if by_age.notna().any() else {}),
        },
    )


def _trawl(results: RunResults) -> Blocks:
    forecasts = results["trawl_forecast"]
    if forecasts.empty:
        return
    yield Paragraph(
        "The share of 2+ fish in the summer trawl survey forecasts the share of recruits in next spring's "
        "run. The “recorded” calibration regresses on the shares recorded for past runs, where there are "
        f"any, and “fit” on those that the {results.fit_name} estimates."
    )
    missing = forecasts.dropna(subset="no_forecast")
    yield Points(
        [Point(f"{row.region}, “{row.calibration}”:", f"{row.no_forecast}.") for row in missing.itertuples()]
    )
    rows = forecasts.dropna(subset="prop_recruits")
    millions = "Recruits in the run (millions)"
    yield PageTable(
        "Trawl forecasts of recruits",
        {
            "Region": rows.region,
            "Calibration": rows.calibration.where(~rows.in_use.astype(bool), rows.calibration + " (in use)"),
            ("Share of recruits", "Forecast"): rows.prop_recruits.map(text.percent),
            ("Share of recruits", "95% limits"): text.spans(
                rows.prop_lower_95, rows.prop_upper_95, text.percent
            ),
            (millions, "Forecast"): rows.recruits_millions.map(text.significant),
            (millions, "95% limits"): text.spans(
                rows.recruits_lower_95_millions, rows.recruits_upper_95_millions, text.significant
            ),
            (millions, "Average is"): text.spans(
                rows.poor_below_millions, rows.good_above_millions, text.significant
            ),
            "Category": [
                Cell(text.words(row.category), "chosen" if row.in_use else "") for row in rows.itertuples()
            ],
        },
        f"The limits are the regression's, and take the {results.fit_name}'s number of adults as known.",
    )
    past = results["trawl_retrospective"]
    past = past[past.in_use.astype(bool)].dropna(subset="category_correct")
    scores = [
        f"{own.category_correct.sum()} of {text.count_of(len(own), 'year')} for {region}"
        for region, own in past.groupby("region", sort=False)
    ]
    if scores:
        yield Paragraph(
            f"Judged by the {results.fit_name}, the forecast category was right in {text.listed(scores)}."
        )
    yield surveys.trawl(results)


def _index(results: RunResults) -> Blocks:
    if not results.has_survey:
        yield Paragraph(
            "The index was given as yearly totals, so there is no split by type of survey and no audit."
        )
        yield surveys.spawn_as_given(results)
        return
    used = results.provenance["spawn_by_year"].settings
    method = used["method"]
    factors = " or ".join(sorted({f"{each['factor']:g}" for each in used["width_factors"]}))
    corrected = f"those measured with mismarked lead lines are multiplied by {factors}"
    yield Paragraph(
        f"The index is computed by the “{method}” method, which {METHODS[method]}. Understory widths are "
        f"read from the survey's {used.get('width_column', 'Width')} column, and "
        f"{corrected if factors else 'no factor for mismarked lead lines is applied to them'}."
    )
    yield surveys.spawn_by_type(results)
    audit = results["spawn_audit"]
    yield Paragraph(
        f"The audit has {text.count_of(len(audit), 'finding')} in the "
        f"{'synthetic survey' if results.synthetic else 'survey'}: records that DFO's program drops, "
        "doubles, zeroes or leaves unchecked."
        if len(audit)
        else "The audit found no record that DFO's program drops, doubles or zeroes."
    )
    yield _audit_table(results, audit)
    yield _sensitivity_table(results, results["spawn_sensitivity"])


def _audit_table(results: RunResults, audit: pd.DataFrame) -> PageTable:
    faults = audit.groupby(["description", "effect", "mended"], as_index=False).agg(
        records=("fault", "size"),
        regions=("region", lambda names: ", ".join(sorted(names.dropna().unique(), key=region_order))),
        tonnes=("tonnes_at_stake", lambda values: values.sum(min_count=1)),
    )
    faults = faults.sort_values("tonnes", key=abs, ascending=False, kind="stable")
    return PageTable(
        f"Audit findings by fault{_synthetic(results)}",
        {
            "Fault": faults.description,
            "The record is": faults.effect,
            "Records": faults.records.map(text.whole),
            "Regions": faults.regions,
            "At stake (t)": faults.tonnes.map(text.tonnes),
            "“corrected” mends it": ["yes" if each else "no" for each in faults.mended],
        },
        "Tonnes at stake are summed over all years, and are negative where the script's index is too high. "
        "A dash is a stake that cannot be known. spawn/audit.parquet lists each record.",
    )


def _sensitivity_table(results: RunResults, rows: pd.DataFrame) -> PageTable:
    totals = rows.groupby("parameter", sort=False)[["total_t", "decreased_t", "increased_t"]].sum()
    changes = totals.div(totals.total_t, axis=0) - 1
    changes = changes[changes.abs().max(axis=1) > 0].sort_values(
        "increased_t", key=abs, ascending=False, kind="stable"
    )
    step = text.rate(rows.change.max())
    return PageTable(
        f"Change in the index, summed over regions and years{_synthetic(results)}",
        {
            "Coefficient": [name.replace("_", " ").capitalize() for name in changes.index],
            f"Lowered by {step}": [
                f"{text.fixed(100 * each, 1, signed=True)}%" for each in changes.decreased_t
            ],
            f"Raised by {step}": [
                f"{text.fixed(100 * each, 1, signed=True)}%" for each in changes.increased_t
            ],
        },
    )
