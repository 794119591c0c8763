"""Figures of the spawn index, the minor stocks, the trawl forecast, and the printed biomass series."""

from collections.abc import Callable

import pandas as pd
from matplotlib.axes import Axes

from herring.config.regions import full_name, region_order
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import RunResults

SURVEY_TYPES = {
    "surface_t": "Surface",
    "macrocystis_t": "Macrocystis (dive)",
    "understory_t": "Understory (dive)",
}
INDEX_AXIS = "Index (1,000 t)"
TYPE_COLOURS = dict(zip(SURVEY_TYPES.values(), (c.ORANGE, c.GREEN, c.SKY), strict=True))


def _by_region(table: pd.DataFrame, quantity: str, draw: Callable[[Axes, pd.DataFrame], None]) -> Canvas:
    """Draw a time series for each region of a table. `draw` gets the region's rows, indexed by year."""
    regions = sorted(table.region.unique(), key=region_order)
    canvas = Canvas(len(regions), 3 if len(regions) > 4 else 2, row_in=1.1 if len(regions) > 6 else 1.5)
    for axes, region in zip(canvas.axes, regions, strict=True):
        draw(axes, table[table.region == region].astype({"year": int}).set_index("year").sort_index())
        c.by_year(axes, quantity, c.label(full_name(region), 36))
    canvas.legend()
    return canvas


def spawn_by_type(results: RunResults) -> Figure | None:
    """Draw each region's spawn index, split by type of survey, with its intervals."""
    totals, intervals = results["spawn_by_year"], results["spawn_intervals"]
    if totals.empty:
        return None
    intervals = intervals[intervals.scale == "year"].dropna(subset=["lower_t", "upper_t"])

    def draw(axes: Axes, own: pd.DataFrame) -> None:
        c.stack(axes, own[list(SURVEY_TYPES)].rename(columns=SURVEY_TYPES) / KT, TYPE_COLOURS)
        limits = intervals[intervals.region == own.region.iloc[0]]
        if len(limits):
            name = f"{text.rate(limits.confidence.iloc[0])} interval"
            axes.vlines(
                limits.year, limits.lower_t / KT, limits.upper_t / KT, color=c.INK, lw=0.6, label=name
            )

    index = "synthetic spawn index" if results.synthetic else "spawn index"
    note = " Intervals are from a bootstrap of dive transects and quadrats alone."
    return _by_region(totals, INDEX_AXIS, draw).finish(
        "spawn-index",
        "Spawn index by type of survey",
        caption=f"The spawn index of each region and year.{note if len(intervals) else ''}",
        alt=f"Stacked bars of the {index} by year and type of survey, "
        f"for {text.count_of(totals.region.nunique(), 'region')}.",
        synthetic=results.synthetic,
    )


def spawn_as_given(results: RunResults) -> Figure | None:
    """Draw a spawn index that was given as yearly totals, coloured by the era of its survey."""
    index, dive_from = results["index"], {each.code: each.fit.dive_from_year for each in results.regions}
    index = index[index.region.isin(results.config.regions)]
    if index.empty:
        return None
    start = text.extent(pd.Series(dive_from), text.year)
    eras = {f"Surface era, before {start}": c.ORANGE, f"Dive era, from {start}": c.SKY}

    def draw(axes: Axes, own: pd.DataFrame) -> None:
        values, dived = own.spawn_index_t / KT, own.index >= own.region.map(dive_from)
        c.stack(axes, pd.concat([values[~dived], values[dived]], axis=1, keys=list(eras)), eras)

    return _by_region(index, INDEX_AXIS, draw).finish(
        "spawn-index",
        "Spawn index",
        caption="The spawn index as given, in the surface and dive eras that the model assumes.",
        alt=f"Bars of the spawn index by year, for {text.count_of(index.region.nunique(), 'region')}.",
    )


def minor_stocks(results: RunResults) -> Figure | None:
    """Draw each minor stock's spawn and catch by season."""
    stocks, colours = results["minor_stocks"], {"Spawn index": c.SKY, "Catch": c.RED}
    if stocks.empty:
        return None
    stocks = stocks.rename(columns={"spawn_total_t": "Spawn index", "catch_total_t": "Catch"})
    canvas = _by_region(
        stocks, "Stock (1,000 t)", lambda axes, own: c.stack(axes, own[[*colours]] / KT, colours)
    )
    return canvas.finish(
        "minor-stocks",
        "Minor stocks",
        caption="Each season's spawn and catch. A season with no survey shows its catch alone.",
        alt="Stacked bars of spawn and catch by year in "
        f"{text.listed(map(full_name, stocks.region.unique()))}.",
        synthetic=results.synthetic,
    )


def trawl(results: RunResults) -> Figure | None:
    """Draw the trawl survey's past forecasts of the share of recruits, beside what followed."""
    rows = pd.concat([results["trawl_retrospective"], results["trawl_forecast"]])
    rows = rows[rows.in_use.astype(bool)].dropna(subset="prop_recruits")
    if rows.empty:
        return None

    def draw(axes: Axes, own: pd.DataFrame) -> None:
        limits = 100 * own.prop_lower_95, 100 * own.prop_upper_95
        axes.vlines(own.index, *limits, color=c.SKY, linewidth=2.5, label="95% prediction limits")
        axes.plot(100 * own.prop_recruits, "o", color=c.BLUE, label="Forecast")
        axes.plot(100 * own.observed_prop_recruits, "x", color=c.INK, markersize=5, label="Observed")
        axes.set(ylim=(0, 100), xlim=(own.index.min() - 0.7, own.index.max() + 0.7))

    return _by_region(rows, "Recruits in the run (%)", draw).finish(
        "trawl-forecast",
        "Trawl forecasts of the share of recruits",
        caption="Each spring's forecast uses only the summers before it, with the calibration in use. The "
        "limits are those of the regression alone.",
        alt="Forecast and observed shares of recruits by year, with prediction limits.",
    )


def beside_printed(results: RunResults) -> Figure | None:
    """Draw our spawning biomass beside that of the printed 2003 assessment."""
    series = results["published_series"].dropna(subset="spawning_biomass_t")
    if series.empty:
        return None

    def draw(axes: Axes, own: pd.DataFrame) -> None:
        axes.plot(own.spawning_biomass_t / KT, color=c.BLUE, label="This run")
        axes.plot(own.printed_spawning_biomass_t / KT, "--", color=c.RED, linewidth=1, label="Printed")

    return _by_region(series, "Biomass (1,000 t)", draw).finish(
        "published",
        "Spawning biomass, ours and printed",
        caption="Spawning biomass from the base fits, and from Appendix 2 of Schweigert (2004).",
        alt="Line charts of our spawning biomass and the printed series, by year and region.",
    )
