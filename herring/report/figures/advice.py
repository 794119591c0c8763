"""The first page's picture: each stock's status, its harvest, and the risk of that harvest."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from herring.advice.states import LIMIT_SHARE
from herring.biology.states import Zone
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region, RunResults

BAR = 0.62
"""The height of a bar, as a share of its row."""
TICK: dict[str, Any] = {"marker": "|", "markersize": 10, "markeredgewidth": 1.4, "linestyle": "none"}


def at_a_glance(results: RunResults) -> Figure | None:
    """Draw a row for each stock with a converged fit. A panel that no stock has values for is left out."""
    regions = [region for region in results.regions if region.fit.converged]
    panels = []
    if any(pd.notna(region.status.depletion) for region in regions):
        panels.append(_status)
    elif any(region.cutoff_t for region in regions):
        panels.append(_above_cutoff)
    if any(pd.notna(region.advice.harvest_t) for region in regions):
        panels.append(_harvest)
    if any(pd.notna(region.risks.p_below_limit) for region in regions):
        panels.append(_risk)
    if not panels:
        return None
    canvas = Canvas(len(panels), len(panels), row_in=0.5 + 0.19 * max(len(regions), 2))
    for axes, draw in zip(canvas.axes, panels, strict=True):
        draw(axes, regions)
        axes.set(yticks=[], ylim=(len(regions) - 0.5, -0.5))
    canvas.axes[0].set_yticks(range(len(regions)), [c.heading(region, short=True) for region in regions])
    canvas.legend(8)
    caption = f"The harvest is the {'balanced model' if results.balanced else 'ASM'}'s."
    if _status in panels:
        caption += " Status and risk are from the balanced model. The line is a 90% interval."
    harvests = (f"{text.tonnes(region.advice.harvest_t)} t in {region.code}" for region in regions)
    return canvas.finish(
        "advice",
        "The advice at a glance",
        caption=caption,
        alt=f"Charts of each stock's status and harvest. The harvest is {text.listed(harvests)}.",
        synthetic=results.synthetic,
    )


def _status(axes: Axes, regions: list[Region]) -> None:
    right = max(1.05, 1.05 * pd.Series([region.status.depletion_upper for region in regions]).max())
    for row, status in enumerate(region.status for region in regions):
        if pd.isna(status.depletion):
            _note(axes, row, 0, "no estimate")
            continue
        zones = {Zone.CRITICAL: (0.0, LIMIT_SHARE)}
        if pd.notna(status.upper_reference_t):
            upper = max(LIMIT_SHARE, status.upper_reference_t / status.unfished_biomass_t)
            zones |= {Zone.CAUTIOUS: (LIMIT_SHARE, upper), Zone.HEALTHY: (upper, max(upper, right))}
        for zone, (low, high) in zones.items():
            colour = c.ZONE_COLOURS[zone]
            axes.barh(row, high - low, 0.84, low, color=colour, label=zone.capitalize())
        axes.hlines(row, status.depletion_lower, status.depletion_upper, color=c.INK, linewidth=1)
        axes.plot(status.depletion, row, "o", color=c.INK, markersize=4.5)
    years = text.extent(pd.Series([region.fit.last_year for region in regions]), text.year)
    axes.set(title=f"Status in {years}", xlabel="Spawning biomass ÷ unfished", xlim=(0, right))


def _above_cutoff(axes: Axes, regions: list[Region]) -> None:
    """Draw the only status that a run with no balanced model has."""
    axes.axvspan(0, 1, color=c.ZONE_COLOURS[Zone.CRITICAL], linewidth=0, label="Below the Cutoff")
    for row, region in enumerate(regions):
        if region.cutoff_t:
            axes.plot(region.fit.current_biomass_t / region.cutoff_t, row, "o", color=c.INK, markersize=4.5)
        else:
            _note(axes, row, 0, "no Cutoff")
    axes.set(title="Status in the last year", xlabel="Biomass ÷ Cutoff", xlim=(0, 1.1 * axes.get_xlim()[1]))


def _harvest(axes: Axes, regions: list[Region]) -> None:
    for row, region in enumerate(regions):
        axes.barh(row, region.advice.harvest_t / KT if region.advice.harvest_t > 0 else 0, BAR, color=c.SKY)
        axes.plot(region.last_catch_t / KT, row, color=c.INK, label="Last catch", clip_on=False, **TICK)
        if not region.balanced and pd.notna(balanced_t := region.risks.balanced_harvest_t):
            axes.plot(balanced_t / KT, row, "D", color=c.BLUE, label="Balanced model", clip_on=False)
    # The tonnes stand in a column of their own, where they cannot be taken for a marker's label.
    widest = max(axes.dataLim.xmax, 1 / KT)
    for row, harvest_t in enumerate(region.advice.harvest_t for region in regions):
        shown = (
            "no advice" if pd.isna(harvest_t) else f"{text.tonnes(harvest_t)} t" if harvest_t else "closed"
        )
        axes.text(1.42 * widest, row, shown, ha="right", va="center", fontsize=7, fontweight="bold")
    axes.set(title="Harvest next season", xlabel="1,000 t", xlim=(0, 1.48 * widest))


def _risk(axes: Axes, regions: list[Region]) -> None:
    for row, risks in enumerate(region.risks for region in regions):
        if pd.notna(risks.p_below_limit):
            axes.barh(row, 100 * risks.p_below_limit, BAR, color=c.ORANGE)
            unfished = 100 * risks.p_below_limit_unfished
            axes.plot(unfished, row, "o", color=c.INK, mfc="white", label="With no catch", clip_on=False)
            _note(axes, row, 100 * risks.p_below_limit, text.chance(risks.p_below_limit))
    axes.set(title="Risk after that harvest", xlabel="Chance below the limit (%)", xlim=(0, 100))


def _note(axes: Axes, row: int, place: float, words: str) -> None:
    axes.annotate(words, (place, row), (5, 0), textcoords="offset points", va="center", fontsize=7)
