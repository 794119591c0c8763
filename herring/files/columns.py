"""Define the columns that a reader wants, and match them to headers as people write them."""

import difflib
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np

from herring.errors import InputError, Problem
from herring.text import fold

Kind = Literal["integer", "number", "text", "date", "year", "boolean"]
NUMERIC_KINDS = ("integer", "number", "year")
HEADER_WITHIN_ROWS = 100
SIMILAR, MISSPELLED = 0.6, 0.85
"""The shares of letters, as difflib counts them, that make a header similar to a name, or misspelled."""


class Unit(NamedTuple):
    """A unit that a column may be given in, with the headers that state it."""

    name: str
    factor: float
    """The size of this unit in the column's own unit, such as 1,000 for kilotonnes in a column of tonnes."""
    headers: tuple[str, ...]


class Column(NamedTuple):
    """A column that a reader wants, and the ways in which it may be written."""

    name: str
    kind: Kind
    required: bool = True
    """Whether the table must have this column. Its cells may still be blank, unless it is `filled`."""
    aliases: tuple[str, ...] = ()
    """Other headers for the column, tried in order. Letter case, spaces and punctuation never matter."""
    strip: bool = True
    """False keeps spaces that belong to a text cell. Padding that the whole file has is still removed."""
    filled: bool = False
    """Whether a blank cell is an error."""
    check_spelling: bool = False
    """Whether a header that nearly names this column is an error.

    It is meant for optional columns that change results.
    """
    spelling: Callable[[str], str] | None = None
    """This turns a text that names something into the name to keep, or raises ValueError with the cause."""
    units: tuple[Unit, ...] = ()
    """The units that the header may state, the column's own first.

    Their headers are tried after the aliases.
    """
    percent: bool = False
    """Whether the column holds percentages, so that 25% is 25. In any other, a workbook's 25% is 0.25."""


SKIPPED = Column("\0", "text", required=False)
"""A reader lists this among its columns to get all the others too, each named by this and its position."""


class Sheet(NamedTuple):
    """This holds the cells of the wanted columns, before they are interpreted."""

    name: str
    rows: np.ndarray
    """Row numbers as an editor shows them."""
    cells: dict[str, Any]
    """Each column's Arrow array or list of values, by its declared name. Absent columns are left out."""
    delimiter: str | None = None
    padding: Literal["none", "even", "uneven"] = "none"
    headers: Mapping[str, str] = {}
    """Each column's header as it was typed, by its declared name."""


@cache
def _headers(column: Column) -> dict[str, tuple[int, Unit | None]]:
    """Return each folded header of a column, with its place in the order of preference and its unit."""
    named: list[tuple[str, Unit | None]] = [(name, None) for name in (column.name, *column.aliases)]
    named += [(name, unit) for unit in column.units for name in unit.headers]
    return {fold(name): (place, unit) for place, (name, unit) in reversed(list(enumerate(named)))}


def unit_of(header: str, column: Column) -> Unit | None:
    """Return the unit that a header states for a column, or None if it states none."""
    return _headers(column).get(fold(header), (0, None))[1]


def as_typed(header: Sequence[object], positions: Mapping[str, int]) -> dict[str, str]:
    """Return the header of each column as it was typed."""
    return {
        name: "" if header[position] is None else str(header[position])
        for name, position in positions.items()
    }


def match_header(header: Sequence[object], columns: Sequence[Column]) -> dict[str, list[int]]:
    """Return the positions in `header` of each column that it has."""
    positions: dict[str, list[int]] = {}
    for position, cell in enumerate(header):
        if isinstance(cell, str | int):  # A workbook keeps a header such as 2 as a number.
            positions.setdefault(fold(str(cell)), []).append(position)
    found = {}
    for column in columns:
        known = _headers(column) if column is not SKIPPED else {}
        if names := [(known[name][0], name) for name in positions if name in known]:
            found[column.name] = positions[min(names)[1]]
    return found


def header_score(row: Sequence[object], columns: Sequence[Column]) -> tuple[int, int]:
    """Score a row as a header: by how many wanted names it has and, if it has none, by how many cells."""
    matches = len(match_header(row, columns))
    return matches, 0 if matches else sum(not is_blank(cell) for cell in row)


def locate(header: Sequence[object], columns: Sequence[Column], file: str, row: int | None) -> dict[str, int]:
    """Return the position of each column present.

    Raise InputError if one is repeated, or required and absent.
    """
    found = match_header(header, columns)
    taken = {position for positions in found.values() for position in positions}
    spare = [str(cell).strip() for i, cell in enumerate(header) if i not in taken and not is_blank(cell)]
    absent = [column.name for column in columns if column.required and column.name not in found]
    if absent and not found:
        seen = ", ".join(shown(cell) for cell in spare[:8]) or "nothing"
        raise InputError(Problem(f"no header row with the columns {', '.join(absent)}; found {seen}", file))
    problems = [
        Problem(f"the header has this column {len(positions)} times", file, row, name)
        for name, positions in found.items()
        if len(positions) > 1
    ]
    problems += [
        Problem(f"this column is missing{suggestion(name, spare)}", file, row, name) for name in absent
    ]
    for column in columns:
        unmatched = column.check_spelling and column.name not in found
        if unmatched and (nearest := suggestion(column.name, spare, MISSPELLED)):
            cause = f"this optional column seems misspelled{nearest}; correct that header or remove it"
            problems.append(Problem(cause, file, row, column.name))
    if problems:
        raise InputError(problems)
    located = {name: positions[0] for name, positions in found.items()}
    if SKIPPED in columns:
        named = max((i + 1 for i, cell in enumerate(header) if not is_blank(cell)), default=0)
        located |= {f"{SKIPPED.name}{i}": i for i in range(named) if i not in taken}
    return located


def suggestion(name: str, choices: Iterable[str], likeness: float = SIMILAR) -> str:
    """Return the end of a message that names the choice nearest to `name`, or nothing if none is near."""
    by_fold = {fold(choice): choice for choice in choices}
    nearest = difflib.get_close_matches(fold(name), by_fold, n=1, cutoff=likeness)
    return f"; the nearest is {shown(by_fold[nearest[0]])}" if nearest else ""


def is_blank(cell: object) -> bool:
    """Return whether a cell is empty or holds only spaces."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def shown(cell: object) -> str:
    """Quote a cell for a message: short, on one line, and with control characters spelled out."""
    text = str(cell).strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")
