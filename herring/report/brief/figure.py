"""Draw the six panels that DFO's yearly document shows for each stock."""

import io
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from herring.report.brief.document import Panel, Picture
from herring.report.brief.language import BriefLanguage, message
from herring.report.brief.stock import FittedStock
from herring.report.figures import canvas as c
from herring.report.figures.canvas import KT

ROWS, COLUMNS = 3, 2
PANEL_IN, DPI = (3.45, 1.95), 200
AXES_BOX = (0.165, 0.17, 0.8, 0.645)
"""The left, bottom, width and height of the axes, as shares of their panel."""
FIRST_PRODUCTION_YEAR = 1988
"""DFO shows surplus production from the first year of dive surveys."""
HEADROOM = 1.25
"""An axis's top over its highest estimate. A very wide interval is cut off, so as not to flatten the rest."""


def six_panels(stock: FittedStock, language: BriefLanguage) -> Iterator[Picture]:
    """Yield a stock's figure, unless no model could be fitted to it.

    Each panel has its own labels and legend inside an equal share of the picture, so the picture can be cut
    into panels with no second drawing.
    """
    if stock.history.empty:
        return
    panels, (left, bottom, width, height) = _Panels(stock, language), AXES_BOX
    with c.house_style():
        figure = Figure((COLUMNS * PANEL_IN[0], ROWS * PANEL_IN[1]), dpi=DPI)
        canvas, titles = FigureCanvasAgg(figure), []
        drawings = (
            panels.index,
            panels.mortality,
            panels.recruits,
            panels.biomass,
            panels.rate,
            panels.production,
        )
        for place, draw in enumerate(drawings):
            row, column = divmod(place, COLUMNS)
            corner = (column + left) / COLUMNS, (ROWS - 1 - row + bottom) / ROWS
            axes = figure.add_axes((*corner, width / COLUMNS, height / ROWS))
            titles.append(f"({'abcdef'[place]}) {draw(axes)}")
            panels.finish(axes, titles[-1])
        canvas.draw()
    whole = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    across, down = whole.width // COLUMNS, whole.height // ROWS
    corners = [(x, y) for y in range(0, whole.height, down) for x in range(0, whole.width, across)]
    tiles = [whole.crop((x, y, x + across, y + down)) for x, y in corners]
    alts = [language.say("Chart for {region}: {title}.", region=stock.code, title=each) for each in titles]
    yield Picture(_caption(stock, language), _png(whole), [*map(Panel, map(_png, tiles), alts)])


def _png(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "png", dpi=(DPI, DPI))
    return file.getvalue()


def _caption(stock: FittedStock, language: BriefLanguage) -> str:
    sentences = [
        message("The history of {region} in the balanced model. Shading and bars are 90% intervals.")
        if stock.from_balanced
        else message("The history of {region} in the age-structured model."),
        message(
            "The harvest rate is the catch as a share of catch plus spawning biomass. Surplus production is "
            "what the stock would have gained by the next year with no catch."
        ),
    ]
    return " ".join(language.say(each, region=stock.code) for each in sentences)


