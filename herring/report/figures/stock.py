"""Figures of the reconstructed stock: its biomass, forecasts, recruits and catch."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

from herring.advice.states import AVERAGE, GOOD, POOR
from herring.config.plan import BASE
from herring.models.tables import WEIGHTS
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region, RunResults

GRID_RANGE = "Weight grid"
LEVEL_MARKS = {"poor": ("v", c.RED), "average": ("o", c.GREY), "good": ("^", c.BLUE)}


def _limits(region: Region, quantity: str) -> pd.DataFrame:
    errors = region["standard_errors"]
    return errors[errors.quantity == quantity].astype({"year": int})


def _in_range(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows.in_range.astype(bool)]


def _grid_band(axes: Axes, region: Region, first_year: int) -> bool:
    """Shade the weight grid's range, and tell whether it runs off the top.

    It is drawn last and may run off, so that it does not flatten the rest.
    """
    rows = region.grid("series").merge(region.in_range[list(WEIGHTS)])
    years = rows[rows.year >= first_year].groupby("year").spawning_biomass_t.agg(["min", "max", "count"])
    grid, top = years[years["count"] > 1] / KT, axes.get_ylim()[1]
    if grid.empty or region.scenario != BASE:
        return False
    axes.fill_between(grid.index, grid["min"], grid["max"], color=c.PALE, lw=0, label=GRID_RANGE, zorder=0)
    axes.set_ylim(top=min(axes.get_ylim()[1], 1.3 * top))
    return grid["max"].max() > 1.3 * top


def _draw_biomass(axes: Axes, region: Region, series: pd.DataFrame) -> None:
    limits, advice = _limits(region, "spawning_biomass_t").merge(series[["year"]]), region.advice
    axes.plot(series.year, series.spawning_biomass_t / KT, color=c.BLUE, label="Spawning biomass")
    if len(limits):
        band = limits.lower_95 / KT, limits.upper_95 / KT
        axes.fill_between(limits.year, *band, color=c.SKY, alpha=0.45, linewidth=0, label="95% interval")
    c.reference_lines(axes, region)
    if pd.notna(advice.forecast_t):
        axes.plot(advice.year, advice.forecast_t / KT, "D", color=c.ORANGE, label="Forecast, with no fishing")


def _draw_index(axes: Axes, region: Region, series: pd.DataFrame) -> None:
    # Each index is divided by the q of its own era, whether that is estimated or set.
    index = series.spawn_index_t * series.spawning_biomass_t / series.predicted_index_t / KT
    surface = series.year < region.fit.dive_from_year
    for era, face, name in (
        (surface, "white", "Surface index ÷ its q"),
        (~surface, c.INK, "Dive index ÷ its q"),
    ):
        if index[era].notna().any():
            axes.plot(series.year[era], index[era], "o", color=c.INK, mfc=face, mew=0.6, ms=2.4, label=name)


def overview(results: RunResults) -> Figure | None:
    """Draw each stock's recent spawning biomass and index, with its forecast and reference points."""
    regions = [region for region in results.regions if region.fit.converged]
    if not regions:
        return None
    canvas = Canvas(len(regions), 2, row_in=1.35 if len(regions) > 2 else 2.2)
    cut = []
    for axes, region in zip(canvas.axes, regions, strict=True):
        recent = region.series.tail(c.RECENT_YEARS)
        _draw_biomass(axes, region, recent)
        _draw_index(axes, region, recent)
        if _grid_band(axes, region, recent.year.min()):
            cut.append(region.code)
        c.by_year(axes, "Biomass (1,000 t)", c.heading(region))
    canvas.legend()
    caption = f"Spawning biomass from each converged {results.fit_name}, and next season's forecast."
    if not results.balanced and results["reference_points"].limit_t.notna().any():
        caption += " The limit and upper reference are the balanced model's."
    if cut:
        caption += f" The grey band runs off the top in {text.listed(cut)}."
    return canvas.finish(
        "biomass",
        "Recent spawning biomass and spawn index",
        caption=f"{caption} Each region's appendix shows all years.",
        alt=f"Line charts of spawning biomass by year in {text.listed(region.name for region in regions)}.",
        synthetic=results.synthetic,
    )


