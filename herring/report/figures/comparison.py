"""Draw two runs' biomass in one picture."""

import math
from typing import Any

import pandas as pd

from herring.config.plan import slug
from herring.config.regions import full_name
from herring.report import text
from herring.report.comparison.runs import StoredRun
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure

RECENT_YEARS = 10


def biomass(old: StoredRun, new: StoredRun, region: str) -> Figure | None:
    """Draw a region's spawning biomass and forecast in both runs. Return None if neither has a fit."""
    looks = {"Old": (old, c.ORANGE, "--", 3.0), "New": (new, c.BLUE, "-", 2.5)}
    series = {name: run.series(region).spawning_biomass_t / KT for name, (run, *_) in looks.items()}
    drawn = {name: each for name, each in series.items() if len(each)}
    if not drawn:
        return None
    recent = min(each.index.max() for each in drawn.values()) - RECENT_YEARS
    canvas = Canvas(2, 2, row_in=2.0)
    for axes, after, title in zip(canvas.axes, (0, recent), ("All years", "Recent years"), strict=True):
        for name, each in drawn.items():
            run, colour, line, order = looks[name]
            axes.plot(each[each.index > after], line, color=colour, zorder=order, label=f"{name} run")
            advice = run.advice.reindex([region]).iloc[0]
            if after and pd.notna(advice.forecast_t) and advice.year > each.index.max():
                mark: dict[str, Any] = {"mfc": "none", "ms": 6} if run is old else {}
                axes.plot(
                    advice.year, advice.forecast_t / KT, "D", color=colour, label=f"{name} forecast", **mark
                )
            # A stock with no Cutoff is judged against its limit.
            line_name, column = ("Cutoff", "cutoff_t") if pd.notna(advice.cutoff_t) else ("limit", "limit_t")
            if pd.notna(advice[column]):
                levels = [own.advice[column].get(region, math.nan) for own in (old, new)]
                look: dict[str, Any] = (
                    {"color": c.GREY, "label": line_name.capitalize()}
                    if levels[0] == levels[1]
                    else {"color": colour, "label": f"{name} {line_name}"}
                )
                axes.axhline(advice[column] / KT, linestyle=":", linewidth=1, **look)
        axes.margins(y=0.1)
        c.by_year(axes, "Biomass (1,000 t)", title)
    canvas.legend(6)
    absent = "".join(
        f" The {name.lower()} run {'has no converged fit' if region in run.fits.index else 'did not fit it'}."
        for name, (run, *_) in looks.items()
        if name not in drawn
    )
    ends = (
        f"{text.tonnes(KT * each.iloc[-1])} t in {each.index[-1]} in the {name.lower()} run"
        for name, each in drawn.items()
    )
    return canvas.finish(
        f"{slug(region)}-comparison",
        f"{full_name(region)}: spawning biomass",
        caption=f"Spawning biomass, and each run's forecast for its next season.{absent}",
        alt=f"Line charts of spawning biomass in {full_name(region)}, which ends at {text.listed(ends)}.",
        synthetic=old.synthetic or new.synthetic,
    )
