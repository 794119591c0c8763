"""The figure of likelihood profiles."""

from herring.diagnostics.tables import RISE_95, RISE_SHOWN
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import RunResults

AXES = {"current_biomass_t": ("Biomass (1,000 t)", KT), "natural_mortality": ("M (per year)", 1)}
COMPONENTS = {
    "ages": (c.BLUE, "--"),
    "catch": (c.ORANGE, "-."),
    "spawn": (c.GREEN, ":"),
    "priors": (c.PURPLE, "-"),
}


def profiles(results: RunResults) -> Figure | None:
    """Draw how the objective rises as biomass or M is held away from its estimate, for each region."""
    regions = [region for region in results.regions if len(region["profiles"])]
    quantities = [name for name in AXES if any((each["profiles"].quantity == name).any() for each in regions)]
    if not quantities:
        return None
    panels = [(quantity, region) for quantity in quantities for region in regions]
    canvas = Canvas(len(panels), len(regions) if len(regions) > 1 else 2, row_in=1.3)
    for axes, (quantity, region) in zip(canvas.axes, panels, strict=True):
        own, (name, unit) = region["profiles"], AXES[quantity]
        own, title = own[own.quantity == quantity], c.heading(region, short=len(regions) > 2)
        if own.empty:
            c.nothing(axes, "No profile", title)
            continue
        axes.plot(own.value / unit, own.change, color=c.INK, linewidth=1.6, label="Total", zorder=3)
        axes.axhline(RISE_95, color=c.RED, linestyle="--", linewidth=0.8, label="95% limits")
        if quantity == "natural_mortality":
            for part, (colour, line) in COMPONENTS.items():
                axes.plot(own.value, own[f"change_{part}"], line, color=colour, label=part.capitalize())
        else:
            axes.set_ylim(min(0, own.change.min()), RISE_SHOWN)
        axes.set(title=title, xlabel=name, ylabel="Objective's rise")
        axes.locator_params(axis="x", nbins=3)
    canvas.legend(6)
    split = " M's profile is split by kind of data, and lines that slope opposite ways are data in conflict."
    return canvas.finish(
        "profiles",
        f"Likelihood profiles of each {results.fit_name}",
        caption="The lowest objective with one quantity held fixed, less the fit's own. Biomass is that "
        f"before the last fishery.{split if 'natural_mortality' in quantities else ''}",
        alt=f"Profile curves for {text.listed(AXES[name][0] for name in quantities)} in "
        f"{text.listed(region.name for region in regions)}.",
    )
