"""Figures of how well the model that sets the advice fits its data, and of its schedules by age."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from herring.config.model import AGES
from herring.diagnostics.states import Diagnostic
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region
from herring.stock.tables import FISHERIES

WHOLE_SAMPLE_AREA = 95.0
"""The area, in square points, of a bubble that holds every fish of its sample."""
LARGE_RESIDUAL = 2
RESIDUAL_COLOURS = {0: ("#b5b5b5", "Observed"), 1: (c.SKY, "Well above fitted"), -1: (c.ORANGE, "Well below")}
AGE_COLOURS = colormaps["viridis"](np.linspace(0, 0.85, 5))
PARTLY_AVAILABLE = range(1, 6)
"""The ages whose availability is drawn. Older fish are all available."""


def _all_years(axes: Axes, region: Region) -> None:
    axes.set_xlim(region.series.year.min() - 1.5, region.series.year.max() + 1.5)


def ages(region: Region) -> Figure | None:
    """Draw a region's observed and fitted age compositions, with a row for each fishery."""
    rows = region["age_residuals"].astype({"year": int, "age": int})
    if rows.empty:
        return None
    fisheries, classes = (
        [name for name in FISHERIES if (rows.fishery == name).any()],
        range(1, rows.age.max() + 1),
    )
    names = [*map(text.age_class, classes[:-1]), f"{classes[-1]}++"]
    canvas = Canvas(2 * len(fisheries), 2, row_in=0.5 + 0.08 * len(classes), widths=(6, 1))
    for fishery, yearly, mean in zip(fisheries, canvas.axes[::2], canvas.axes[1::2], strict=True):
        own = rows[rows.fishery == fishery]
        _draw_samples(yearly, own)
        c.by_year(yearly, "Age", c.fishery_name(region, fishery))
        _all_years(yearly, region)
        shares = 100 * own.groupby("age")[["observed_share", "predicted_share"]].mean()
        mean.barh(shares.index, shares.observed_share, color=RESIDUAL_COLOURS[0][0])
        mean.plot(
            shares.predicted_share, shares.index, "o-", color=c.INK, mfc="white", lw=0.7, ms=2.5, mew=0.6
        )
        mean.set(title="Mean of years", xlabel="Share (%)", yticks=[])
        yearly.set_yticks(classes, names)
        for axes in (yearly, mean):
            axes.set_ylim(0.3, classes[-1] + 0.7)
    for colour, name in RESIDUAL_COLOURS.values():
        canvas.axes[0].plot([], [], "o", color=colour, markersize=6, label=name)
    canvas.axes[0].plot([], [], "o", color=c.INK, mfc="none", mew=0.6, markersize=6, label="Fitted")
    canvas.legend()
    large = (rows.residual.abs() > LARGE_RESIDUAL).mean()
    return canvas.finish(
        "ages",
        "observed and fitted age compositions",
        caption="A disc's area is an age's observed share of its sample, and a ring's is the fitted share. "
        f"Colour marks a residual beyond {LARGE_RESIDUAL} sd: {text.percent(large)} of them here, where "
        "chance would give about 5%.",
        alt=f"Bubbles of observed and fitted shares at age by year, for {text.listed(fisheries)} samples.",
        region=region,
    )


def _draw_samples(axes: Axes, rows: pd.DataFrame) -> None:
    sides = np.sign(rows.residual).where(rows.residual.abs() > LARGE_RESIDUAL, 0)
    colours = [RESIDUAL_COLOURS[side][0] for side in sides]
    axes.scatter(rows.year, rows.age, WHOLE_SAMPLE_AREA * rows.observed_share, colours, linewidths=0)
    rings = WHOLE_SAMPLE_AREA * rows.predicted_share
    axes.scatter(rows.year, rows.age, rings, facecolors="none", edgecolors=c.INK, linewidths=0.35)


