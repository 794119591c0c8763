"""Turn a table's raw cells into typed columns.

A column of plain numbers is converted whole. Any other is reduced to its distinct values, and each of those
is read once, in the light of what the rest of the table shows about decimal marks and the order of dates.
"""

import decimal
import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from herring.errors import PROBLEMS_SHOWN, Problem
from herring.files import dates, numbers, scales
from herring.files.columns import NUMERIC_KINDS, SKIPPED, Column, Sheet, shown
from herring.states import State
from herring.text import fold

MISSING = frozenset({"", "na", "n/a", "#n/a", "<na>", "n.a.", "nan", "nat", "null", "\\n"})
MISSING_UNLESS_TEXT = frozenset({"none", ".", "nd", "n.d.", "n/d", "s.o.", "s/o"})
BOOLEANS = {
    **dict.fromkeys(("true", "t", "yes", "y", "vrai", "oui", "1", "-1"), True),  # Access writes −1.
    **dict.fromkeys(("false", "f", "no", "n", "faux", "non", "0"), False),
}
INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060]")


class Distinct(NamedTuple):
    """A column as its distinct values, where row i holds `values[codes[i]]`.

    Text is trimmed, and a missing value is None.
    """

    values: list[Any]
    codes: np.ndarray


def interpret(
    sheet: Sheet, columns: Sequence[Column], problems: list[Problem], table: str | None
) -> tuple[pd.DataFrame, list[State]]:
    """Return a sheet as a frame, with notes of what was rescaled.

    A bad cell is added to `problems` and left missing.
    """
    typed: dict[str, Any] = {}
    distinct, signed = {}, {}
    for column in columns:
        cells = sheet.cells.get(column.name)
        if cells is None:
            distinct[column] = Distinct([None], np.zeros(len(sheet.rows), dtype=np.intp))
        elif (plain := _plain_numbers(cells, column)) is not None:
            typed[column.name] = plain
        else:
            distinct[column] = _distinct(cells, column, sheet.padding)
            if column.kind == "number":
                distinct[column], signed[column] = _percentages(distinct[column], column)

    marks = {c: numbers.marks_shown(d.values) for c, d in distinct.items() if c.kind in ("number", "integer")}
    table_marks = set().union(*marks.values())
    if marks and any((np.nan_to_num(values) % 1).any() for values in typed.values()) and sheet.delimiter:
        table_marks.add(".")
    if marks and not table_marks:  # The columns that are not read may show it, as shares beside 14,790 do.
        others = (as_text(sheet, name) for name in sheet.cells if name.startswith(SKIPPED.name))
        table_marks = numbers.marks_shown(cell for column in others for cell in column)
    orders = dates.orders_shown(v for c, d in distinct.items() if c.kind == "date" for v in d.values)

    found: list[Problem] = []
    # Dates come last, as they may need the row's year.
    for column in sorted(distinct, key=lambda column: column.kind == "date"):
        cells = distinct[column]
        parse: Callable[[Any], object]
        if column in marks:
            known = marks[column] or _assumed_marks(cells.values, table_marks, sheet.delimiter)
            parse = partial(numbers.parse_number, marks=known, whole=column.kind == "integer")
        elif column.kind == "date":
            years = next((values for name, values in typed.items() if fold(name) == "year"), None)
            cells, parse = _date_parser(cells, orders, years)
        else:
            parse = partial(_spelled, column.spelling) if column.spelling else PARSERS[column.kind]
        typed[column.name] = _convert(cells, parse, column, sheet, found)
    problems.extend(sorted(found, key=lambda problem: problem.row or math.inf))
    frame = pd.DataFrame({column.name: typed[column.name] for column in columns}, copy=False)
    frame.index = pd.Index(sheet.rows, name="row")
    percents = list(scales.settle_percents(frame, signed, sheet.name, table))
    return frame, [*percents, *scales.convert_units(frame, sheet, columns, table)]


def as_text(sheet: Sheet, name: str) -> pd.Series:
    """Return one of a sheet's columns as trimmed text, by row number. A missing value is None."""
    cells = _distinct(sheet.cells[name], Column(name, "text"), sheet.padding)
    texts = np.array([None if value is None else _text(value) for value in cells.values], object)
    return pd.Series(texts[cells.codes], sheet.rows, object)


def _percentages(cells: Distinct, column: Column) -> tuple[Distinct, np.ndarray]:
    """Return the cells with any percentage as the column counts it, and mark the rows that showed one."""
    if not column.percent:
        return cells, np.array([isinstance(cell, scales.Percent) for cell in cells.values], bool)[cells.codes]
    bare = [scales.without_percent_sign(cell) for cell in cells.values]
    signed = np.array([new is not old for new, old in zip(bare, cells.values, strict=True)], bool)
    return cells._replace(values=bare), signed[cells.codes]


def _plain_numbers(cells: Any, column: Column) -> np.ndarray | None:
    """Return a column as floats if it is already numeric and no cell needs a second look, or else None."""
    if column.kind not in NUMERIC_KINDS or not isinstance(cells, pa.Array):
        return None
    if not (pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type)):
        return None
    values = cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False, writable=True)
    given = values[~np.isnan(values)] if cells.null_count else values
    plain = np.isfinite(given).all() and not (column.filled and len(given) < len(values))
    if plain and column.kind != "number":
        plain = (given == np.floor(given)).all()
    if plain and column.kind == "year":
        plain = ((given >= 1) & (given <= numbers.LAST_YEAR)).all()
    return values if plain else None


