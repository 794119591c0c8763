"""The figure of each stock's recent depletion, harvest rate and surplus production."""

import pandas as pd
from matplotlib.axes import Axes

from herring.advice.states import LIMIT_SHARE
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region, RunResults


def series(results: RunResults) -> Figure | None:
    """Draw a row of three panels for each stock that the balanced model has estimates for."""
    regions = [region for region in results.regions if len(region["stock_status"])]
    if not regions:
        return None
    canvas = Canvas(3 * len(regions), 3, row_in=0.88 if len(regions) > 2 else 1.5)
    for place, region in enumerate(regions):
        depletion, rate, surplus = panels = canvas.axes[3 * place : 3 * place + 3]
        recent, name = region["stock_status"].tail(c.RECENT_YEARS), c.label(region.code, 14)
        _draw_depletion(depletion, region, recent, f"{name}: depletion")
        _draw(rate, recent, "harvest_rate", "", 100)
        c.rate_line(rate, region)
        c.by_year(rate, "%", "Harvest rate")
        _draw(surplus, recent, "surplus_production", "_t", 1 / KT)
        c.zero_line(surplus)
        c.by_year(surplus, "1,000 t", "Surplus production", from_zero=False)
        for axes in panels:
            axes.set_xlim(recent.year.min() - 0.5, recent.year.max() + 0.5)
            axes.locator_params(axis="y", nbins=3)
    canvas.legend(5)
    return canvas.finish(
        "status",
        "Depletion, harvest rate and surplus production",
        caption="The balanced model's estimates. Depletion is spawning biomass over unfished biomass. The "
        "harvest rate is catch over catch plus spawning biomass. Surplus production is the next year's "
        "spawning biomass and catch, less this year's spawning biomass.",
        alt="Line charts by year of depletion, harvest rate and surplus production, with intervals, in "
        f"{text.listed(region.name for region in regions)}.",
        synthetic=results.synthetic,
    )


def _draw(axes: Axes, rows: pd.DataFrame, name: str, unit: str, scale: float) -> None:
    estimate, lower, upper = (scale * rows[f"{name}{end}{unit}"] for end in ("", "_lower", "_upper"))
    axes.plot(rows.year, estimate, color=c.BLUE, linewidth=1.1, label="Estimate")
    axes.fill_between(rows.year, lower, upper, color=c.SKY, alpha=0.45, linewidth=0, label="90% interval")


def _draw_depletion(axes: Axes, region: Region, rows: pd.DataFrame, title: str) -> None:
    if rows.depletion.isna().all():
        c.nothing(axes, "No unfished biomass", title)
        return
    _draw(axes, rows, "depletion", "", 1)
    shares = LIMIT_SHARE, region.status.upper_reference_t / region.status.unfished_biomass_t
    for share, (_, colour, line, name) in zip(shares, c.REFERENCE_LINES, strict=True):
        if pd.notna(share):
            axes.axhline(share, color=colour, linestyle=line, linewidth=1, label=name)
    c.by_year(axes, "Of unfished", title)
