"""The reconstructed stock: biomass, recruits, catch, and the schedules by age."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from herring.advice.states import AVERAGE, GOOD, POOR
from herring.config.plan import BASE
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region, RunResults

GRID_RANGE = "Range across the weight grid"
LEVEL_MARKS = {"poor": ("v", c.RED), "average": ("o", c.GREY), "good": ("^", c.BLUE)}


def _limits(region: Region, quantity: str) -> pd.DataFrame:
    errors = region["standard_errors"]
    return errors[errors.quantity == quantity].astype({"year": int})


def _across_grid(region: Region, quantity: str) -> pd.DataFrame:
    """Each year's `min` and `max` over the weight grid, if that is this model's and two fits converged."""
    years = region.grid("series").groupby("year")[quantity].agg(["min", "max", "count"])
    return years[(years["count"] > 1) & (region.scenario == BASE)]


def _grid_band(axes: Axes, region: Region) -> None:
    """Draw this last. One extreme fit may run off the top, so that it does not flatten the rest."""
    grid, top = _across_grid(region, "spawning_biomass_t") / KT, axes.get_ylim()[1]
    if len(grid):
        axes.fill_between(
            grid.index, grid["min"], grid["max"], color=c.PALE, lw=0, label=GRID_RANGE, zorder=0
        )
        axes.set_ylim(top=min(axes.get_ylim()[1], 1.3 * top))


def _draw_biomass(axes: Axes, region: Region) -> None:
    series, limits, advice = region.series, _limits(region, "spawning_biomass_t"), region.advice
    axes.plot(series.year, series.spawning_biomass_t / KT, color=c.BLUE, label="Spawning biomass")
    if len(limits):
        band = limits.lower_95 / KT, limits.upper_95 / KT
        axes.fill_between(limits.year, *band, color=c.SKY, alpha=0.7, linewidth=0, label="95% interval")
    surface = series.year < region.fit.dive_from_year
    for rows, q, face, name in (
        (series[surface], region.fit.q, "white", "Surface index ÷ q"),
        (series[~surface], 1, c.INK, "Dive index"),
    ):
        if rows.spawn_index_t.notna().any():
            index = rows.spawn_index_t / q / KT
            axes.plot(rows.year, index, "o", color=c.INK, mfc=face, mew=0.7, markersize=2.8, label=name)
    c.cutoff_line(axes, region)
    if pd.notna(advice.recruitment):
        axes.plot(advice.year, advice.forecast_t / KT, "D", color=c.ORANGE, label="Forecast, before fishing")


def overview(results: RunResults) -> Figure | None:
    regions = [region for region in results.regions if region.fit.converged]
    if not regions:
        return None
    canvas = Canvas(len(regions), 2, row_in=1.75 if len(regions) > 2 else 2.3)
    for axes, region in zip(canvas.axes, regions, strict=True):
        _draw_biomass(axes, region)
        _grid_band(axes, region)
        c.by_year(axes, "Biomass (1,000 t)", c.label(region.name, 50))
    canvas.legend()
    return canvas.finish(
        "biomass",
        "Spawning biomass, spawn index and Cutoff",
        caption=f"Spawning biomass from each converged {results.fit_name}, and next season's forecast. "
        f"{results.caution}",
        alt=f"Line charts of spawning biomass by year in {text.listed(region.name for region in regions)}.",
        synthetic=results.synthetic,
    )


def biomass(region: Region) -> Figure | None:
    series = region.series
    if series.empty:
        return None
    canvas = Canvas(row_in=2.9)
    axes = canvas.axes[0]
    _draw_biomass(axes, region)
    before = series.prefishery_biomass_t / KT
    axes.plot(series.year, before, ":", color=c.INK, linewidth=0.9, label="Pre-fishery biomass")
    _grid_band(axes, region)
    c.by_year(axes, "Biomass (1,000 t)")
    canvas.legend()
    last, spawning = series.iloc[-1], series.spawning_biomass_t
    return canvas.finish(
        "biomass",
        "biomass",
        caption="Spawning biomass, and the spawn index on the same scale. Pre-fishery biomass adds the "
        f"season's catch, and is what the Cutoff applies to. {region.results.caution}",
        alt=f"Line chart of spawning biomass by year. It ranges from {text.extent(spawning)} t, and is "
        f"{text.tonnes(last.spawning_biomass_t)} t in {last.year}.",
        region=region,
        synthetic=region.results.synthetic,
    )


def recruits(region: Region) -> Figure | None:
    series = region.series
    if series.empty:
        return None
    canvas = Canvas(row_in=2.5)
    axes, millions = canvas.axes[0], series.recruits_millions
    breaks = region["forecast_from_age_1"][["poor_below_millions", "good_above_millions"]].to_numpy()[0]
    limits = _limits(region, "recruits_millions")
    levels = millions.map(lambda each: POOR if each < breaks[0] else GOOD if each > breaks[1] else AVERAGE)
    grid = _across_grid(region, "recruits_millions")
    if len(grid):
        axes.vlines(
            grid.index, grid["min"], grid["max"], color=c.PALE, linewidth=5, label=GRID_RANGE, zorder=0
        )
    if len(limits):
        axes.vlines(limits.year, limits.lower_95, limits.upper_95, color=c.INK, lw=0.8, label="95% interval")
    for level, (marker, colour) in LEVEL_MARKS.items():
        own = levels == level
        axes.plot(
            series.year[own], millions[own], marker, color=colour, markersize=4, label=level.capitalize()
        )
    for limit in breaks:
        axes.axhline(limit, color=c.GREY, linestyle="--", linewidth=0.7, label="Thirds")
    c.by_year(axes, "Recruits at 2+ (millions, log scale)", from_zero=False)
    # The limits follow the estimates, as one barely estimated year-class can have a vast interval.
    axes.set(yscale="log", ylim=(millions.min() / 2.5, millions.max() * 2.5))
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.yaxis.set_major_formatter("{x:,g}")
    axes.minorticks_off()
    canvas.legend(6)
    poor, good = map(text.significant, breaks)
    return canvas.finish(
        "recruits",
        "recruits",
        caption="Fish of age 2+ at the start of each season. The lowest third of years (poor) has under "
        f"{poor} million, and the highest (good) over {good} million. A narrow interval is hidden by its "
        f"marker. {region.results.caution}",
        alt=f"Chart of recruits by year. The last is {text.significant(millions.iloc[-1])} million, "
        f"which is {levels.iloc[-1]}.",
        region=region,
    )


def catch(region: Region) -> Figure:
    years, series = region["weights"].year, region.series
    tonnes = region["catch"].pivot_table("catch_t", "year", "fishery", "sum").reindex(years).fillna(0)
    canvas = Canvas(2 if len(series) else 1, 2, row_in=2.0)
    c.stack(canvas.axes[0], tonnes.rename(columns=str.capitalize) / KT, c.FISHERY_COLOURS)
    c.by_year(canvas.axes[0], "Catch (1,000 t)")
    caption = "Catch by fishery."
    if len(series):
        axes, rate = canvas.axes[1], region.results.config.advice.harvest_rate
        axes.plot(
            series.year, 100 * (1 - series.spawning_biomass_t / series.prefishery_biomass_t), color=c.INK
        )
        axes.axhline(
            100 * rate, color=c.RED, linestyle="--", linewidth=1, label=f"{text.rate(rate)} harvest rate"
        )
        c.by_year(axes, "Harvest rate (%)")
        caption = "Catch by fishery (left), and as a share of pre-fishery biomass (right)."
    canvas.legend()
    return canvas.finish(
        "catch",
        "catch",
        caption=caption,
        alt="Stacked bars of catch by year and fishery. Yearly totals are "
        f"{text.extent(tonnes.sum(axis=1))} t.",
        region=region,
    )


def schedules(region: Region) -> Figure:
    at_age, weights = region["at_age"], region["weights"].set_index("year")
    ages = range(1, 10)
    colours = dict(zip(ages, colormaps["viridis"](np.linspace(0, 0.9, len(ages))), strict=True))
    canvas = Canvas(3, 3, row_in=2.0)
    shares = {"availability": "Availability", "gillnet_selectivity": "Gillnet selectivity"}
    for axes, (column, title) in zip(canvas.axes, shares.items(), strict=False):
        if at_age[column].isna().all():
            c.nothing(axes, "No gillnet catch" if len(at_age) else "No converged fit", title)
            continue
        by_age = at_age.pivot(index="age", columns="year", values=column)
        axes.plot(ages, by_age, color=c.SKY, linewidth=0.5, alpha=0.5)
        axes.plot(ages, by_age.iloc[:, -1], "--", color=c.RED, label=str(by_age.columns[-1]))
        axes.plot(ages, by_age.mean(axis=1), color=c.INK, label="Mean of years")
        axes.set(title=title, xlabel="Age", ylabel="Proportion", ylim=(0, 1.04))
        axes.set_xticks(ages[::2], map(text.age_class, ages[::2]))
    axes = canvas.axes[2]
    for age in ages:
        grams = weights[f"age_{age}"]
        axes.plot(grams, color=colours[age], linewidth=1)
        if age in (1, 3, 5, 9):
            c.name_point(axes, text.age_class(age), grams.index[-1], grams.iloc[-1])
    estimated = region.results.config.published is not None
    c.by_year(axes, "Weight (g)", "Weight at age" + (", estimated" if estimated else ""))
    canvas.legend()
    return canvas.finish(
        "at-age",
        "availability, selectivity and weight at age",
        caption="The share of each age that joins the spawning run, and its relative chance of being "
        "gillnetted, with a thin line for each year. Weights at age are an input to the model.",
        alt="Line charts of availability and gillnet selectivity by age, and of weight at each age by year.",
        region=region,
    )
