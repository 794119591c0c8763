"""What a reader wants from a table, and how it is matched to a header as people write it."""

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
"""The share of letters that two names have in common, as difflib counts it."""


class Unit(NamedTuple):
    name: str
    factor: float
    """What one of it is in the column's own unit."""
    headers: tuple[str, ...]


class Column(NamedTuple):
    name: str
    kind: Kind
    required: bool = True
    """The header must be there. Its cells may still be blank, unless `filled`."""
    aliases: tuple[str, ...] = ()
    """Other headers for the column, tried in order. Letter case, spaces and punctuation never matter."""
    strip: bool = True
    """False keeps spaces that belong to a text cell. Padding that the whole file has is still removed."""
    filled: bool = False
    """A blank cell is a problem."""
    check_spelling: bool = False
    """For an optional column that changes the result: a header that nearly names it is a problem."""
    spelling: Callable[[str], str] | None = None
    """For text that names something: gives the name to keep, or raises ValueError with the cause."""
    units: tuple[Unit, ...] = ()
    """Those that the header may state, the column's own first. Their headers are tried after the aliases."""
    percent: bool = False
    """It holds percentages, so a cell shown as 25% is 25. In any other column a workbook's 25% is 0.25."""


SKIPPED = Column("\0", "text", required=False)
"""Among the wanted columns, this asks for all the others too. Their names are its own and their position."""


class Sheet(NamedTuple):
    """The cells of the wanted columns, before they are interpreted."""

    name: str
    rows: np.ndarray
    """Row numbers as an editor shows them."""
    cells: dict[str, Any]
    """By declared name: an Arrow array, or a list of Python values. Absent columns are left out."""
    delimiter: str | None = None
    padding: Literal["none", "even", "uneven"] = "none"
    headers: Mapping[str, str] = {}
    """By declared name, as typed."""


@cache
def _headers(column: Column) -> dict[str, tuple[int, Unit | None]]:
    """Each folded header of a column, with its place in the order of preference and its unit."""
    named: list[tuple[str, Unit | None]] = [(name, None) for name in (column.name, *column.aliases)]
    named += [(name, unit) for unit in column.units for name in unit.headers]
    return {fold(name): (place, unit) for place, (name, unit) in reversed(list(enumerate(named)))}


def unit_of(header: str, column: Column) -> Unit | None:
    return _headers(column).get(fold(header), (0, None))[1]


def as_typed(header: Sequence[object], positions: Mapping[str, int]) -> dict[str, str]:
    return {
        name: "" if header[position] is None else str(header[position])
        for name, position in positions.items()
    }


def match_header(header: Sequence[object], columns: Sequence[Column]) -> dict[str, list[int]]:
    """The positions in `header` of each column that it has."""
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
    """Highest for the likeliest header: the most wanted names, and failing that the most cells."""
    matches = len(match_header(row, columns))
    return matches, 0 if matches else sum(not is_blank(cell) for cell in row)


def locate(header: Sequence[object], columns: Sequence[Column], file: str, row: int | None) -> dict[str, int]:
    """The position of each column present; an error if one is repeated, or required and absent."""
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
    by_fold = {fold(choice): choice for choice in choices}
    nearest = difflib.get_close_matches(fold(name), by_fold, n=1, cutoff=likeness)
    return f"; the nearest is {shown(by_fold[nearest[0]])}" if nearest else ""


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def shown(cell: object) -> str:
    """A cell as a message quotes it: short, on one line, and with control characters spelled out."""
    text = str(cell).strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")
