"""The blocks that a page is made of. Every string is plain text, which the template escapes."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, NamedTuple

from herring.report.text import MISSING

NUMBER = re.compile(rf"[−+<>]?\d[^a-z]*( to .*)?|{MISSING}|")


class Heading(NamedTuple):
    """A heading within a section."""

    text: str


class Paragraph(NamedTuple):
    """A paragraph of text. `link` names a file beside the page, and ends the last sentence."""

    text: str
    link: str = ""


class Verbatim(NamedTuple):
    """Text that is shown in a fixed-width font, with its line breaks."""

    text: str


class Point(NamedTuple):
    """An item of a list. `lead` is set in bold, and `see` is the anchor of the section with the detail."""

    lead: str
    text: str
    see: str = ""


class Points(NamedTuple):
    """A list, which stands in a tinted box if it is of warnings."""

    points: Sequence[Point]
    warning: bool = False


class Figure(NamedTuple):
    """A finished figure in both formats. `name` is the stem of its files, and `alt` describes it."""

    name: str
    caption: str
    alt: str
    svg: bytes
    png: bytes
    inches: tuple[float, float]


class Cell(NamedTuple):
    """A cell of a table. A second line of `text` is set in small type.

    `mark` is a style: look, pass, beyond, close, chosen, short, hash or the name of a zone. `see` is the
    anchor of a section to link to.
    """

    text: str
    mark: str = ""
    see: str = ""
    implausible: bool = False


def estimate(shown: str, plausible: Any, mark: str = "") -> Cell:
    """Make a cell for a value from one fit, with a dagger if that fit is implausible."""
    return Cell(shown, mark, implausible=not shown.startswith(MISSING) and not plausible)


Header = str | tuple[str, str]
"""A column's header, which is either its title or a pair of its group's title and its own."""


class PageTable:
    """A table on a page, whose first column names the rows.

    A `folded` table is closed until the reader opens it. `dagger` explains the cells that `estimate` marks.
    """

    def __init__(
        self,
        caption: str,
        columns: Mapping[Header, Iterable[str | Cell]],
        note: str = "",
        *,
        folded: bool = False,
        dagger: str = "Rests on a fit whose M is implausibly low.",
    ) -> None:
        self.caption, self.note, self.folded = caption, note, folded
        headers = [("", key) if isinstance(key, str) else key for key in columns]
        cells = [[Cell(each) if isinstance(each, str) else each for each in own] for own in columns.values()]
        self.titles = [title for _, title in headers]
        self.groups = [(group, len(list(run))) for group, run in groupby(group for group, _ in headers)]
        self.numeric = [place > 0 and _mostly_numbers(own) for place, own in enumerate(cells)]
        self.rows = list(zip(*cells, strict=True))
        if any(cell.implausible for own in cells for cell in own):
            self.note += f" † {dagger}"

    @classmethod
    def of_rows(
        cls, caption: str, rows: Sequence[Mapping[Header, str | Cell]], note: str = ""
    ) -> "PageTable":
        """Make a table from rows that map headers to cells. A cell that a row lacks is shown as missing."""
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
    """A numbered section or appendix of a page."""

    anchor: str
    title: str
    blocks: list[Block] = field(default_factory=list)
    appendix: bool = False

    @classmethod
    def of(cls, anchor: str, title: str, blocks: Blocks, appendix: bool = False) -> "Section":
        """Make a section, leaving out empty blocks and any heading that has nothing under it."""
        kept: list[Block] = []
        for block in reversed([each for each in blocks if not _is_empty(each)]):
            bare = isinstance(block, Heading) and (not kept or isinstance(kept[-1], Heading))
            if block is not None and not bare:
                kept.append(block)
        return cls(anchor, title, kept[::-1], appendix)

    def reworded(self, reword: Callable[[str], str]) -> "Section":
        """Return the section with `reword` applied to its prose and captions, in the order of reading."""
        return replace(self, blocks=[_reworded(block, reword) for block in self.blocks])


def _reworded(block: Block, reword: Callable[[str], str]) -> Block:
    if isinstance(block, Paragraph):
        return block._replace(text=reword(block.text))
    if isinstance(block, Points):
        return block._replace(points=[each._replace(text=reword(each.text)) for each in block.points])
    if isinstance(block, Figure):
        return block._replace(caption=reword(block.caption))
    if isinstance(block, PageTable):
        block = copy(block)
        block.caption, block.note = reword(block.caption), reword(block.note)
    return block


def _is_empty(block: Block | None) -> bool:
    if isinstance(block, PageTable):
        return not block.rows
    return block is None or not block[0]
