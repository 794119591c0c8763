"""Figures of how results change as years are peeled off, and across the weight grid."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from herring.config.plan import BASE
from herring.models.tables import WEIGHTS
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region
from herring.states import Severity

YEARS_BEFORE_PEELS = 8
DARKEST_RHO = 0.8


def fans(region: Region) -> Figure | None:
    """Draw each peel's spawning biomass under each model, and the recruits of the one that advises."""
    config, series = region.results.config, region.trajectories
    names = list(dict.fromkeys([BASE, config.advice.scenario, *config.balanced[:1]]))
    series = series[series.scenario.isin(names)]
    if not (series.peel > 0).any():
        return None
    rho = region.at_own_weights("retrospective").set_index("scenario").loc[names]
    series = series[series.year >= region.fit.last_year - max(config.peels) - YEARS_BEFORE_PEELS]
    models = {name: "Balanced" if name in config.balanced else "Advising ASM" for name in names}
    models[BASE] = "ASM"
    canvas = Canvas(len(names) + 1, len(names) + 1, row_in=1.7)
    for axes, name in zip(canvas.axes, names, strict=False):
        title = f"{models[name]}: rho {text.fixed(rho.mohn_rho[name])}"
        _fan(axes, series.assign(value=series.spawning_biomass_t / KT), name, "Spawners (1,000 t)", title)
    advising = config.advice.scenario
    recruits = series[series.scenario == advising]
    title = f"{models[advising]} recruits: rho {text.fixed(rho.mohn_rho_recruits[advising])}"
    recruits = recruits.assign(value=recruits.recruits_millions)
    _fan(canvas.axes[-1], recruits, advising, "Recruits (millions)", title)
    canvas.legend()
    return canvas.finish(
        "retrospective",
        "retrospective fits",
        caption="Each peel is a fit without the years after its dot. A dot above the black line is an "
        "estimate that later data revised downwards."
        + (" Rho counts the implausible fits too." if rho.implausible_fits.any() else ""),
        alt="Line charts of each peel's spawning biomass and recruits. Mohn's rho is "
        + text.listed(f"{text.fixed(value)} ({models[name]})" for name, value in rho.mohn_rho.items())
        + ".",
        region=region,
    )


def _fan(axes: Axes, series: pd.DataFrame, scenario: str, quantity: str, title: str) -> None:
    """Draw one scenario's `value`, on a scale that suits the plausible fits of all those in `series`."""
    fits = series[series.scenario == scenario]
    if fits.empty:
        c.nothing(axes, "No converged fit", title)
        return
    for peel, own in fits.groupby("peel"):
        style: dict[str, Any] = {"color": c.INK, "lw": 1.5, "zorder": 3, "label": "All years"}
        if peel:
            colour = colormaps["viridis"](0.25 + 0.6 * peel / fits.peel.max())
            style = {"color": colour, "lw": 0.8, "marker": "o", "label": "A peel"}
        if not own.plausible.all():
            style["label"] += ", implausible"
            style |= {"linestyle": ":"} | ({"color": c.RED, "marker": "x"} if peel else {})
        axes.plot(own.year, own.value, markevery=[-1], **style)
    c.by_year(axes, quantity, title)
    plausible = series[series.plausible.astype(bool)]
    axes.set_ylim(top=1.05 * (plausible if len(plausible) else series).value.max())


class Map(NamedTuple):
    """One panel of the weight grid's figure: which column of which table it shows, and how."""

    title: str
    table: str
    column: str
    unit: float = 1
    show: Callable[[Any], str] = text.fixed


def _kilotonnes(value: float) -> str:
    return text.fixed(value, 0 if value == 0 or value >= 99.95 else 1 if value >= 0.095 else 2)


def _rho(value: float) -> str:
    return text.fixed(value, 2 if abs(value) < 9.995 else 0)


MAPS = (
    Map("Current biomass (1,000 t)", "fits", "current_biomass_t", KT, _kilotonnes),
    Map("M (per year)", "fits", "natural_mortality"),
    Map("Spawn conversion q", "fits", "q"),
    Map("Mohn's rho", "retrospective", "mohn_rho", 1, _rho),
    Map("Forecast (1,000 t)", "advice_grid", "forecast_t", KT, _kilotonnes),
    Map("Harvest (1,000 t)", "advice_grid", "harvest_t", KT, _kilotonnes),
)