def residuals(region: Region) -> Figure | None:
    """Draw a region's residuals, its hindcast, and its availability, selectivity and weight at age."""
    if not region.fit.converged:
        return None
    canvas, rows = Canvas(6, 3, row_in=1.25), region["residuals"]
    index, catch, hindcast, availability, selectivity, weight = canvas.axes
    _draw_residuals(index, region, rows[rows.series == "index"], "Spawn index residuals")
    _draw_residuals(catch, region, rows[rows.series != "index"], "Catch residuals")
    _draw_hindcast(hindcast, region)
    _draw_schedule(availability, region, "availability", "Availability by year")
    _draw_schedule(selectivity, region, "gillnet_selectivity", "Gillnet selectivity by year")
    estimated = region.results.config.published is not None
    grams = region["at_age"].pivot(index="year", columns="age", values="weight_g")
    for age, colour in zip(PARTLY_AVAILABLE, AGE_COLOURS, strict=True):
        weight.plot(grams[age], color=colour, linewidth=0.9)
    weight.plot(grams[AGES], color=c.INK, linewidth=0.9, label=text.age_class(AGES))
    c.by_year(weight, "Grams", "Weight at age, estimated" if estimated else "Weight at age")
    canvas.legend(7)
    return canvas.finish(
        "residuals",
        "residuals, availability and weights",
        caption="A residual is ln(observed / predicted). The grey band is the ±2 sd that the fit assumes. "
        "Availability is the share of an age that joins the spawning run.",
        alt="Charts by year of index and catch residuals, each peel's prediction of the next index, and "
        "availability, gillnet selectivity and weight at each age.",
        region=region,
        synthetic=region.results.synthetic,
    )


def _draw_residuals(axes: Axes, region: Region, rows: pd.DataFrame, title: str) -> None:
    if rows.empty:
        c.nothing(axes, "Nothing to fit", title)
        return
    for sd, years in rows.year.groupby((rows.residual / rows.standardised).round(6)):
        axes.fill_between(
            (years.min() - 0.5, years.max() + 0.5), -2 * sd, 2 * sd, color=c.PALE, lw=0, zorder=0
        )
    for series, own in rows.groupby("series", sort=False):
        colour, name = c.FISHERY_COLOURS.get(series, c.INK), c.fishery_name(region, series)
        axes.vlines(own.year, 0, own.residual, color=colour, linewidth=0.6)
        axes.plot(
            own.year, own.residual, "o", color=colour, ms=1.8, label=None if series == "index" else name
        )
    c.zero_line(axes)
    c.by_year(axes, "Residual", title, from_zero=False)
    _all_years(axes, region)


def _draw_hindcast(axes: Axes, region: Region) -> None:
    rows = region["hindcast"].astype({"year": int}).sort_values("year")
    if rows.predicted_t.isna().all():
        c.nothing(axes, "No converged peel", "Hindcast")
        return
    axes.plot(rows.year, rows.observed_t / KT, "o-", color=c.INK, lw=0.8, ms=2.5, label="Index observed")
    peels = region.trajectories[region.trajectories.scenario == region.scenario]
    plausible = rows.peel.map(peels.groupby("peel").plausible.all()).ne(False)
    for own, marker, name in (
        (plausible, "D", "Predicted a year before"),
        (~plausible, "x", "By an implausible peel"),
    ):
        if own.any():
            axes.plot(rows.year[own], rows.predicted_t[own] / KT, marker, color=c.RED, ms=3, label=name)
    mase = region.check(Diagnostic.MASE)
    c.by_year(axes, "Index (1,000 t)", "Hindcast" + ("" if pd.isna(mase) else f": MASE {mase:.2f}"))
    axes.set(xlim=(rows.year.min() - 0.7, rows.year.max() + 0.7), ylim=(0, 1.08 * axes.get_ylim()[1]))


def _draw_schedule(axes: Axes, region: Region, column: str, title: str) -> None:
    shares = region["at_age"].pivot(index="year", columns="age", values=column)
    if shares.isna().all(axis=None):
        c.nothing(axes, "No gillnet catch", title)
        return
    for age, colour in zip(PARTLY_AVAILABLE, AGE_COLOURS, strict=True):
        axes.plot(shares[age], color=colour, linewidth=0.9, label=text.age_class(age))
    c.by_year(axes, "Proportion", title)
    axes.set_ylim(top=1.04)
