"""The figure of the balanced model's biomass and M, beside the ASM's."""

import numpy as np

from herring.config.plan import BASE
from herring.diagnostics.tables import Z_95
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import RunResults


def beside_base(results: RunResults, scenario: str) -> Figure | None:
    """Draw each region's whole history under the balanced `scenario` and under the base model."""
    regions = [own for region in results.regions if (own := region.under(scenario)).fit.converged]
    if not regions:
        return None
    across = 2 if len(regions) > 1 else 1
    canvas = Canvas(2 * len(regions), 2 * across, 1.1 if len(regions) > 2 else 1.8, widths=(5, 2) * across)
    for region, biomass, mortality in zip(regions, canvas.axes[::2], canvas.axes[1::2], strict=True):
        own = region.series
        for model, colour, name in ((region, c.BLUE, "Balanced"), (region.under(BASE), c.ORANGE, "ASM")):
            if len(rows := model.series):
                line, name = ("--", f"{name}, implausible") if c.implausible(model.fit) else ("-", name)
                biomass.plot(rows.year, rows.spawning_biomass_t / KT, line, color=colour, lw=1, label=name)
                mortality.plot(rows.year, rows.natural_mortality, line, color=colour, lw=1)
        band = (own.spawning_biomass_t * np.exp(z * own.spawning_biomass_cv) / KT for z in (-Z_95, Z_95))
        biomass.fill_between(own.year, *band, color=c.SKY, alpha=0.4, lw=0, label="Balanced 95% interval")
        c.reference_lines(biomass, region)
        c.by_year(biomass, "1,000 t", c.label(region.name, 36), from_zero=False)
        c.log_scale(biomass, biomass.dataLim.ymin / 1.2, biomass.dataLim.ymax * 1.2)
        mortality.margins(y=0.15)
        c.by_year(mortality, "", "M (per year)")
    canvas.legend(5)
    return canvas.finish(
        "balanced",
        "Spawning biomass and M in the two models",
        caption="Spawning biomass, on a log scale, and natural mortality. The limit and the upper reference "
        "are the balanced model's.",
        alt="Line charts of each model's spawning biomass and M by year in "
        f"{text.listed(region.name for region in regions)}.",
        synthetic=results.synthetic,
    )
