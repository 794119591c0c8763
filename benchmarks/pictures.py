"""Draw the pictures of the manual's pages on the models, from the 2003 data: python -m benchmarks.pictures"""

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from herring.config.model import Model
from herring.diagnostics.tables import Z_95
from herring.report.figures.canvas import BLUE, INK, KT, ORANGE, STYLE, WIDTH_IN
from tests.balanced.studies import BALANCED, with_peels
from tests.support import ROOT, bundled_data

MODELS = {"ASM": (Model(), BLUE), "Balanced model": (BALANCED, ORANGE)}
BIOMASS = "Spawning biomass (1,000 t)"


def two_panels(**options):
    figure = Figure((WIDTH_IN, 2.6), layout="constrained")
    return figure, figure.subplots(1, 2, **options)


def two_models(data, fits):
    """Draw each model's spawning biomass and natural mortality."""
    figure, (biomass, mortality) = two_panels()
    for name, (_, colour) in MODELS.items():
        stock, cv = fits[name][0].stock, fits[name][0].spawning_biomass_cv
        biomass.plot(data.years, stock.spawning_biomass_t / KT, color=colour, label=name)
        mortality.plot(data.years, stock.mortality.mean(axis=1), color=colour)
        if cv is not None:
            band = (stock.spawning_biomass_t * np.exp(z * cv) / KT for z in (-Z_95, Z_95))
            biomass.fill_between(data.years, *band, color=colour, alpha=0.2, lw=0, label="Its 95% interval")
    biomass.set(ylabel=BIOMASS, ylim=(0, None))
    biomass.legend()
    mortality.set(ylabel="Natural mortality, M", ylim=(0, None))
    return figure


def peels(data, fits):
    """Draw the last 20 years of each model's fit to all the years, and of each of its peels."""
    figure, panels = two_panels(sharey=True)
    for axes, (name, (_, colour)) in zip(panels, MODELS.items(), strict=True):
        for each in fits[name][::-1]:
            shown = each.data.years > data.last_year - 20
            style = {"color": INK} if each is fits[name][0] else {"color": colour, "lw": 0.8}
            biomass = each.stock.spawning_biomass_t[shown] / KT
            axes.plot(each.data.years[shown], biomass, marker="o", ms=3, markevery=[-1], **style)
        axes.set(title=name, xticks=range(1985, 2004, 5))
    panels[0].set(ylabel=BIOMASS, ylim=(0, None))
    return figure


if __name__ == "__main__":
    haida_gwaii = bundled_data()["HG"]
    fitted = {name: with_peels(haida_gwaii, model) for name, (model, _) in MODELS.items()}
    with mpl.rc_context(STYLE):
        for picture, draw in (("two-models", two_models), ("peels", peels)):
            draw(haida_gwaii, fitted).savefig(ROOT / "docs" / "images" / f"{picture}.png", dpi=130)
