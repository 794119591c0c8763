"""How well the model that sets the advice fits its data, and whether it finds the same answer again."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from herring.diagnostics.tables import HIGHEST_BIAS, Diagnostic
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region
from herring.stock.tables import FISHERIES

BUBBLE_AREA = 7.0
"""Square points for a residual of 1, unless the largest would then exceed LARGEST_BUBBLE."""
LARGEST_BUBBLE = 190.0
SELF_TESTED = {"natural_mortality_error": "M", "q_error": "q", "current_biomass_error": "Current\nbiomass"}


def _all_years(axes: Axes, region: Region) -> None:
    axes.set_xlim(region.series.year.min() - 1.5, region.series.year.max() + 1.5)


def residuals(region: Region) -> Figure | None:
    tests, rows = region["runs_tests"], region["residuals"]
    if tests.empty:
        return None
    canvas = Canvas(len(tests), 2, row_in=1.55)
    for axes, test in zip(canvas.axes, tests.itertuples(), strict=True):
        own, is_index = rows[rows.series == test.series], test.series == "index"
        for sd, years in own.year.groupby((own.residual / own.standardised).round(6)):
            span = years.min() - 0.5, years.max() + 0.5
            axes.fill_between(span, -2 * sd, 2 * sd, color=c.PALE, lw=0, zorder=0, label="±2 SD assumed")
        axes.vlines(own.year, 0, own.residual, color=c.BLUE, linewidth=0.8)
        axes.plot(own.year, own.residual, "o", color=c.BLUE, markersize=2.5)
        c.zero_line(axes)
        name = "Spawn index" if is_index else f"{test.series.capitalize()} catch"
        runs = (
            "too few for a runs test"
            if pd.isna(test.p_value)
            else f"runs test p {text.p_value(test.p_value)}"
        )
        c.by_year(axes, "ln(obs. / pred.)", f"{name}: {runs}", from_zero=False)
        _all_years(axes, region)
    canvas.legend()
    return canvas.finish(
        "residuals",
        "index and catch residuals",
        caption="Each residual is ln(observed / predicted): above zero, the model is too low. A small p "
        "means that residuals of one sign come in longer runs than chance would give.",
        alt=f"Residuals by year for {text.listed(tests.series)}, from "
        f"{text.extent(rows.residual, text.fixed)}.",
        region=region,
        synthetic=region.results.synthetic,
    )


def age_residuals(region: Region) -> Figure | None:
    rows, samples = region["age_residuals"].astype({"year": int, "age": int}), region["age_lack_of_fit"]
    if rows.empty:
        return None
    fisheries = [name for name in FISHERIES if (rows.fishery == name).any()]
    canvas = Canvas(len(fisheries) + 1, row_in=1.4)
    largest, ages = rows.residual.abs().max(), range(1, rows.age.max() + 1)
    area = min(BUBBLE_AREA, LARGEST_BUBBLE / largest)
    names = [*map(text.age_class, ages[:-1]), f"{ages[-1]}++"]
    more: dict[str, Any] = {"facecolors": c.BLUE, "edgecolors": "white", "alpha": 0.75, "linewidths": 0.3}
    fewer: dict[str, Any] = {"facecolors": "none", "edgecolors": c.RED, "linewidths": 0.8}
    *panels, lack = canvas.axes
    for axes, fishery in zip(panels, fisheries, strict=True):
        marker = "so^"[FISHERIES.index(fishery)]
        own, name = rows[rows.fishery == fishery], fishery.capitalize()
        for side, style in ((own[own.residual > 0], more), (own[own.residual <= 0], fewer)):
            axes.scatter(side.year, side.age, area * side.residual.abs(), **style)
        c.by_year(axes, "Age", name)
        axes.set(xlabel="", ylim=(0.2, ages[-1] + 0.8))
        axes.set_yticks(ages, names)
        _all_years(axes, region)
        own = samples[samples.fishery == fishery]
        lack.plot(own.year, own.lack_of_fit, marker, color=c.FISHERY_COLOURS[name], markersize=3, label=name)
    for size, style, name in ((2, more, "Z = +2"), (10, more, "Z = +10"), (10, fewer, "Z = −10")):
        panels[0].scatter([], [], area * size, label=name, **style)
    expected = samples.degrees_of_freedom.max() / 2
    lack.axhline(expected, color=c.INK, linestyle="--", linewidth=0.8, label="V expected")
    c.by_year(lack, "V (no unit)", "Lack of fit of each sample")
    _all_years(lack, region)
    canvas.legend(7)
    worst = samples.loc[samples.lack_of_fit.idxmax()]
    return canvas.finish(
        "age-residuals",
        "age residuals",
        caption="A bubble's area is the standardised residual Z. Filled bubbles are more fish than "
        "predicted, and open ones fewer. Random samples of the sizes assumed would have V near "
        f"{expected:g}. The median here is {text.significant(samples.lack_of_fit.median())}, and the "
        f"largest is {text.significant(worst.lack_of_fit)} ({worst.fishery}, {worst.year}).",
        alt=f"Bubble plots of age residuals by year and fishery, the largest being {text.fixed(largest, 1)} "
        "in size, above a chart of each sample's lack of fit.",
        region=region,
    )


def refits(region: Region) -> Figure | None:
    if not region.fit.converged:
        return None
    canvas = Canvas(3, 3, row_in=2.0)
    captions = [
        draw(axes, region) for axes, draw in zip(canvas.axes, (_jitter, _self_test, _hindcast), strict=True)
    ]
    canvas.legend(5)
    return canvas.finish(
        "refits",
        "jitter, self-test and hindcast",
        caption=" ".join(filter(None, captions)) or "No refits were made.",
        alt="Charts of the objective from each jittered start, of the errors of fits to synthetic data, "
        "and of each peel's prediction of the next spawn index.",
        region=region,
        synthetic=region.results.synthetic,
    )


def _jitter(axes: Axes, region: Region) -> str:
    starts = region["jitter"].astype({"start": int})
    if starts.empty:
        c.nothing(axes, "Not run", "Jitter")
        return ""
    done = starts[starts.converged]
    axes.plot(done.start, done.change, "o", color=c.BLUE)
    c.zero_line(axes)
    reach = 1.1 * np.abs([1, *done.change]).max()
    axes.set(title="Jitter", xlabel="Start (number)", ylabel="Change in the objective")
    axes.set(xlim=(0, len(starts) + 1), ylim=(-reach, reach))
    axes.locator_params(axis="x", integer=True)
    return (
        f"Left: {starts.reached_best.sum()} of {text.counted(len(starts), 'jittered start')} reached the "
        f"best optimum, and {len(starts) - len(done)} did not converge."
    )


def _self_test(axes: Axes, region: Region) -> str:
    title, replicates = "Self-test on synthetic data", region["self_test"]
    errors = replicates.loc[replicates.converged, list(SELF_TESTED)]
    if errors.empty:
        c.nothing(axes, "No converged replicate" if len(replicates) else "Not run", title)
        return ""
    axes.axhspan(-100 * HIGHEST_BIAS, 100 * HIGHEST_BIAS, color=c.PALE, linewidth=0, zorder=0)
    for place, column in enumerate(SELF_TESTED):
        axes.plot(place + np.linspace(-0.2, 0.2, len(errors)), 100 * errors[column], ".", color=c.SKY)
        axes.hlines(100 * errors[column].median(), place - 0.3, place + 0.3, color=c.INK, zorder=3)
    c.zero_line(axes)
    axes.set_xticks(range(len(SELF_TESTED)), SELF_TESTED.values())
    axes.set(title=title, ylabel="Error (% of the truth)")
    medians = [
        "none (not estimated)" if np.isnan(error) else f"{text.fixed(100 * error, 1, signed=True)}%"
        for error in errors.median()
    ]
    return (
        f"Middle: {len(errors)} of {text.counted(len(replicates), 'fit')} to data simulated from this "
        f"fit converged. Their median errors in M, q and current biomass are {text.listed(medians)}; a "
        "median in the grey band passes."
    )


def _hindcast(axes: Axes, region: Region) -> str:
    rows = region["hindcast"].astype({"year": int}).sort_values("year")
    if rows.predicted_t.isna().all():
        c.nothing(axes, "No converged peel", "Hindcast")
        return ""
    axes.plot(rows.year, rows.observed_t / KT, "o-", color=c.INK, linewidth=0.8, label="Index observed")
    axes.plot(rows.year, rows.predicted_t / KT, "D", color=c.ORANGE, label="Index predicted a year before")
    c.by_year(axes, "Spawn index (1,000 t)", "Hindcast")
    axes.set(xlim=(rows.year.min() - 0.7, rows.year.max() + 0.7), ylim=(0, 1.08 * axes.get_ylim()[1]))
    mase = region.check(Diagnostic.MASE)
    skill = "" if pd.isna(mase) else f" MASE is {mase:.2f}; under 1, it beats repeating the last survey."
    return f"Right: each peel's prediction of the next index.{skill}"