def _distinct(cells: Any, column: Column, padding: str) -> Distinct:
    if isinstance(cells, pa.Array):
        encoded = pc.dictionary_encode(cells, null_encoding="encode")
        values, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    else:
        seen: dict[tuple[type, object], int] = {}  # By type too, because True == 1.
        codes = np.array([seen.setdefault((type(cell), cell), len(seen)) for cell in cells], dtype=np.intp)
        values = [cell for _, cell in seen]
    trimmed = [_trimmed(value, column) for value in values]
    if column.strip or padding == "uneven":
        return Distinct(trimmed, codes)
    texts = [value for value, kept in zip(values, trimmed, strict=True) if isinstance(kept, str)]
    before = after = 0
    if padding == "even" and texts:
        if len({len(text) for text in texts}) == 1:  # Padded to one width.
            return Distinct(trimmed, codes)
        before = min(len(text) - len(text.lstrip()) for text in texts)
        after = min(len(text) - len(text.rstrip()) for text in texts)
    as_typed = [
        value[before : len(value) - after] if isinstance(kept, str) else kept
        for value, kept in zip(values, trimmed, strict=True)
    ]
    return Distinct(as_typed, codes)


def _trimmed(value: object, column: Column) -> object:
    if isinstance(value, decimal.Decimal):
        value = float(value)
    if isinstance(value, float) and math.isnan(value):
        return None
    if not isinstance(value, str):
        return value
    text = (value if value.isascii() else INVISIBLE.sub("", value)).strip()
    lower = text.lower()
    free_text = column.kind == "text" and column.spelling is None
    if lower in MISSING or (not free_text and lower in MISSING_UNLESS_TEXT):
        return None
    return text


def _assumed_marks(values: list[Any], table_marks: set[str], delimiter: str | None) -> set[str]:
    """Return the decimal mark of a column whose cells do not show it, or none if it cannot be known."""
    if len(table_marks) == 1:
        return table_marks
    texts = [value for value in values if isinstance(value, str)]
    if delimiter == ";":
        return set()
    if not any("," in text for text in texts):
        return {"."}
    # A program that puts commas between cells writes decimal points, so these commas group thousands,
    # unless the column has other thousands that are not grouped.
    ungrouped = any(re.match(r"[+-]?\d{4}", text) for text in texts)
    return {"."} if delimiter == "," and not table_marks and not ungrouped else set()


def _date_parser(cells: Distinct, orders: set[str], years: Any) -> tuple[Distinct, Callable[[Any], object]]:
    """Return a column's dates with their parser.

    If any lacks a century, each is paired with its row's year.
    """
    if years is None or all(not isinstance(v, str) or re.search(r"\d{4}", v) for v in cells.values):
        return cells, partial(dates.parse_date, orders=orders)
    known = np.clip(np.nan_to_num(pd.to_numeric(years, errors="coerce")), 0, numbers.LAST_YEAR).astype(int)
    pairs, codes = np.unique(np.column_stack([cells.codes, known]), axis=0, return_inverse=True)
    values = [
        None if cells.values[code] is None else (cells.values[code], year) for code, year in pairs.tolist()
    ]
    return Distinct(values, codes.ravel()), lambda pair: dates.parse_date(pair[0], orders, pair[1] or None)


def _text(cell: object) -> str:
    return f"{cell:.0f}" if isinstance(cell, float) and cell.is_integer() else str(cell)


def _spelled(spelling: Callable[[str], str], cell: object) -> str:
    return spelling(_text(cell))


def _boolean(cell: object) -> bool:
    if (value := BOOLEANS.get(_text(cell).lower())) is None:
        raise ValueError(f"{shown(cell)} is not true or false")
    return value


PARSERS: dict[str, Callable[[Any], object]] = {
    "text": _text,
    "boolean": _boolean,
    "year": numbers.parse_year,
}


def _convert(
    cells: Distinct, parse: Callable[[Any], object], column: Column, sheet: Sheet, problems: list[Problem]
) -> Any:
    parsed: list[Any] = [None] * len(cells.values)
    causes = {}
    for code, value in enumerate(cells.values):
        if value is not None:
            try:
                parsed[code] = parse(value)
            except (ValueError, OverflowError) as error:
                causes[code] = str(error)
        elif column.filled and column.name in sheet.cells:
            causes[code] = "a value is needed, but the cell is blank or NA"
    if causes:
        bad = np.flatnonzero(np.isin(cells.codes, list(causes)))
        for i in bad[:PROBLEMS_SHOWN]:
            problems.append(Problem(causes[cells.codes[i]], sheet.name, int(sheet.rows[i]), column.name))
        if len(bad) > PROBLEMS_SHOWN:
            cause = f"{len(bad) - PROBLEMS_SHOWN:,} more cells cannot be read"
            problems.append(Problem(cause, sheet.name, column=column.name))

    if column.kind in NUMERIC_KINDS:
        return np.array(parsed, dtype=np.float64)[cells.codes]
    if column.kind == "date":
        return np.array(parsed, dtype="datetime64[D]").astype("datetime64[us]")[cells.codes]
    if column.kind == "boolean":
        return pd.array(parsed, dtype="boolean").take(cells.codes)
    return pa.array(parsed, pa.large_string()).take(cells.codes).to_pandas().array
