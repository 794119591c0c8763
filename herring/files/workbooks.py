"""Read cells from Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from herring.errors import InputError, Problem
from herring.files import limits
from herring.files.columns import HEADER_WITHIN_ROWS, Column, Sheet, as_typed, header_score, is_blank, locate
from herring.files.scales import Percent
from herring.text import fold

# In a number format, these show a character without its meaning: 0"%" shows 25 as 25%.
LITERALS = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].')


def sheet_names(data: bytes, file: str) -> list[str]:
    with _opened(data, file) as book:
        return [sheet.title for sheet in book.worksheets]


def find_header(
    data: bytes, file: str, title: str | None, columns: Sequence[Column]
) -> tuple[str, int, list]:
    """Return the sheet, row and cells of a header. Without `title`, the sheet is the one with the columns."""
    candidates = []
    with _opened(data, file) as book:
        for sheet in book.worksheets:
            rows = list(islice(_rows(sheet), HEADER_WITHIN_ROWS)) if title in (None, sheet.title) else []
            if rows:
                scores = [header_score(row, columns) for row in rows]
                best = scores.index(max(scores))
                candidates.append((scores[best], sheet.title, best + 1, list(rows[best])))
    top = max((score for score, *_ in candidates), default=(0, 0))
    if top == (0, 0):
        raise InputError(Problem("the sheet is empty or absent" if title else "the workbook is empty", file))
    tied = [(name, row, cells) for score, name, row, cells in candidates if score == top]
    tied = [each for each in tied if fold(each[0]) == fold(Path(file).stem)] or tied
    if len(tied) > 1 and top[0]:
        names = " and ".join(repr(name) for name, _, _ in tied)
        raise InputError(Problem(f"sheets {names} could each be this table; keep one", file))
    return tied[0]


def read_workbook(
    data: bytes, file: str, title: str | None, columns: Sequence[Column], most_rows: int
) -> Sheet:
    """Return the wanted cells of a sheet, with each formula replaced by its saved result."""
    title, header_row, header = find_header(data, file, title, columns)
    positions = locate(header, columns, file, header_row)
    records = _records(data, file, title, header_row, most_rows, formulas=True)
    cells = _by_column(records, positions)
    if any(_is_formula(cell) for column in cells.values() for cell in column):
        results = _records(data, file, title, header_row, most_rows, formulas=False)
        # A formula that was never calculated stays as its text, so it is refused and not taken for a blank.
        records = [
            tuple(cell if result is None else result for cell, result in zip(written, saved, strict=True))
            for written, saved in zip(records, results, strict=True)
        ]
        cells = _by_column(records, positions)
    kept = [
        i for i, record in enumerate(records) if not all(map(is_blank, record)) and list(record) != header
    ]
    rows = np.array(kept, dtype=np.int64) + header_row + 1
    cells = {name: [column[i] for i in kept] for name, column in cells.items()}
    return Sheet(file, rows, cells, headers=as_typed(header, positions))


def _records(
    data: bytes, file: str, title: str, header_row: int, most_rows: int, *, formulas: bool
) -> list[tuple]:
    records = []
    with _opened(data, file, formulas=formulas) as book:
        for count, record in enumerate(islice(_rows(book[title], formulas), header_row, None), start=1):
            if any(cell is not None for cell in record):
                limits.check_rows(count, file, most_rows)
            records.append(record)
    return records


def _by_column(records: list[tuple], positions: dict[str, int]) -> dict[str, list]:
    return {
        name: [record[position] if position < len(record) else None for record in records]
        for name, position in positions.items()
    }


def _is_formula(cell: object) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else type(cell).__name__.endswith("Formula")


def _rows(sheet: Any, formulas: bool = True) -> Iterator[tuple]:
    # Some programs record the wrong extent for a sheet, which would hide rows.
    sheet.reset_dimensions()
    for row in sheet.iter_rows():
        yield tuple(_value(cell, formulas) for cell in row)


def _value(cell: Any, formulas: bool) -> object:
    value = cell.value
    if type(value) in (int, float) and _shows_percent(cell.number_format):
        return Percent(value)
    # A formula whose result is empty text is saved with no value, but with the type of text.
    return "" if value is None and not formulas and cell.data_type == "str" else value


@cache
def _shows_percent(number_format: str) -> bool:
    return "%" in LITERALS.sub("", number_format).split(";")[0]


@contextmanager
def _opened(data: bytes, file: str, *, formulas: bool = False) -> Iterator[Any]:
    import openpyxl  # Slow to import, and most runs read no workbook.

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.check_bytes(sum(member.file_size for member in archive.infolist()), file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions that we do not read.
            yield openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas)
    except InputError:
        raise
    except Exception as error:  # The zip, XML and cell layers each fail in ways of their own.
        cause = "is damaged, or is not an Excel .xlsx workbook; open it and save it as .xlsx"
        raise InputError(Problem(cause, file)) from error
