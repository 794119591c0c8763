"""Stock and recruitment, natural mortality by age, and the Cutoffs."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from herring.config.plan import BASE
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region

RICKER_LINES = {"all": ("-", "Ricker curve"), "without_chosen": ("--", "Without the excluded ones")}
LARGEST_NAMED = 3
SHOWN_M = (-2.0, 3.0)
"""Estimates beyond these would flatten the curves."""
BOOTSTRAP_CAUTION = (
    "The bootstrap's interval covers only the sampling of recruitment. It takes the base fit's M, "
    "availability and weights as known, and so is too narrow."
)


def stock_recruit(region: Region) -> Figure | None:
    pairs = region["stock_recruit"]
    if pairs.empty:
        return None
    canvas = Canvas(row_in=2.2)
    axes = canvas.axes[0]
    for excluded, own in pairs.groupby("excluded"):
        marker, colour, name = (
            ("s", c.ORANGE, "Excluded year-class") if excluded else ("o", c.BLUE, "Year-class")
        )
        axes.plot(own.spawning_biomass_t / KT, own.recruitment_t / KT, marker, color=colour, label=name)
    for row in pairs.nlargest(LARGEST_NAMED, "recruitment_t").itertuples():
        c.name_point(axes, str(row.year_class), row.spawning_biomass_t / KT, row.recruitment_t / KT)
    spawners = np.linspace(0, pairs.spawning_biomass_t.max() / KT, 100)
    for fit in region["ricker"].dropna(subset="a").itertuples():
        line, name = RICKER_LINES[fit.fit]
        axes.plot(
            spawners, fit.a * spawners * np.exp(-fit.b_per_kt * spawners), line, color=c.INK, label=name
        )
    axes.set(xlabel="Spawning biomass (1,000 t)", ylabel="Recruitment at 3+ (1,000 t)")
    axes.set(xlim=(0, 1.08 * spawners[-1]), ylim=(0, None))
    canvas.legend()
    return canvas.finish(
        "stock-recruit",
        "stock and recruitment",
        caption="Each year-class's biomass at 3+ against the spawning biomass that produced it, four years "
        "earlier. Both are estimates of the base fit. The largest year-classes are named.",
        alt=f"Scatter plot of recruitment against spawning biomass for {len(pairs)} year-classes.",
        region=region,
    )


def mortality(region: Region) -> Figure | None:
    estimates, curves = region["mortality"], region.results["mortality_by_age"]
    estimates = estimates[estimates.in_window.astype(bool)]
    if estimates.empty:
        return None
    canvas = Canvas(row_in=2.4)
    axes = canvas.axes[0]
    _draw_mortality(axes, estimates, curves[curves.stock == region.code])
    if (base := region.under(BASE)).fit.converged:
        model = base["at_age"].groupby("age").natural_mortality.first()
        # An age in years is one more than the assessment's age class.
        ages = np.arange(estimates.age.min(), estimates.age.max() + 1)
        axes.plot(ages, model[ages - 1], color=c.GREEN, linewidth=2, label="The base fit's M")
    low, high = axes.get_ylim()
    axes.set_ylim(max(low, SHOWN_M[0]), min(high, SHOWN_M[1]))
    hidden = (~estimates.natural_mortality.between(*SHOWN_M)).sum()
    canvas.legend(3)
    return canvas.finish(
        "mortality",
        "natural mortality by age",
        caption=f"M of each cohort in each year of {text.extent(estimates.year, text.year)}, from age "
        "samples, catch and the spawn index, without the model. The regression drops negative estimates "
        f"({estimates.negative.sum()} of {len(estimates)} here), which raises it."
        + (f" Off the scale: {text.counted(hidden, 'estimate')}." if hidden else ""),
        alt=f"Scatter plot of {len(estimates)} estimates of natural mortality by age, with fitted curves.",
        region=region,
        synthetic=region.results.synthetic,
    )


def _draw_mortality(axes: Axes, estimates: pd.DataFrame, curve: pd.DataFrame) -> None:
    years = estimates.year.astype(float)
    shift = 0.4 * (years - years.mean()) / max(years.max() - years.min(), 1)
    for negative, own in estimates.groupby("negative"):
        marker, colour, name = ("x", c.GREY, "Negative, dropped") if negative else ("o", c.SKY, "Estimate")
        axes.plot(own.age + shift[own.index], own.natural_mortality, marker, color=colour, ms=2.5, label=name)
    for column, line, colour, name in (
        ("fitted", "-", c.INK, "Regression"),
        ("fitted_with_negatives", "--", c.INK, "With negatives kept"),
        ("printed", ":", c.RED, "Tanasichuk (1999)"),
    ):
        if curve[column].notna().any():
            axes.plot(curve.age, curve[column], line, color=colour, label=name)
    c.zero_line(axes)
    ages = sorted(estimates.age.unique())
    axes.set_xticks(ages, [f"{age} ({text.age_class(age - 1)})" for age in ages])
    axes.set(xlabel="Age in years (age class)", ylabel="M (per year)")


def cutoffs(bootstrap: pd.DataFrame) -> Figure | None:
    if bootstrap.cutoff_t.isna().all():
        return None
    canvas = Canvas(row_in=0.6 + 0.25 * len(bootstrap))
    axes, rows = canvas.axes[0], np.arange(len(bootstrap))
    ends = bootstrap.cutoff_lower_95_t / KT, bootstrap.cutoff_upper_95_t / KT
    axes.hlines(rows, *ends, color=c.SKY, linewidth=4, label="95% interval")
    axes.plot(bootstrap.cutoff_t / KT, rows, "o", color=c.BLUE, markersize=5, label="From the bootstrap")
    axes.plot(bootstrap.cutoff_in_force_t / KT, rows, "|", color=c.RED, ms=12, mew=2, label="In force")
    axes.set_yticks(rows, map(c.label, bootstrap.region))
    axes.set(xlabel="Cutoff (1,000 t)", xlim=(0, None), ylim=(len(rows) - 0.5, -0.5))
    canvas.legend()
    return canvas.finish(
        "cutoffs",
        "Cutoffs from the recruitment bootstrap, and those in force",
        caption=f"Each region's Cutoff as the bootstrap estimates it. {BOOTSTRAP_CAUTION}",
        alt="Dot plot of each region's estimated Cutoff with its interval, beside the Cutoff in force.",
    )
