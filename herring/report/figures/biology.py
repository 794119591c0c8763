"""Figures of stock and recruitment, and of natural mortality by age."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from herring.config.plan import BASE
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region, RunResults

RICKER_LINES = {"all": ("-", "Ricker curve"), "without_chosen": ("--", "Without the excluded ones")}
SHOWN_M = (-2.0, 3.0)
"""The limits of the axis of M. Estimates beyond them would flatten the curves."""
MOST_GROWING = 0.1
"""A cohort cannot grow. Samples in which more than this share seem to are no basis for M."""


def _panels(regions: list[Region]) -> Canvas:
    return Canvas(len(regions), 3 if len(regions) > 4 else 2, row_in=1.55 if len(regions) > 2 else 2.0)


def stock_recruit(results: RunResults) -> Figure | None:
    """Draw each region's recruitment against the spawners that produced it, with the Ricker curves."""
    regions = [region.under(BASE) for region in results.regions if len(region["stock_recruit"])]
    if not regions:
        return None
    canvas = _panels(regions)
    for axes, region in zip(canvas.axes, regions, strict=True):
        _draw_recruitment(axes, region)
    canvas.legend()
    return canvas.finish(
        "stock-recruit",
        "Stock and recruitment",
        caption="Each year-class's biomass at 3+ against the spawning biomass that produced it, both from "
        "the base fit. The largest year-class is named.",
        alt="Scatter plots of recruitment against spawning biomass in "
        f"{text.listed(region.name for region in regions)}.",
    )


def _draw_recruitment(axes: Axes, region: Region) -> None:
    pairs = region["stock_recruit"]
    for excluded, own in pairs.groupby("excluded"):
        marker, colour, name = (
            ("s", c.ORANGE, "Excluded year-class") if excluded else ("o", c.BLUE, "Year-class")
        )
        points = own.spawning_biomass_t / KT, own.recruitment_t / KT
        axes.plot(*points, marker, color=colour, markersize=2.5, label=name)
    for row in pairs.nlargest(1, "recruitment_t").itertuples():
        c.name_point(axes, str(row.year_class), row.spawning_biomass_t / KT, row.recruitment_t / KT)
    spawners = np.linspace(0, pairs.spawning_biomass_t.max() / KT, 100)
    for fit in region["ricker"].dropna(subset="a").itertuples():
        line, name = RICKER_LINES[fit.fit]
        axes.plot(
            spawners, fit.a * spawners * np.exp(-fit.b_per_kt * spawners), line, color=c.INK, label=name
        )
    axes.set(title=c.heading(region), xlabel="Spawning biomass (1,000 t)", ylabel="Recruits (1,000 t)")
    axes.set(xlim=(0, 1.08 * spawners[-1]), ylim=(0, 1.1 * axes.get_ylim()[1]))


def share_growing(results: RunResults) -> pd.Series:
    """Return, by region, the share of cohorts that seem to grow in the ages and years used to estimate M."""
    estimates = results["mortality"]
    estimates = estimates.loc[estimates.in_window.astype(bool), ["region", "year", "age"]]
    steps = estimates.merge(results["apparent_survival"])
    return (steps.apparent_survival > 1).groupby(steps.region, sort=False).mean()


def mortality(results: RunResults) -> Figure | None:
    """Draw the estimates of M that come from the samples alone, by age, beside the base fit's M."""
    growing, curves = share_growing(results), results["mortality_by_age"]
    regions = [region.under(BASE) for region in results.regions if region.code in growing]
    if not regions:
        return None
    estimates = results["mortality"][results["mortality"].in_window.astype(bool)]
    canvas = _panels(regions)
    for axes, region in zip(canvas.axes, regions, strict=True):
        own = estimates[estimates.region == region.code]
        _draw_mortality(axes, own, curves[curves.stock == region.code])
        if region.fit.converged:
            model = region["at_age"].groupby("age").natural_mortality.first()
            # An age in years is one more than the assessment's age class.
            ages = np.arange(own.age.min(), own.age.max() + 1)
            axes.plot(ages, model[ages - 1], color=c.GREEN, linewidth=1.6, label="The base fit's M")
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, SHOWN_M[0]), min(high, SHOWN_M[1]))
        unusable = growing[region.code] > MOST_GROWING
        axes.set_title(c.label(f"{region.name}: unusable" if unusable else region.name, 36))
    hidden = (~estimates.natural_mortality.between(*SHOWN_M)).sum()
    canvas.legend(6)
    return canvas.finish(
        "mortality",
        "Natural mortality by age, from samples",
        caption=f"M of each cohort in each year of {text.extent(estimates.year, text.year)}, from age "
        "samples, catch and the spawn index, without the model."
        + (f" Off the scale: {text.count_of(hidden, 'estimate')}." if hidden else ""),
        alt=f"Scatter plots of {len(estimates)} estimates of natural mortality by age, with fitted curves.",
        synthetic=results.synthetic,
    )


def _draw_mortality(axes: Axes, estimates: pd.DataFrame, curve: pd.DataFrame) -> None:
    years = estimates.year.astype(float)
    shift = 0.4 * (years - years.mean()) / max(years.max() - years.min(), 1)
    for negative, own in estimates.groupby("negative"):
        marker, colour, name = ("x", c.GREY, "Negative, dropped") if negative else ("o", c.SKY, "Estimate")
        axes.plot(own.age + shift[own.index], own.natural_mortality, marker, color=colour, ms=2, label=name)
    for column, line, colour, name in (
        ("fitted", "-", c.INK, "Regression"),
        ("fitted_with_negatives", "--", c.INK, "With negatives kept"),
        ("printed", ":", c.RED, "Tanasichuk (1999)"),
    ):
        if curve[column].notna().any():
            axes.plot(curve.age, curve[column], line, color=colour, label=name)
    c.zero_line(axes)
    axes.set(xticks=sorted(estimates.age.unique()), xlabel="Age in years", ylabel="M (per year)")
