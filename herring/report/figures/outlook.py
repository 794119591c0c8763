"""Draw the closed-loop test's catch and risk against the harvest rate, and its range of future surveys."""

import pandas as pd
from matplotlib.axes import Axes

from herring.config.regions import full_name
from herring.evaluation.states import DOUBT_ERRORS
from herring.evaluation.tables import RULE_TUNING
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import RunResults


def rates(results: RunResults) -> Figure:
    """Draw each stock's risk and mean catch at each rate of the tuned rule, side by side."""
    rows, highest = results[RULE_TUNING.name], 1 - results.config.evaluation.lowest_p_above_limit
    regions = rows.region.unique()
    canvas = Canvas(2 * len(regions), 2, row_in=1.4 if len(regions) > 2 else 2.0)
    for region, risk, catch in zip(regions, canvas.axes[::2], canvas.axes[1::2], strict=True):
        own = rows[rows.region == region]
        _draw_by_rate(risk, own, 1 - own.p_above_limit, own.p_above_limit_se)
        _draw_by_rate(catch, own, own.mean_catch_t / KT, own.mean_catch_t_se / KT)
        closed = 1 - own.no_fishing_p_above_limit.iloc[0]
        risk.axhline(closed, color=c.GREY, linestyle=":", linewidth=1, label="Risk with no fishing")
        top = min(1.0, max(risk.get_ylim()[1], highest + 0.1))
        risk.axhspan(highest, 1, color=c.RED, alpha=0.1, lw=0, zorder=0, label="Fails the objective")
        risk.set(
            ylim=(0, top), ylabel="Share of years\nbelow the limit", title=c.label(full_name(region), 44)
        )
        catch.set(ylim=(0, None), ylabel="Mean catch\n(1,000 t a year)")
    canvas.legend(5)
    return canvas.finish(
        "catch-and-risk-by-rate",
        f"Risk and catch at each rate of “{rows.rule.iloc[0]}”",
        caption="The risk is that of the worst operating model, and the catch is the mean over all of them. "
        "The bands reach two Monte Carlo standard errors each way.",
        alt=f"Line charts of risk and mean catch against the harvest rate in {text.listed(regions)}.",
    )


def _draw_by_rate(axes: Axes, rows: pd.DataFrame, values: pd.Series, errors: pd.Series) -> None:
    percent, reach, best = 100 * rows.rate, DOUBT_ERRORS * errors, rows.best.astype(bool)
    axes.fill_between(percent, values - reach, values + reach, color=c.SKY, alpha=0.35, lw=0)
    axes.plot(percent, values, "o-", color=c.BLUE, label="Rate tried")
    if best.any():
        axes.plot(
            percent[best], values[best], "o", color=c.GREEN, mfc="none", ms=9, label="Highest safe rate"
        )
    axes.set(xlim=(0, 1.05 * max(percent.max(), 1)), xlabel="The rule's largest harvest rate (%)")


def envelopes(rows: pd.DataFrame) -> Figure:
    """Draw the range of future surveys, from the rows of `evaluation_envelope` for one rule in each stock."""
    regions = rows.region.unique()
    canvas = Canvas(len(regions), 3 if len(regions) > 4 else 2, row_in=1.8)
    for axes, region in zip(canvas.axes, regions, strict=True):
        own = rows[rows.region == region]
        band = own.index_lower_t / KT, own.index_upper_t / KT
        axes.fill_between(own.year, *band, color=c.SKY, alpha=0.35, lw=0, label="95% of surveys")
        axes.plot(own.year, own.index_median_t / KT, color=c.BLUE, label="Median")
        c.by_year(axes, "Spawn index (1,000 t)", c.label(full_name(region), 30))
    canvas.legend()
    return canvas.finish(
        "future-surveys",
        "Simulated future surveys under each stock's chosen rule",
        caption="The range is over all the operating models, and includes the survey's own error.",
        alt=f"Charts of the median and 95% range of future spawn indices in {text.listed(regions)}.",
    )
