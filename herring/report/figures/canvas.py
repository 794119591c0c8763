"""The look that every figure shares, and how a figure becomes SVG and PNG."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import matplotlib.figure
import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from herring.config.plan import slug
from herring.report.page.blocks import Figure
from herring.report.results import Region
from herring.report.text import plain

# The palette of Okabe and Ito, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, SKY, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
YELLOW = "#F0E442"
INK, GREY, PALE = "#1a1a1a", "#707070", "#dedede"
FISHERY_COLOURS = {"winter": GREY, "seine": BLUE, "gillnet": ORANGE}
ZONE_COLOURS = {"critical": "#f6d3bf", "cautious": "#fbf3c4", "healthy": "#cfe9df"}
REFERENCE_LINES = (
    ("limit_t", INK, ":", "Limit"),
    ("upper_reference_t", GREEN, "-.", "Upper reference"),
)
RECENT_YEARS = 30
"""The years that the main text's figures show. Earlier peaks would flatten them against the axis."""

KT = 1000
"""Tonnes in the unit of the biomass axes."""
WIDTH_IN = 7.2
DPI = 200
STYLE = {
    "font.size": 7.5,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.parse_math": False,  # A dollar sign in a user's name is a dollar sign.
    "axes.titlesize": 8,
    "axes.titlepad": 3,
    "axes.labelpad": 2,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # Saves a search for the title's place at each drawing.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.formatter.useoffset": False,
    "axes.xmargin": 0.02,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.4,
    "legend.borderpad": 0.1,
    "svg.fonttype": "none",  # Text stays text, to edit or translate.
    "svg.hashsalt": "herring",  # Otherwise ids are random.
}


@contextmanager
def house_style() -> Iterator[None]:
    """Apply the report's style to figures drawn inside, so that a user's matplotlib settings do not."""
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        # The browser finds a font for any script; only the PNG copy shows boxes.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def label(text: str, width: int = 34) -> str:
    """Wrap and cut a name from the user's settings so that it fits a panel."""
    return "\n".join(textwrap.wrap(plain(text), width, max_lines=2, placeholder="…"))


def heading(region: Region, *, short: bool = False) -> str:
    """Return the title of a region's panel. A `short` one has only the region's code, for a narrow panel."""
    name = label(region.code, 14) if short else label(region.name, 36)
    return name + ("\n" if short else " ") + "(implausible)" if implausible(region.fit) else name


def implausible(fit: pd.Series) -> bool:
    """Tell whether a row of the `fits` table converged, but to an implausible natural mortality."""
    return bool(fit.converged and not fit.plausible)


def fishery_name(region: Region, fishery: str) -> str:
    """Name a fishery for a legend. Only the 2003 data are known to count spawn on kelp as seine catch."""
    with_kelp = fishery == "seine" and region.results.config.published is not None
    return f"{fishery.capitalize()} and spawn on kelp" if with_kelp else fishery.capitalize()


class Canvas:
    """A figure of `panels` axes, in rows of `columns`, whose `widths` may differ."""

    def __init__(
        self, panels: int = 1, columns: int = 1, row_in: float = 2.3, widths: Sequence[float] | None = None
    ) -> None:
        self.columns = columns = min(columns, panels)
        rows = math.ceil(panels / columns)
        self.inches = WIDTH_IN, rows * row_in + 0.5
        self.figure = matplotlib.figure.Figure(self.inches, dpi=DPI)
        FigureCanvasAgg(self.figure)  # Keeps one renderer for measuring text, where a bare figure makes many.
        cells = self.figure.add_gridspec(rows, columns, width_ratios=widths)
        self.axes: list[Axes] = [self.figure.add_subplot(cells[place]) for place in range(panels)]
        self._gap = cells[panels] if panels % columns else None

    def _label_once(self) -> None:
        """Remove each axis label that the panel below, or the panel to the left, repeats."""
        labels = [(axes.get_xlabel(), axes.get_ylabel()) for axes in self.axes]
        for place, (axes, (x, y)) in enumerate(zip(self.axes, labels, strict=True)):
            if place + self.columns < len(labels) and labels[place + self.columns][0] == x:
                axes.set_xlabel("")
            if place % self.columns and labels[place - 1][1] == y:
                axes.set_ylabel("")

    def legend(self, columns: int = 4) -> None:
        """Add one legend for all the panels, in the last row's gap if it has one, or else below."""
        entries: dict[str, Artist] = {}
        for axes in self.axes:
            handles, names = axes.get_legend_handles_labels()
            entries |= dict(zip(names, handles, strict=True))
        if entries and self._gap:
            gap = self.figure.add_subplot(self._gap)
            gap.set_axis_off()
            gap.legend(entries.values(), entries.keys(), loc="center").set_in_layout(False)
        elif entries:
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
        """Add the title, lay the figure out, and render it in both formats.

        The title is drawn in the picture, so that a file alone says what it shows and whether that is
        synthetic.
        """
        if region:
            name, title, alt = (
                f"{slug(region.code)}-{name}",
                f"{region.name}: {title}",
                f"{region.name}. {alt}",
            )
        title = label(title, 68 if synthetic else 88)
        if synthetic:
            title += " (synthetic spawn survey)"
        self.figure.suptitle(title, x=0.008, ha="left", fontsize=9, fontweight="bold")
        self._label_once()
        # Once, here: a figure that owns a layout engine is laid out again for each format.
        ConstrainedLayoutEngine(wspace=0.03, h_pad=0.03).execute(self.figure)
        for axes in self.axes:
            _pin_labels(axes)
        svg, png = io.BytesIO(), io.BytesIO()
        self.figure.savefig(png, format="png", metadata={"Software": None}, pil_kwargs={"compress_level": 3})
        self.figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        return Figure(name, caption, alt, svg.getvalue(), png.getvalue(), self.inches)


