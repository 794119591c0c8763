"""The look that every figure shares, and its rendering."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib.figure
import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import MaxNLocator
from PIL import Image

from herring.config import slug
from herring.report.blocks import Figure
from herring.report.results import Region
from herring.report.text import plain

# The palette of Okabe and Ito, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, SKY, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
INK, GREY, PALE = "#1a1a1a", "#707070", "#dedede"
FISHERY_COLOURS = {"Winter": GREY, "Seine": BLUE, "Gillnet": ORANGE}
LEVEL_COLOURS = {"poor": ORANGE, "average": "#b0b0b0", "good": BLUE}
KT = 1000
"""Tonnes in the unit of the biomass axes."""
WIDTH_IN = 7.2
DPI = 200
STYLE = {
    "font.size": 8,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.parse_math": False,  # A dollar sign in a user's name is a dollar sign.
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # Saves a search for the title's place at each drawing.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.formatter.useoffset": False,
    "axes.xmargin": 0.02,
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "legend.columnspacing": 1.4,
    "svg.fonttype": "none",  # Text stays text, to edit or translate.
    "svg.hashsalt": "herring",  # Otherwise ids are random.
}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw inside this, so that a user's own matplotlib settings change nothing."""
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        # The browser finds a font for any script; only the PNG copy shows boxes.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def label(text: str, width: int = 34) -> str:
    """A user's name, cut to fit a panel."""
    return "\n".join(textwrap.wrap(plain(text), width, max_lines=2, placeholder="…"))


class Canvas:
    """A figure of `panels` axes, in rows of `columns`."""

    def __init__(
        self, panels: int = 1, columns: int = 1, row_in: float = 2.3, width_in: float = WIDTH_IN, **grid: Any
    ) -> None:
        columns = min(columns, panels)
        rows = math.ceil(panels / columns)
        self.inches = width_in, rows * row_in + 0.5
        self.figure = matplotlib.figure.Figure(self.inches, dpi=DPI)
        self._pixels = FigureCanvasAgg(self.figure)
        cells = self.figure.add_gridspec(rows, columns, **grid)
        self.axes: list[Axes] = [self.figure.add_subplot(cells[place]) for place in range(panels)]

    def legend(self, columns: int = 4) -> None:
        """One legend under all the panels."""
        entries = {}
        for axes in self.axes:
            handles, names = axes.get_legend_handles_labels()
            entries |= dict(zip(names, handles, strict=True))
        if entries:
            self.figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)

    def finish(
        self,
        name: str,
        title: str,
        *,
        caption: str,
        alt: str,
        region: Region | None = None,
        synthetic: bool = False,
    ) -> Figure:
        """The title is in the picture, so that a file on its own says what it shows and if that is synthetic."""
        if region:
            name, title, alt = (
                f"{slug(region.code)}-{name}",
                f"{region.name}: {title}",
                f"{region.name}. {alt}",
            )
        title = label(title, int(12 * self.inches[0]))
        if synthetic:
            title += " (synthetic survey)"
            caption += " The spawn index is from a synthetic survey."
        self.figure.suptitle(title, x=0.008, ha="left", fontsize=9, fontweight="bold")
        # Once, here: a figure that owns a layout engine is laid out again for each format.
        ConstrainedLayoutEngine().execute(self.figure)
        svg, png = io.BytesIO(), io.BytesIO()
        self._pixels.draw()
        Image.fromarray(np.asarray(self._pixels.buffer_rgba())).convert("RGB").save(
            png, "png", dpi=(DPI, DPI)
        )
        self.figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        return Figure(name, caption, alt, svg.getvalue(), png.getvalue(), self.inches)


def by_year(axes: Axes, quantity: str, title: str = "", *, from_zero: bool = True) -> None:
    """Label a time series, once it is drawn."""
    axes.set(xlabel="Year", ylabel=quantity, title=title)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    if from_zero:
        axes.set_ylim(bottom=0)


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color=GREY, linewidth=0.6, zorder=0)


def cutoff_line(axes: Axes, region: Region) -> None:
    if region.cutoff_t is not None:
        axes.axhline(region.cutoff_t / KT, color=RED, linestyle="--", linewidth=1, label="Cutoff")


def nothing(axes: Axes, why: str, title: str = "") -> None:
    """Say why a panel is empty."""
    axes.set_axis_off()
    axes.set_title(title)
    axes.text(0.5, 0.5, why, ha="center", va="center", color=GREY, transform=axes.transAxes)


def stack(axes: Axes, by_year: pd.DataFrame, colours: Mapping[str, str]) -> None:
    """Stacked yearly bars of the columns that `colours` names. Each is one shape, as bars are slow to draw."""
    if by_year.empty:
        return
    years = np.arange(by_year.index.min(), by_year.index.max() + 1)
    values, bottom = by_year.reindex(years).astype(float).fillna(0), np.zeros(len(years))
    edges = np.column_stack([years - 0.42, years + 0.42]).ravel()
    for name, colour in colours.items():
        if name in values and values[name].any():
            top = bottom + values[name].to_numpy()
            # Between two years' bars is a step of no height.
            high, low = (np.column_stack([ends, 0 * ends]).ravel()[:-1] for ends in (top, bottom))
            axes.stairs(high, edges, baseline=low, fill=True, color=colour, linewidth=0, label=name)
            bottom = top
    axes.set_xlim(years[0] - 1, years[-1] + 1)