class _Panels:
    """Each of the six drawing methods fills one panel and returns its title."""

    def __init__(self, stock: FittedStock, language: BriefLanguage) -> None:
        self.stock, self.language, self.say = stock, language, language.say
        self.rows = stock.history.drop(columns="region").astype(float)

    def finish(self, axes: Axes, title: str) -> None:
        left, bottom, width, height = AXES_BOX
        # The title and the legend start at the panel's edge, as French needs its whole width.
        start = (0.02 - left) / width
        axes.set_title(title, x=start, y=(0.9 - bottom) / height, fontweight="bold", fontsize=7.5)
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        axes.yaxis.set_major_formatter(self._tick)
        if axes.get_legend_handles_labels()[0]:
            spacing = {"handlelength": 1.3, "columnspacing": 0.8, "borderaxespad": 0.2, "handletextpad": 0.3}
            axes.legend(loc="lower left", bbox_to_anchor=(start, 1.01), ncols=5, fontsize=6.3, **spacing)

    def _tick(self, value: float, _: object) -> str:
        return self.language.number(round(value, 9) + 0.0, ",.10g")

    def _by_year(self, axes: Axes, unit: str, highest: float) -> None:
        years = self.rows.year
        axes.set_xlabel(self.say("Year"))
        axes.set(ylabel=unit, xlim=(years.min() - 1, years.max() + 2), ylim=(0, HEADROOM * highest or 1))
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))

    def _line(self, axes: Axes, name: str, unit: str = "", scale: float = 1) -> float:
        """Draw an estimate by year with its interval, and return its highest value."""
        value, lower, upper = (scale * self.rows[f"{name}{part}{unit}"] for part in ("", "_lower", "_upper"))
        axes.fill_between(self.rows.year, lower, upper, color=c.SKY, alpha=0.45, linewidth=0)
        axes.plot(self.rows.year, value, color=c.BLUE, linewidth=1.1)
        return value.max()

    def index(self, axes: Axes) -> str:
        rows, say = self.rows, self.say
        for dive, face, name in ((0, "white", say("Surface survey")), (1, c.INK, say("Dive survey"))):
            if len(own := rows[rows.dive_survey == dive].dropna(subset="spawn_index_t")):
                axes.plot(
                    own.year, own.spawn_index_t / KT, "o", label=name, color=c.INK, mfc=face, mew=0.6, ms=2.6
                )
        axes.plot(rows.year, rows.predicted_index_t / KT, color=c.BLUE, linewidth=1.1, label=say("Model"))
        self._by_year(axes, say("1,000 t"), rows[["spawn_index_t", "predicted_index_t"]].max(axis=None) / KT)
        synthetic = self.stock.region.results.synthetic
        return say("Fit to the synthetic spawn index") if synthetic else say("Fit to the spawn index")

    def mortality(self, axes: Axes) -> str:
        self._by_year(axes, self.say("Per year"), 1.15 * self._line(axes, "natural_mortality"))
        return self.say("Natural mortality")

    def recruits(self, axes: Axes) -> str:
        rows = self.rows
        axes.vlines(rows.year, rows.recruits_lower_millions, rows.recruits_upper_millions, c.SKY, linewidth=1)
        axes.plot(rows.year, rows.recruits_millions, "o", color=c.BLUE, markersize=2.2)
        self._by_year(axes, self.say("Millions"), rows.recruits_millions.max())
        return self.say("Recruits at age 3 (2+)")

    def biomass(self, axes: Axes) -> str:
        say, points, catch = self.say, self.stock.points, self.rows.set_index("year").catch_t / KT
        c.stack(axes, catch.to_frame(say("Catch")), {say("Catch"): "#a8a8a8"})
        heights = [self._line(axes, "spawning_biomass", "_t", 1 / KT), catch.max()]
        levels = (
            (points.limit_t, c.RED, "-", say("Limit")),
            (points.upper_reference_t, c.GREEN, "--", say("Upper ref.")),
            (self.stock.cutoff_t, c.INK, ":", say("Cutoff")),
        )
        for level_t, colour, dashes, name in levels:
            if level_t is not None and pd.notna(level_t):
                axes.axhline(level_t / KT, color=colour, linestyle=dashes, linewidth=0.9, label=name)
                heights.append(level_t / KT)
        if pd.notna(points.next_spawning_biomass_t):
            year, next_kt = points.year + 1, points.next_spawning_biomass_t / KT
            ends = (
                points[["next_spawning_biomass_lower_t", "next_spawning_biomass_upper_t"]].astype(float) / KT
            )
            axes.plot([year, year], ends, color=c.ORANGE, linewidth=1)
            axes.plot(year, next_kt, "D", color=c.ORANGE, markersize=2.8, label=say("Forecast"))
            heights.append(next_kt)
        self._by_year(axes, say("1,000 t"), max(heights))
        return say("Spawning biomass and catch")

    def rate(self, axes: Axes) -> str:
        self._by_year(axes, "%", min(self._line(axes, "harvest_rate", scale=100), 100 / HEADROOM))
        return self.say("Harvest rate")

    def production(self, axes: Axes) -> str:
        known = self.rows.dropna(subset="surplus_production_t")
        lately = known[known.year >= FIRST_PRODUCTION_YEAR]
        rows = known if lately.empty else lately
        x, y = rows.spawning_biomass_t.to_numpy() / KT, rows.surplus_production_t.to_numpy() / KT
        c.zero_line(axes)
        axes.plot(x, y, color="#bdbdbd", linewidth=0.6)
        axes.scatter(x, y, s=9, c=rows.year, cmap="Blues", edgecolors=c.BLUE, linewidths=0.4, zorder=3)
        for place, marker, colour in ((0, "s", c.INK), (-1, "^", c.ORANGE)):
            axes.plot(
                x[place], y[place], marker, color=colour, zorder=4, label=f"{rows.year.iloc[place]:.0f}"
            )
        if self.stock.has_limit:
            axes.axvline(self.stock.points.limit_t / KT, color=c.RED, linewidth=0.9, label=self.say("Limit"))
        axes.margins(x=0.06, y=0.1)
        axes.set(xlabel=self.say("Spawning biomass (1,000 t)"), ylabel=self.say("1,000 t"), xlim=(0, None))
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(self._tick)
        return self.say("Surplus production")
