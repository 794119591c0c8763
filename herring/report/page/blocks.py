"""What the page is made of. Every string is plain text, which the template escapes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from herring.report.text import MISSING

NUMBER = re.compile(rf"[−+<>]?\d[^a-z]*( to .*)?|{MISSING}|")


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    """`link` is a file beside the page, whose name ends the last sentence."""

    text: str
    link: str = ""


class Verbatim(NamedTuple):
    text: str


class Point(NamedTuple):
    """An item of a list. `see` is the anchor of the section that has the detail."""

    lead: str
    text: str
    see: str = ""


class Points(NamedTuple):
    points: Sequence[Point]
    warning: bool = False


class Figure(NamedTuple):
    name: str
    caption: str
    alt: str
    svg: bytes
    png: bytes
    inches: tuple[float, float]


class Cell(NamedTuple):
    """`mark` is a style: look, pass, beyond, close, chosen, short or hash.

    `see` is the anchor of a section to link to. A second line of `text` is set in small type.
    """

    text: str
    mark: str = ""
    see: str = ""
    implausible: bool = False


def estimate(shown: str, plausible: Any, mark: str = "") -> Cell:
    """A value from one fit, marked if that fit is implausible. A table that has the mark explains it."""
    return Cell(shown, mark, implausible=not shown.startswith(MISSING) and not plausible)


Header = str | tuple[str, str]
"""A column's title, or that of its group of columns and then its own."""


class PageTable:
    """The first column names the rows. A `folded` table is closed until the reader opens it."""

    def __init__(
        self,
        caption: str,
        columns: Mapping[Header, Iterable[str | Cell]],
        note: str = "",
        *,
        folded: bool = False,
    ) -> None:
        self.caption, self.note, self.folded = caption, note, folded
        headers = [("", key) if isinstance(key, str) else key for key in columns]
        cells = [[Cell(each) if isinstance(each, str) else each for each in own] for own in columns.values()]
        self.titles = [title for _, title in headers]
        self.groups = [(group, len(list(run))) for group, run in groupby(group for group, _ in headers)]
        self.numeric = [place > 0 and _mostly_numbers(own) for place, own in enumerate(cells)]
        self.rows = list(zip(*cells, strict=True))
        if any(cell.implausible for own in cells for cell in own):
            self.note += " † Rests on a fit whose M is implausibly low."

    @classmethod
    def of_rows(
        cls, caption: str, rows: Sequence[Mapping[Header, str | Cell]], note: str = ""
    ) -> "PageTable":
        headers = dict.fromkeys(key for row in rows for key in row)
        return cls(caption, {key: [row.get(key, MISSING) for row in rows] for key in headers}, note)


def _mostly_numbers(cells: Sequence[Cell]) -> bool:
    numbers = [
        cell.mark in ("look", "pass", "beyond", "close")
        or bool(NUMBER.fullmatch(cell.text.partition("\n")[0]))
        for cell in cells
    ]
    return 2 * sum(numbers) > len(cells)


Block = Heading | Paragraph | Verbatim | Points | Figure | PageTable
Blocks = Iterable[Block | None]


@dataclass
class Section:
    anchor: str
    title: str
    blocks: list[Block] = field(default_factory=list)
    appendix: bool = False

    @classmethod
    def of(cls, anchor: str, title: str, blocks: Blocks, appendix: bool = False) -> "Section":
        """Leaves out what had nothing to show, and any heading left with nothing under it."""
        kept: list[Block] = []
        for block in reversed([each for each in blocks if not _is_empty(each)]):
            bare = isinstance(block, Heading) and (not kept or isinstance(kept[-1], Heading))
            if block is not None and not bare:
                kept.append(block)
        return cls(anchor, title, kept[::-1], appendix)


def _is_empty(block: Block | None) -> bool:
    if isinstance(block, PageTable):
        return not block.rows
    return block is None or not block[0]
