"""Where tables go on a sheet: its columns' widths, its rows' heights, and its printed pages.

A spreadsheet program fits no row to a merged cell, and can repeat only one header for a whole sheet. So all
three are worked out here, with room for a font as wide as DejaVu Sans.
"""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import groupby
from numbers import Real
from typing import NamedTuple

import pandas as pd

from herring.report.text import plain

WHOLE, ONE, TWO, THREE, PERCENT, AS_IS = "#,##0", "#,##0.0", "#,##0.00", "0.000", "0%", "General"
CHANCE = '[<0.01]"<1%";[>0.99]">99%";0%'
"""A probability from a finite sample is never shown as certain."""
PRINTED = {
    WHOLE: ",.0f",
    ONE: ",.1f",
    TWO: ",.2f",
    THREE: ".3f",
    PERCENT: ".0%",
    CHANCE: " >4.0%",
    AS_IS: ".10g",
}

# Widths are in digits, as a spreadsheet counts them, and heights are in points.
PADDING, WIDEST_TEXT, NARROWEST_SHEET, WIDEST_PORTRAIT = 2, 30, 100, 145
LINE_POINTS, TITLE_POINTS = 15, 18
LANDSCAPE_ROWS = 30
"""A longer table is worth a smaller scale on an upright page."""
DIGIT_POINTS = 5.25
"""In Calibri. A wider font is printed at a smaller scale, so its pages hold all that these do."""
MARGIN_INCHES = 0.6
PAGE_POINTS = 72 * (8.5 - 2 * MARGIN_INCHES), 72 * (11 - 2 * MARGIN_INCHES)
SMALLEST_SCALE = 0.5
"""An upright sheet is shrunk this far if that puts it on one page, which keeps a series in unbroken rows."""


class Column(NamedTuple):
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
    name: str
    description: str
    blocks: Sequence[Block]


class Role(Enum):
    TITLE = auto()
    GROUP = auto()
    HEADER = auto()
    VALUE = auto()
    NOTE = auto()


ENLARGED = {Role.TITLE: 1.25, Role.GROUP: 1.15, Role.HEADER: 1.15, Role.VALUE: 1.0, Role.NOTE: 1.0}
"""Bold type is wider."""


class Entry(NamedTuple):
    """A cell, merged from column `first` up to `stop`, counted from 0."""

    value: object
    first: int
    stop: int
    number_format: str = AS_IS
    right: bool = False


class Row(NamedTuple):
    role: Role
    entries: Sequence[Entry]
    height: float


class Layout(NamedTuple):
    widths: list[float]
    portrait: bool
    pages: list[list[Row]]


GAP = Row(Role.NOTE, (), LINE_POINTS)


def is_number(value: object) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def lay_out(blocks: Sequence[Block]) -> Layout:
    widths = _widths(blocks)
    long = any(len(column.values) > LANDSCAPE_ROWS for block in blocks for column in block.columns)
    portrait = sum(widths) <= (WIDEST_PORTRAIT if long else 1.1 * NARROWEST_SHEET)
    across, down = PAGE_POINTS if portrait else reversed(PAGE_POINTS)
    whole = [row for block in blocks for part in _parts(block, widths, math.inf) for row in part]
    if portrait and _height(whole) <= down / SMALLEST_SCALE:
        return Layout(widths, portrait, [whole])
    # A line is kept in hand, as programs round their scales and heights differently.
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
    """A block's rows, in parts that each fit a page and begin with its title and header."""

    def row(role: Role, *entries: Entry) -> Row:
        lines = max(_lines(each.value, role, sum(widths[each.first : each.stop])) for each in entries)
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
    """Room for every number and for each word of a header. Longer text is wrapped."""
    widths = [1.0] * max(1, *(len(block.columns) for block in blocks))
    for block in blocks:
        for place, column in enumerate(block.columns):
            needs = [min(WIDEST_TEXT, _width(word) * ENLARGED[Role.HEADER]) for word in column.title.split()]
            for value in column.values:
                if is_number(value):
                    needs.append(len(format(value, PRINTED[column.number_format])))
                elif not pd.isna(value):
                    needs.append(min(WIDEST_TEXT, _width(plain(value))))
            widths[place] = max(widths[place], math.ceil(max(needs, default=0)) + PADDING)
    stretch = max(1, NARROWEST_SHEET / sum(widths))
    return [round(width * stretch, 1) for width in widths]


def _width(text: str) -> float:
    def of(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WFA" or letter in "MWmw@%":
            return 1.7
        return 0.65 if letter in " fijlrt.,:;()'" else 1.0 if letter.islower() or letter.isdigit() else 1.3

    return sum(map(of, text))


def _lines(value: object, role: Role, width: float) -> int:
    if not isinstance(value, str):
        return 1
    room, lines, used = (width - PADDING) / ENLARGED[role], 1, 0.0
    for word in plain(value).split():
        need = _width(word)
        if used and used + need > room + 1e-6:
            lines, used = lines + 1, 0.0
        broken = max(0, math.ceil(need / room - 1e-6) - 1)
        lines, used = lines + broken, used + need - broken * room + _width(" ")
    return lines + value.count("\n")
