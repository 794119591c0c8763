"""Draw the closed-loop test's catch against risk, and its simulated futures."""

from collections.abc import Iterator
from itertools import cycle, product

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from herring.config.plan import slug
from herring.config.regions import full_name
from herring.evaluation.tables import Knowledge
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import RunResults

RULE_COLOURS = (c.GREY, c.RED, c.BLUE, c.GREEN, c.ORANGE, c.PURPLE, c.SKY, c.INK)
MARKERS = {"recent": "o", "returning": "s", "depensatory": "^"}
LINES = {"recent": "-", "returning": "--", "depensatory": ":"}
RULES_ACROSS = 4


def catch_against_risk(results: RunResults) -> Figure:
    """Draw each rule's mean catch against its share of years below the limit, in a panel for each stock."""
    rows, settings = results["evaluation"], results.config.evaluation
    regions, highest = rows.region.unique(), 1 - settings.lowest_p_above_limit
    canvas = Canvas(len(regions), 2, row_in=2.0 if len(regions) > 2 else 2.5)
    for axes, region in zip(canvas.axes, regions, strict=True):
        # Each stock has its own rules. Once the colours run out, they are used again with hollow marks.
        tested = rows.rule[rows.region == region].unique()
        looks = dict(zip(tested, cycle(product((None, "white"), RULE_COLOURS))))
        marks = [Line2D([], [], marker="D", ls="", color=colour, mfc=face) for face, colour in looks.values()]
        names = [f"“{c.label(name, 24)}”" for name in tested]
        axes.legend(marks, names, loc="upper left", bbox_to_anchor=(1, 1), fontsize=6, handlelength=1)
        for model in settings.operating_models:
            axes.plot([], [], MARKERS[model], color=c.INK, mfc="none", ms=4.5, label=f"{model} M")
        for _, row in rows[rows.region == region].iterrows():
            face, colour = looks[row.rule]
            x, y = 1 - row.p_above_limit, row.mean_catch_t / KT
            errors = {"xerr": 2 * row.p_above_limit_se, "yerr": 2 * row.mean_catch_t_se / KT}
            axes.errorbar(x, y, fmt="none", ecolor=colour, elinewidth=0.6, alpha=0.6, **errors)
            axes.plot(x, y, MARKERS[row.operating_model], color=colour, mfc=face, ms=4.5, clip_on=False)
        right = min(1.0, max(axes.get_xlim()[1], highest + 0.1))
        axes.axvspan(highest, 1, color=c.RED, alpha=0.1, lw=0, zorder=0, label="Fails the objective")
        axes.set(xlim=(0, right), title=c.label(full_name(region), 30))
        axes.set(xlabel="Share of years below the limit", ylabel="Mean catch (1,000 t a year)")
        axes.set_ylim(0, None if rows.mean_catch_t[rows.region == region].any() else 1)
    canvas.legend()
    return canvas.finish(
        "catch-against-risk",
        "Catch against risk in simulated stocks",
        caption="Colours are rules and shapes are operating models. Up and to the left is better. The bars "
        "reach two Monte Carlo standard errors each way.",
        alt=f"Scatter charts of each rule's mean catch against its risk in {text.listed(regions)}.",
    )


def futures(results: RunResults) -> Iterator[Figure]:
    """Draw each stock's simulated biomass and catch over time, for a few rules in each figure."""
    quantiles, samples = (
        rows[rows.knowledge == Knowledge.ASSESSED]
        for rows in (results["evaluation_quantiles"], results["evaluation_samples"])
    )
    models = list(results.config.evaluation.operating_models)
    names = {str(region): list(own.rule.unique()) for region, own in quantiles.groupby("region", sort=False)}
    starts = [(region, first) for region in names for first in range(0, len(names[region]), RULES_ACROSS)]
    for region, first in starts:
        shown, own = names[region][first : first + RULES_ACROSS], quantiles[quantiles.region == region]
        canvas = Canvas(len(shown) * (len(models) + 1), len(shown), row_in=1.15 if models[1:] else 1.6)
        for axes, (model, name) in zip(canvas.axes, product(models, shown), strict=False):
            years = own[(own.operating_model == model) & (own.rule == name)]
            _draw_biomass(axes, years, samples.merge(years[["region", "operating_model", "rule", "year"]]))
            title = c.label(name, 22) if model == models[0] else ""
            c.by_year(axes, f"{model} M\nBiomass (1,000 t)", title)
        for axes, name in zip(canvas.axes[-len(shown) :], shown, strict=True):
            _draw_catch(axes, own[own.rule == name])
        for alike in (canvas.axes[: -len(shown)], canvas.axes[-len(shown) :]):
            top = max(axes.get_ylim()[1] for axes in alike)
            for axes in alike:
                axes.set_ylim(0, top)
        start, end = own.year.min(), own.year.max()
        for axes in canvas.axes:  # A narrow panel of few years would get only one.
            axes.set_xticks(sorted({start, (start + end) // 2, end}))
        canvas.legend(5)
        yield canvas.finish(
            f"{slug(region)}-futures-{first // RULES_ACROSS + 1}",
            f"{full_name(region)}: simulated spawning biomass and catch",
            caption="True spawning biomass under each rule (columns) and operating model (rows), with the "
            "catch below. The sample futures have the same random draws in every panel. Each replicate is "
            "judged against its own limit, and the line is their median.",
            alt=f"Line charts of simulated biomass and catch in {region} under {text.listed(shown)}.",
        )


def _draw_biomass(axes: Axes, years: pd.DataFrame, samples: pd.DataFrame) -> None:
    for low, high, alpha, name in (("05", "95", 0.25, "Middle 90%"), ("25", "75", 0.55, "Middle 50%")):
        band = years[f"biomass_q{low}_t"] / KT, years[f"biomass_q{high}_t"] / KT
        axes.fill_between(years.year, *band, color=c.SKY, alpha=alpha, lw=0, label=name)
    axes.plot(years.year, years.biomass_q50_t / KT, color=c.BLUE, zorder=3, label="Median")
    for _, own in samples.groupby("replicate"):
        axes.plot(own.year, own.spawning_biomass_t / KT, color=c.GREY, lw=0.5, label="Sample future")
    axes.plot(years.year, years.limit_t / KT, "--", color=c.RED, lw=1, zorder=4, label="Limit")


def _draw_catch(axes: Axes, rows: pd.DataFrame) -> None:
    for model, years in rows.groupby("operating_model", sort=False):
        band = years.catch_q05_t / KT, years.catch_q95_t / KT
        axes.fill_between(years.year, *band, color=c.ORANGE, alpha=0.15, lw=0, label="Catch, middle 90%")
        name = f"Median catch, {model}"
        axes.plot(years.year, years.catch_q50_t / KT, LINES[str(model)], color=c.INK, lw=0.9, label=name)
    c.by_year(axes, "Catch (1,000 t)")
    # Matplotlib would give a closed fishery an axis that outgrows a small catch beside it.
    axes.set_ylim(top=1.05 * max(rows.catch_q95_t.max(), 1.0) / KT)
    if not rows.catch_q95_t.any():
        axes.set_yticks([0])
