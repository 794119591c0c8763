"""Describe a document apart from its format. Every string is plain text, and never markup."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Heading(NamedTuple):
    text: str
    level: int = 1
    new_page: bool = False


class Paragraph(NamedTuple):
    text: str


class Notice(NamedTuple):
    """A remark on the document itself, which stands apart from its text."""

    text: str


class Item(NamedTuple):
    """An item of a list. Its `lead`, if it has one, is set in bold."""

    text: str
    lead: str = ""


class Bullets(NamedTuple):
    items: Sequence[Item]


class Column(NamedTuple):
    """A column of a table. Its `width` is relative to the others'. Numbers are set flush right."""

    title: str
    cells: Sequence[str]
    numeric: bool = True
    width: float = 1


class Grid(NamedTuple):
    """A table. Its first column names the rows, and the rows whose places are in `strong` are set in bold."""

    caption: str
    columns: Sequence[Column]
    note: str = ""
    strong: Sequence[int] = ()

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


class Panel(NamedTuple):
    """One chart of a figure, with the words that stand for it where it cannot be seen."""

    png: bytes
    alt: str


class Picture(NamedTuple):
    """A figure, both whole and cut into its panels, which a narrow screen shows one under another."""

    caption: str
    png: bytes
    panels: Sequence[Panel]


Block = Heading | Paragraph | Notice | Bullets | Grid | Picture


class Document(NamedTuple):
    """`language` is a tag such as fr-CA. A label is a caption's start, with `{number}` where that goes."""

    title: str
    subtitle: str
    language: str
    table_label: str
    figure_label: str
    blocks: Sequence[Block]

    def numbered(self) -> Iterator[tuple[Block, int]]:
        """Yield each block with its number among the blocks of its type."""
        counts: dict[type, int] = {}
        for block in self.blocks:
            counts[type(block)] = counts.get(type(block), 0) + 1
            yield block, counts[type(block)]