def forecasts(results: RunResults) -> Figure | None:
    """Draw each forecast under a Cutoff rule as a multiple of its Cutoff, so that small stocks show too."""
    regions = [each for each in results.regions if each.uses_cutoff and pd.notna(each.advice.harvest_t)]
    if not regions:
        return None
    canvas = Canvas(row_in=0.55 + 0.3 * len(regions))
    axes = canvas.axes[0]
    for row, region in enumerate(regions):
        _draw_forecast(axes, region, row)
    names = [f"{c.heading(each, short=True)}, Cutoff {text.tonnes(each.cutoff_t)} t" for each in regions]
    axes.set_yticks(range(len(regions)), names)
    axes.axvline(1, color=c.RED, linestyle="--", linewidth=1, zorder=1)
    axes.set(xscale="log", xlabel="Forecast ÷ Cutoff (log scale)")
    low, high = min(axes.get_xlim()[0] / 1.05, 0.8), max(axes.get_xlim()[1] * 1.05, 1.5)
    axes.axvspan(low, 1, color=c.RED, alpha=0.13, lw=0, zorder=0, label="Closed")
    for row, rate in enumerate(each.advice.harvest_rate for each in regions):
        if 0 < rate < 1:
            width = rate / (1 - rate)
            axes.barh(row, width, 1, 1, color=c.YELLOW, alpha=0.35, zorder=0, label="Reduced harvest")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5, 7) if high / low < 100 else (1,)))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlim=(low, high), ylim=(len(regions) - 0.55, -0.75))
    canvas.legend(6)
    return canvas.finish(
        "forecasts",
        "Forecasts against the Cutoffs",
        caption="Each stock's forecast before the fishery, as a multiple of its Cutoff. Each fit is at the "
        "level of recruitment that it selects.",
        alt="Dot plot of forecast over Cutoff: "
        + text.listed(
            f"{text.fixed(each.advice.forecast_t / each.cutoff_t)} in {each.code}" for each in regions
        )
        + ".",
        synthetic=results.synthetic,
    )


def _draw_forecast(axes: Axes, region: Region, row: int) -> None:
    config, advice = region.results.config, region.advice
    grid = _in_range(region["advice_grid"]).forecast_t.dropna() / advice.cutoff_t
    if len(grid) > 1:
        axes.hlines(row, grid.min(), grid.max(), color="#bdbdbd", linewidth=5, label=GRID_RANGE)
    ratio = advice.forecast_t / advice.cutoff_t
    axes.plot(ratio, row, "D", color=c.ORANGE, mec=c.INK, mew=0.6, ms=5, zorder=4, label="Advice")
    shown = f"{text.tonnes(advice.forecast_t)} t"
    axes.annotate(shown, (ratio, row), (0, 5), textcoords="offset points", fontsize=6.5, ha="center")
    # A little below the line, so that a point near the advice is not hidden by it.
    for adjusted_t in region["advice_risks"].rho_adjusted_forecast_t.dropna():
        axes.plot(adjusted_t / advice.cutoff_t, row + 0.2, "^", color=c.INK, ms=4.5, label="Adjusted for rho")
    others, name = ([BASE], "ASM") if region.balanced else (config.balanced[:1], "Balanced model")
    scenarios = _in_range(region["advice_scenarios"])
    for forecast_t in scenarios.forecast_t[scenarios.scenario.isin(others)].dropna():
        axes.plot(forecast_t / advice.cutoff_t, row + 0.2, "o", color=c.BLUE, ms=4.5, label=name)