def heat_maps(region: Region) -> Figure | None:
    """Draw a region's main results at each pair of penalty weights."""
    fits = region.grid("fits")
    if len(fits) < 2 or not fits.converged.any():
        return None
    wide = fits.catch_weight.nunique() > 6
    canvas = Canvas(len(MAPS), 2 if wide else 3, row_in=0.5 + 0.13 * fits.spawn_weight.nunique())
    fits = fits.merge(region.grid("fit_screening")[[*WEIGHTS, "in_range"]])
    fits = fits.assign(left_out=fits.converged & ~fits.in_range)
    fits = fits.assign(cautioned=fits.in_range & (fits.severity > Severity.FINE))
    starred, any_apart = _cells(fits, "cautioned").eq(1).to_numpy(), False
    for axes, each in zip(canvas.axes, MAPS, strict=True):
        rows = region.grid(each.table)
        values = _cells(rows, each.column) / each.unit
        # A rho rests on every peel, so one implausible peel is enough to mark it.
        apart = (_cells(fits, "left_out") > 0).to_numpy()
        if "implausible_fits" in rows:
            apart = apart | (_cells(rows, "implausible_fits") > 0).to_numpy()
        any_apart |= apart.any()
        if values.isna().all(axis=None):
            c.nothing(axes, "None computed", each.title)
        else:
            _heat_map(axes, values, apart, starred, each, region.under(BASE).fit)
    sound, cautions = fits[fits.in_range], fits.remarks[fits.cautioned].unique()
    which = f" ({cautions[0]})" if len(cautions) == 1 else ", which tables/fits.csv names"
    caption = {
        "Each cell is the ASM at one pair of weights, and the base fit is outlined.": True,
        (
            "Grey cells in brackets are fits that enter no range or, for rho, have an implausible peel."
        ): any_apart,
        f"A star marks a caution{which}.": starred.any(),
        "A dash is a fit that did not converge.": not fits.converged.all(),
    }
    return canvas.finish(
        "weight-grid",
        "results across the weight grid",
        caption=" ".join(sentence for sentence, applies in caption.items() if applies),
        alt=f"Heat maps by the two weights. Among {text.count_of(len(sound), 'sound fit')}, "
        f"current biomass is {text.extent(sound.current_biomass_t)} t and M is "
        f"{text.extent(sound.natural_mortality, text.fixed)}.",
        region=region,
    )


def _cells(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    return rows.pivot(index="spawn_weight", columns="catch_weight", values=column).astype(float)


def _heat_map(
    axes: Axes, values: pd.DataFrame, apart: np.ndarray, starred: np.ndarray, kind: Map, base: pd.Series
) -> None:
    """Draw one panel. Cells that are `apart` keep their numbers, but take no colour and set no scale."""
    cells = values.to_numpy()
    coloured = np.ma.masked_where(apart | np.isnan(cells), cells)
    rows, columns = (np.arange(size) for size in cells.shape)
    # From zero, so that a slight difference looks slight.
    palette, low, high = "Blues", 0.0, coloured.filled(0).max() or 1
    if kind.column == "mohn_rho":
        palette, low, high = "RdBu_r", -DARKEST_RHO, DARKEST_RHO
    edges = (np.arange(size + 1) - 0.5 for size in cells.shape[::-1])
    colours = colormaps[palette].with_extremes(bad=c.PALE)
    mesh = axes.pcolormesh(*edges, coloured, cmap=colours, vmin=low, vmax=high, edgecolors="white", lw=0.5)
    dark = mesh.to_rgba(coloured)[..., :3] @ [0.3, 0.59, 0.11] < 0.5
    for cell, value in np.ndenumerate(cells):
        shown = f"({kind.show(value)})" if apart[cell] and not np.isnan(value) else kind.show(value)
        style = {"color": "white" if dark[cell] else c.INK, "fontsize": 6.5, "in_layout": False}
        axes.text(
            cell[1],
            cell[0],
            f"{shown}*" if starred[cell] else shown,
            style,
            ha="center",
            va="center_baseline",
        )
    corner = values.columns.get_loc(base.catch_weight) - 0.5, values.index.get_loc(base.spawn_weight) - 0.5
    axes.add_patch(Rectangle(corner, 1, 1, fill=False, edgecolor=c.ORANGE, linewidth=1.5, clip_on=False))
    axes.set_xticks(columns, [f"{weight:g}" for weight in values.columns])
    axes.set_yticks(rows, [f"{weight:g}" for weight in values.index])
    axes.set(title=kind.title, xlabel="Catch weight", ylabel="Spawn weight")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