def _pin_labels(axes: Axes) -> None:
    """Hold the axis labels where the layout put them, so that no format has to measure the ticks again."""
    for axis in (axes.xaxis, axes.yaxis):
        place = axis.label.get_transform().transform(axis.label.get_position())
        axis.set_label_coords(*axes.transAxes.inverted().transform(place))


def by_year(axes: Axes, quantity: str, title: str = "", *, from_zero: bool = True) -> None:
    """Label a time series, once it is drawn."""
    axes.set(xlabel="Year", ylabel=quantity, title=title)
    # Matplotlib's own count leaves a narrow panel with one year, or with years that touch.
    bins = max(2, int(axes.get_position().width * WIDTH_IN / 0.42))
    axes.xaxis.set_major_locator(MaxNLocator(bins, integer=True, steps=[1, 2, 2.5, 5, 10], min_n_ticks=1))
    if from_zero:
        axes.set_ylim(bottom=0)


def zero_line(axes: Axes) -> None:
    """Draw a faint line at zero."""
    axes.axhline(0, color=GREY, linewidth=0.6, zorder=0)


def cutoff_line(axes: Axes, region: Region) -> None:
    """Draw a region's Cutoff on an axis in 1,000 t, if it has one."""
    if region.cutoff_t is not None:
        axes.axhline(region.cutoff_t / KT, color=RED, linestyle="--", linewidth=1, label="Cutoff")


def reference_lines(axes: Axes, region: Region) -> None:
    """Draw a region's Cutoff, limit and upper reference on an axis in 1,000 t, where it has them."""
    cutoff_line(axes, region)
    for column, colour, line, name in REFERENCE_LINES:
        for tonnes in region["reference_points"][column].dropna():
            axes.axhline(tonnes / KT, color=colour, linestyle=line, linewidth=1, label=name)


def rate_line(axes: Axes, region: Region) -> None:
    """Draw the highest harvest rate of a region's rule on an axis in percent, if the rule takes any fish."""
    if region.rule and region.rule.rate:
        axes.axhline(100 * region.rule.rate, color=PURPLE, ls="--", lw=1, label="The rule's highest rate")


def log_scale(axes: Axes, low: float, high: float) -> None:
    """Put the vertical axis on a log scale from `low` to `high`, labelled with plain numbers."""
    axes.set(yscale="log", ylim=(low, high))
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3) if high < 100 * low else (1,), numticks=9))
    axes.yaxis.set_major_formatter("{x:,g}")
    axes.yaxis.set_minor_locator(NullLocator())


def nothing(axes: Axes, why: str, title: str = "") -> None:
    """Blank a panel, and write in it why it is empty."""
    axes.set_axis_off()
    axes.set_title(title)
    axes.text(0.5, 0.5, why, ha="center", va="center", color=GREY, transform=axes.transAxes)


def stack(axes: Axes, by_year: pd.DataFrame, colours: Mapping[str, str]) -> None:
    """Draw stacked yearly bars of the columns that `colours` names. `Axes.bar` is much slower."""
    years, bottom = by_year.index.to_numpy(float), np.zeros(len(by_year))
    left, right = years - 0.42, years + 0.42
    for name, colour in colours.items():
        if name in by_year and by_year[name].any():
            top = bottom + by_year[name].astype(float).fillna(0).to_numpy()
            corners = np.transpose([[left, bottom], [right, bottom], [right, top], [left, top]], (2, 0, 1))
            axes.add_collection(PolyCollection([*corners[top > bottom]], facecolors=colour, lw=0, label=name))
            bottom = top
    axes.autoscale_view()
    axes.set_xlim(years.min() - 1, years.max() + 1)


def name_point(axes: Axes, name: str, x: float, y: float) -> None:
    """Write a name to the right of a point."""
    axes.annotate(name, (x, y), (4, 0), textcoords="offset points", va="center", fontsize=7)
