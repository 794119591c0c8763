"""How results change as years are peeled off, between scenarios, and across the weight grid."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from herring.config.plan import BASE
from herring.diagnostics.tables import HIGHEST_RHO
from herring.report import text
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT, Canvas
from herring.report.page.blocks import Figure
from herring.report.results import Region, RunResults
from herring.states import Severity

YEARS_BEFORE_PEELS = 8
DARKEST_RHO = 0.8


def scenarios(results: RunResults) -> Figure | None:
    rho, names = results.at_own_weights("retrospective"), list(results.config.models)
    if rho.mohn_rho.isna().all():
        return None
    regions = results.regions
    canvas = Canvas(len(regions), 5, row_in=0.75 + 0.24 * len(names))
    low, high = min(rho.mohn_rho.min(), -HIGHEST_RHO) - 0.08, max(rho.mohn_rho.max(), HIGHEST_RHO) + 0.08
    for place, (axes, region) in enumerate(zip(canvas.axes, regions, strict=True)):
        own = rho[rho.region == region.code].set_index("scenario").mohn_rho.reindex(names).to_numpy()
        rows, beyond = np.arange(len(names)), np.abs(own) > HIGHEST_RHO
        axes.axvspan(-HIGHEST_RHO, HIGHEST_RHO, color=c.PALE, linewidth=0, zorder=0)
        axes.axvline(0, color=c.GREY, linewidth=0.6)
        axes.hlines(rows, 0, own, color=c.GREY, linewidth=0.8)
        axes.plot(
            own[~beyond], rows[~beyond], "o", color=c.BLUE, markersize=5, label=f"Within ±{HIGHEST_RHO}"
        )
        axes.plot(own[beyond], rows[beyond], "D", color=c.RED, markersize=5, label="Beyond it")
        axes.set_yticks(rows, [c.label(name, 22) if place % 5 == 0 else "" for name in names])
        axes.set(title=c.label(region.code, 16), xlabel="Mohn's rho", xlim=(low, high))
        axes.set_ylim(len(names) - 0.5, -0.5)
    canvas.legend()
    return canvas.finish(
        "scenarios",
        "Retrospective bias in spawning biomass, by scenario",
        caption="Mohn's rho has no unit: 0.5 means that last-year estimates were on average 50% above "
        "those now made for the same years. A missing point had no converged peel to compare.",
        alt=f"Dot plot of Mohn's rho by scenario and region, from {text.extent(rho.mohn_rho, text.fixed)}.",
    )


def fans(region: Region) -> Figure | None:
    config, series = region.results.config, region.trajectories
    if not (series.peel > 0).any():
        return None
    rho = region.at_own_weights("retrospective").set_index("scenario")
    first_year = region.fit.last_year - max(config.peels) - YEARS_BEFORE_PEELS
    series = series[series.year >= first_year]
    canvas = Canvas(len(config.models) + 1, 3, row_in=1.9)
    for axes, name in zip(canvas.axes, config.models, strict=False):
        title = f"{c.label(name, 24)}\nrho {text.fixed(rho.mohn_rho[name])}"
        if _fan(axes, series[series.scenario == name], "spawning_biomass_t", KT, title):
            c.by_year(axes, "Spawners (1,000 t)", title)
            axes.set_ylim(top=1.05 * series.spawning_biomass_t.max() / KT)
    title = f"{BASE}: recruits\nrho {text.fixed(rho.mohn_rho_recruits[BASE])}"
    if _fan(canvas.axes[-1], series[series.scenario == BASE], "recruits_millions", 1, title):
        c.by_year(canvas.axes[-1], "Recruits (millions)", title)
    canvas.legend()
    return canvas.finish(
        "retrospective",
        "retrospective fits",
        caption="Spawning biomass under each scenario, and the base model's recruits. Each coloured line "
        "is a fit without the years after its dot. Dots above the black line are estimates that later data "
        "revised downwards. The biomass panels share one scale, and fits that did not converge are left "
        "out.",
        alt="Line charts of each peel's spawning biomass under each scenario, and of its recruits. Mohn's "
        "rho is "
        + text.listed(f"{text.fixed(value)} for {name}" for name, value in rho.mohn_rho.items())
        + ".",
        region=region,
    )


def _fan(axes: Axes, series: pd.DataFrame, column: str, unit: float, title: str) -> bool:
    if series.empty:
        c.nothing(axes, "No converged fit", title)
    for peel, own in series.groupby("peel"):
        if peel == 0:
            axes.plot(own.year, own[column] / unit, color=c.INK, linewidth=1.5, zorder=3, label="All years")
        else:
            colour = colormaps["viridis"](0.25 + 0.6 * peel / series.peel.max())
            axes.plot(
                own.year, own[column] / unit, "o-", color=colour, lw=0.8, markevery=[-1], label="A peel"
            )
    return not series.empty


class Map(NamedTuple):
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
    Map("Natural mortality M (per year)", "fits", "natural_mortality"),
    Map("Spawn conversion q", "fits", "q"),
    Map("Mohn's rho", "retrospective", "mohn_rho", 1, _rho),
    Map("Forecast (1,000 t)", "advice_grid", "forecast_t", KT, _kilotonnes),
    Map("Harvest (1,000 t)", "advice_grid", "harvest_t", KT, _kilotonnes),
)


def heat_maps(region: Region) -> Figure | None:
    fits = region.grid("fits")
    if len(fits) < 2 or not fits.converged.any():
        return None
    wide = fits.catch_weight.nunique() > 6
    canvas = Canvas(len(MAPS), 2 if wide else 3, row_in=0.85 + 0.22 * fits.spawn_weight.nunique())
    cautioned = fits.assign(mark=fits.converged & (fits.severity > Severity.FINE))
    marks = cautioned.pivot(index="spawn_weight", columns="catch_weight", values="mark").eq(True).to_numpy()
    cautions = text.listed(fits.remarks[cautioned.mark].unique())
    for axes, each in zip(canvas.axes, MAPS, strict=True):
        values = region.grid(each.table).pivot(
            index="spawn_weight", columns="catch_weight", values=each.column
        )
        if values.isna().all(axis=None):
            c.nothing(axes, "None computed", each.title)
        else:
            _heat_map(axes, values.astype(float) / each.unit, marks, each, region.under(BASE).fit)
    return canvas.finish(
        "weight-grid",
        "results across the weight grid",
        caption="Each cell is the base model fitted to all years, and the base fit is outlined. Darker is "
        "larger; for rho, red is above zero and blue below. A dash marks a pair that was not fitted or gave "
        "no converged result. Each forecast is at the recruitment level that its own fit selects."
        + (f" A star marks a fit with a caution ({cautions})." if cautions else ""),
        alt="Heat maps by spawn weight and catch weight. Current biomass is "
        f"{text.extent(fits.current_biomass_t)} t, M is {text.extent(fits.natural_mortality, text.fixed)} "
        f"and q is {text.extent(fits.q, text.fixed)}.",
        region=region,
    )


def _heat_map(axes: Axes, values: pd.DataFrame, marks: np.ndarray, kind: Map, base: pd.Series) -> None:
    cells = values.to_numpy()
    rows, columns = (np.arange(size) for size in cells.shape)
    # From zero, so that a slight difference looks slight.
    scale: dict[str, Any] = {"cmap": "Blues", "vmin": 0, "vmax": np.nanmax(cells) or 1}
    if kind.column == "mohn_rho":
        scale = {"cmap": "RdBu_r", "vmin": -DARKEST_RHO, "vmax": DARKEST_RHO}
    edges = (np.arange(size + 1) - 0.5 for size in cells.shape[::-1])
    mesh = axes.pcolormesh(*edges, np.ma.masked_invalid(cells), edgecolors="white", linewidth=0.5, **scale)
    dark = (mesh.to_rgba(cells)[..., :3] @ [0.3, 0.59, 0.11] < 0.5) & ~np.isnan(cells)
    for (row, column), value in np.ndenumerate(cells):
        style = {"color": "white" if dark[row, column] else c.INK, "fontsize": 6.5, "in_layout": False}
        axes.text(
            column, row, kind.show(value) + "*" * int(marks[row, column]), style, ha="center", va="center"
        )
    corner = values.columns.get_loc(base.catch_weight) - 0.5, values.index.get_loc(base.spawn_weight) - 0.5
    axes.add_patch(Rectangle(corner, 1, 1, fill=False, edgecolor=c.ORANGE, linewidth=2, clip_on=False))
    axes.set_xticks(columns, [f"{weight:g}" for weight in values.columns])
    axes.set_yticks(rows, [f"{weight:g}" for weight in values.index])
    axes.set(title=kind.title, xlabel="Catch weight", ylabel="Spawn weight")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
