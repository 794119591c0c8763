"""Where tables go on a sheet: its columns' widths, its rows' heights, and its printed pages.

A spreadsheet program does not always fit a row to its text, and can repeat only one header for a whole
sheet. So heights and page breaks are worked out here, by counting characters.
"""

import math
import textwrap
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import groupby
from numbers import Real
from typing import NamedTuple

import pandas as pd

WHOLE, ONE, TWO, THREE, PERCENT, AS_IS = "#,##0", "#,##0.0", "#,##0.00", "0.000", "0%", "General"
CHANCE = '[<0.01]"<1%";[>0.99]">99%";0%'
"""The format of a probability. It comes from a finite sample, so it is never shown as 0% or 100%."""
PRINTED = {
    WHOLE: ",.0f",
    ONE: ",.1f",
    TWO: ",.2f",
    THREE: ".3f",
    PERCENT: ".0%",
    CHANCE: " >4.0%",
    AS_IS: ".10g",
}

# Widths are in characters, and heights are in points.
PADDING, WIDEST_TEXT, NARROWEST_SHEET, WIDEST_PORTRAIT = 3, 30, 100, 145
LINE_POINTS, TITLE_POINTS = 15, 18
LANDSCAPE_ROWS = 30
"""A table with more rows than this is printed upright, even at a smaller scale."""
DIGIT_POINTS = 5.25
"""The width of a digit in Calibri. A wider font is printed at a smaller scale, so its pages hold as much."""
MARGIN_INCHES = 0.6
PAGE_POINTS = 72 * (8.5 - 2 * MARGIN_INCHES), 72 * (11 - 2 * MARGIN_INCHES)
SMALLEST_SCALE = 0.5
"""An upright sheet is shrunk this far if that puts it on one page, which keeps a series in unbroken rows."""


class Column(NamedTuple):
    """A column of a table. Neighbours with the same `group` share a heading above their own."""

    title: str
    values: Sequence[object] | pd.Series
    number_format: str = AS_IS
    group: str = ""


class Block(NamedTuple):
    """A table under its title, with notes below it."""

    title: str
    columns: Sequence[Column] = ()
    notes: Sequence[str] = ()


class Sheet(NamedTuple):
    """A sheet of the workbook, with the description that the contents give."""

    name: str
    description: str
    blocks: Sequence[Block]


class Role(Enum):
    """The part that a row plays in its table, which sets its style."""

    TITLE = auto()
    GROUP = auto()
    HEADER = auto()
    VALUE = auto()
    NOTE = auto()


class Entry(NamedTuple):
    """A cell, merged from column `first` up to `stop`, counted from 0."""

    value: object
    first: int
    stop: int
    number_format: str = AS_IS
    right: bool = False


class Row(NamedTuple):
    """A row of cells, with its height in points."""

    role: Role
    entries: Sequence[Entry]
    height: float


class Layout(NamedTuple):
    """A sheet's column widths, and its rows on each printed page."""

    widths: list[float]
    portrait: bool
    pages: list[list[Row]]


GAP = Row(Role.NOTE, (), LINE_POINTS)


def is_number(value: object) -> bool:
    """Tell whether a value is a finite number, and so is written to its cell as one."""
    return isinstance(value, Real) and math.isfinite(value)


def lay_out(blocks: Sequence[Block]) -> Layout:
    """Place tables one under another, and break the pages between them where possible."""
    widths = _widths(blocks)
    long = any(len(column.values) > LANDSCAPE_ROWS for block in blocks for column in block.columns)
    portrait = sum(widths) <= (WIDEST_PORTRAIT if long else 1.1 * NARROWEST_SHEET)
    across, down = PAGE_POINTS if portrait else reversed(PAGE_POINTS)
    whole = [row for block in blocks for part in _parts(block, widths, math.inf) for row in part]
    if portrait and _height(whole) <= down / SMALLEST_SCALE:
        return Layout(widths, portrait, [whole])
    # One line is left spare, as programs round their scales and heights differently.
    room = down / min(1, across / (DIGIT_POINTS * sum(widths))) - LINE_POINTS
    pages: list[list[Row]] = [[]]
    for block in blocks:
        for part in _parts(block, widths, room):
            if pages[-1] and _height(pages[-1] + part) > room:
                pages.append([])
            pages[-1] += part
    return Layout(widths, portrait, pages)


def _height(rows: Sequence[Row]) -> float:
    return sum(row.height for row in rows)


def _parts(block: Block, widths: list[float], room: float) -> Iterator[list[Row]]:
    """Split a table's rows into parts that each fit a page, and each begin with its title and header."""

    def row(role: Role, *entries: Entry) -> Row:
        lines = max(_lines(each.value, sum(widths[each.first : each.stop])) for each in entries)
        return Row(role, entries, lines * (TITLE_POINTS if role is Role.TITLE else LINE_POINTS))

    columns = block.columns
    right = [place > 0 and any(map(is_number, column.values)) for place, column in enumerate(columns)]

    def across(role: Role, values: Sequence[object]) -> Row:
        cells = (Entry(each, n, n + 1, columns[n].number_format, right[n]) for n, each in enumerate(values))
        return row(role, *cells)

    header = [row(Role.GROUP, *groups)] if (groups := [*_groups(columns)]) else []
    header += [across(Role.HEADER, [column.title for column in columns])] if columns else []
    body = [across(Role.VALUE, values) for values in zip(*(each.values for each in columns), strict=True)]
    notes = [row(Role.NOTE, Entry(note, 0, len(widths))) for note in block.notes]
    # The last row goes with the notes, so that they never stand under an empty table.
    runs = [[each] for each in body[:-1]] + [body[-1:] + notes] if body else [[each] for each in notes]
    part = [row(Role.TITLE, Entry(block.title, 0, len(widths))), *header]
    for place, run in enumerate(runs):
        if place and _height([*part, *run, GAP]) > room:
            yield [*part, GAP]
            part = [row(Role.TITLE, Entry(f"{block.title} (continued)", 0, len(widths))), *header]
        part += run
    yield [*part, GAP]


def _groups(columns: Sequence[Column]) -> Iterator[Entry]:
    for group, run in groupby(enumerate(columns), lambda each: each[1].group):
        places = [place for place, _ in run]
        if group:
            yield Entry(group, places[0], places[-1] + 1)


def _widths(blocks: Sequence[Block]) -> list[float]:
    """Give each column room for its numbers and for each word of its header. Longer text is wrapped."""
    widths = [1] * max(1, *(len(block.columns) for block in blocks))
    for block in blocks:
        for place, column in enumerate(block.columns):
            numbers = [
                format(each, PRINTED[column.number_format]) for each in column.values if is_number(each)
            ]
            texts = [*column.title.split(), *(each for each in column.values if isinstance(each, str))]
            lengths = [*map(len, numbers), *(min(WIDEST_TEXT, len(each)) for each in texts)]
            widths[place] = max(widths[place], max(lengths, default=0) + PADDING)
    stretch = max(1, NARROWEST_SHEET / sum(widths))
    return [round(width * stretch, 1) for width in widths]


def _lines(value: object, width: float) -> int:
    return max(1, len(textwrap.wrap(value, int(width) - PADDING))) if isinstance(value, str) else 1