def summary(region: Region) -> Figure | None:
    """Draw a region's whole history: biomass, recruits, catch and harvest rate."""
    series = region.series
    if series.empty and not region["catch"].catch_t.any():
        return None
    canvas = Canvas(4 if len(series) else 1, 2, row_in=1.3)
    if len(series):
        biomass, recruits, catch, rate = canvas.axes
        _draw_biomass(biomass, region, series)
        c.by_year(biomass, "1,000 t", "Spawning biomass (log scale)", from_zero=False)
        c.log_scale(biomass, biomass.dataLim.ymin / 1.3, biomass.dataLim.ymax * 1.3)
        _draw_recruits(recruits, region)
        _draw_harvest_rate(rate, region)
    else:
        catch = canvas.axes[0]
    _draw_catch(catch, region)
    for axes in (each for each in canvas.axes if each.get_yscale() == "linear"):
        axes.locator_params(axis="y", nbins=4)
    canvas.legend(5)
    if series.empty:
        return canvas.finish(
            "stock", "catch", caption="Catch by fishery.", alt="Stacked bars of catch by year.", region=region
        )
    last = series.iloc[-1]
    thirds = " Dotted lines divide past recruitments into poor, average and good."
    return canvas.finish(
        "stock",
        f"biomass, recruits and catch{' (implausible)' if c.implausible(region.fit) else ''}",
        caption=f"The {region.results.fit_name}, with 95% intervals. The harvest rate is catch over "
        f"pre-fishery biomass.{thirds if region.has_levels else ''}",
        alt=f"Charts of biomass, recruits, catch and harvest rate by year. Spawning biomass is "
        f"{text.tonnes(last.spawning_biomass_t)} t in {last.year}.",
        region=region,
        synthetic=region.results.synthetic,
    )


def _draw_recruits(axes: Axes, region: Region) -> None:
    years, millions = region.series.year, region.series.recruits_millions
    limits = _limits(region, "recruits_millions")
    axes.vlines(limits.year, limits.lower_95, limits.upper_95, color=c.SKY, linewidth=1)
    if region.has_levels:
        breaks = region["forecast_from_age_1"][["poor_below_millions", "good_above_millions"]].to_numpy()[0]
        levels = np.select([millions < breaks[0], millions > breaks[1]], [POOR, GOOD], AVERAGE)
        for level, (marker, colour) in LEVEL_MARKS.items():
            axes.plot(years[levels == level], millions[levels == level], marker, color=colour, markersize=2.6)
        for limit in breaks:
            axes.axhline(limit, color=c.GREY, linestyle=":", linewidth=0.7)
    else:
        axes.plot(years, millions, "o", color=c.BLUE, markersize=2.6)
    c.by_year(axes, "Millions", "Recruits at 2+ (log scale)", from_zero=False)
    # The limits follow the estimates, as one barely estimated year-class can have a vast interval.
    c.log_scale(axes, millions.min() / 2.5, millions.max() * 2.5)


def _draw_catch(axes: Axes, region: Region) -> None:
    if not region["catch"].catch_t.any():
        c.nothing(axes, "No catch in any year", "Catch")
        return
    tonnes = region["catch"].pivot_table("catch_t", "year", "fishery", "sum").reindex(region["weights"].year)
    names = {fishery: c.fishery_name(region, fishery) for fishery in c.FISHERY_COLOURS}
    colours = {names[fishery]: colour for fishery, colour in c.FISHERY_COLOURS.items()}
    c.stack(axes, tonnes.fillna(0).rename(columns=names) / KT, colours)
    c.by_year(axes, "1,000 t", "Catch")


def _draw_harvest_rate(axes: Axes, region: Region) -> None:
    series = region.series
    axes.plot(series.year, 100 * (1 - series.spawning_biomass_t / series.prefishery_biomass_t), color=c.INK)
    c.rate_line(axes, region)
    c.by_year(axes, "%", "Harvest rate")
