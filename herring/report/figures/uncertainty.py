"""Likelihood profiles and the posterior."""

import pandas as pd
from matplotlib.axes import Axes

from herring.diagnostics.tables import RISE_95, RISE_SHOWN, UNMIXED, Sampling
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region

AXES = {
    "current_biomass_t": ("Current biomass (1,000 t)", KT),
    "forecast_from_age_1_t": ("Forecast from 1+ fish (1,000 t)", KT),
    "natural_mortality": ("M (per year)", 1),
    "q": ("q (no unit)", 1),
}
COMPONENTS = {
    "ages": (c.BLUE, "--"),
    "catch": (c.ORANGE, "-."),
    "spawn": (c.GREEN, ":"),
    "priors": (c.PURPLE, "-"),
}


def _label(axes: Axes, region: Region, quantity: str) -> None:
    """The grid's range is in words, as it is often far wider than the axis."""
    name, unit = AXES[quantity]
    row = region["uncertainty"].set_index("quantity").loc[quantity]
    spread = text.span(
        row.grid_lowest / unit, row.grid_highest / unit, text.fixed if unit == 1 else text.significant
    )
    axes.set(
        xlabel=name, title=f"Weight grid: {spread}" if pd.notna(row.grid_fits) and row.grid_fits > 1 else ""
    )
    axes.locator_params(axis="x", nbins=4)


def profiles(region: Region) -> Figure | None:
    rows = region["profiles"]
    quantities = [name for name in AXES if (rows.quantity == name).any()]
    if not quantities:
        return None
    canvas = Canvas(len(quantities), 3, row_in=2.0)
    for axes, quantity in zip(canvas.axes, quantities, strict=True):
        own = rows[rows.quantity == quantity]
        values = own.value / AXES[quantity][1]
        axes.plot(values, own.change, color=c.INK, linewidth=1.6, label="Total", zorder=3)
        axes.axhline(RISE_95, color=c.RED, linestyle="--", linewidth=0.8, label="95% limits")
        if quantity == "natural_mortality":
            for name, (colour, line) in COMPONENTS.items():
                axes.plot(values, own[f"change_{name}"], line, color=colour, label=name.capitalize())
        else:
            axes.set_ylim(min(0, own.change.min()), RISE_SHOWN)
        axes.set_ylabel("Change in the objective")
        _label(axes, region, quantity)
    canvas.legend(6)
    return canvas.finish(
        "profiles",
        "likelihood profiles",
        caption="The lowest objective with one quantity held fixed, less the fit's own. Where M is "
        "estimated its profile is split by kind of data, and lines that slope opposite ways are data in "
        f"conflict. {region.results.caution}",
        alt=f"Profile curves for {text.listed(AXES[name][0] for name in quantities)}.",
        region=region,
    )


def posterior(region: Region) -> Figure | None:
    draws, sampler = region["posterior_draws"], region["sampler"].iloc[0]
    quantities = [name for name in AXES if draws[name].nunique() > 1]
    if not quantities:
        return None
    canvas = Canvas(len(quantities), 4, row_in=1.8)
    summary = region["uncertainty"].set_index("quantity")
    for axes, quantity in zip(canvas.axes, quantities, strict=True):
        unit, row = AXES[quantity][1], summary.loc[quantity]
        share = pd.Series(100 / len(draws), draws.index)
        axes.hist(draws[quantity] / unit, 30, weights=share, histtype="stepfilled", color=c.SKY)
        axes.axvline(row.estimate / unit, color=c.INK, label="Estimate")
        for limit in (row.posterior_lower_95, row.posterior_upper_95):
            axes.axvline(
                limit / unit, color=c.BLUE, linestyle="--", linewidth=0.8, label="Posterior 95% limits"
            )
        _label(axes, region, quantity)
        axes.set(
            xlabel=AXES[quantity][0].replace(" (", "\n("), title=axes.get_title("left").replace(": ", ":\n")
        )
    canvas.axes[0].set_ylabel("Share of draws (%)")
    canvas.legend()
    return canvas.finish(
        "posterior",
        "posterior, which has not mixed" if sampler.state in UNMIXED else "posterior",
        caption=f"{_how_drawn(sampler)} {region.results.caution}",
        alt=f"Histograms of the posterior draws of {text.listed(AXES[name][0] for name in quantities)}.",
        region=region,
    )


def _how_drawn(sampler: pd.Series) -> str:
    if sampler.state == Sampling.NORMAL:
        return f"{sampler.chains * sampler.draws:,} independent draws from the normal approximation."
    ending = ", and stopped there" if sampler.budget_ran_out else ""
    return (
        f"{text.counted(sampler.chains, 'chain')} of {sampler.draws:,} draws, with "
        f"{text.counted(sampler.divergences, 'divergence')}. For the reported quantities the largest R-hat "
        f"is {text.fixed(sampler.max_r_hat, 3)} and the smallest effective sample size is "
        f"{text.whole(sampler.min_ess)}. "
        f"The sampler used {text.whole(sampler.evaluations)} of its budget of "
        f"{text.whole(sampler.most_evaluations)} gradient evaluations{ending}."
    )
