"""This module is the one reader of users' tables, in delimited text, Excel workbooks or Parquet.

A sheet of a workbook is addressed like a file in a folder: `assessment.xlsx/catch`.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from herring.errors import InputError, Problem
from herring.files import delimited, limits, workbooks
from herring.files.cells import as_text, interpret
from herring.files.columns import SKIPPED, Column, Sheet, as_typed, locate, match_header, suggestion
from herring.files.decoding import as_utf8, read_bytes
from herring.states import State
from herring.text import fold

__all__ = ["Column", "columns_present", "find_table", "has_table", "parse_table", "read_table", "table_file"]

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
SUFFIXES = (".csv", ".tsv", ".txt", ".parquet", *WORKBOOK_SUFFIXES)
UNREAD_SUFFIXES = (".xls", ".xlsb", ".ods", ".fods", ".numbers")
"""The workbook formats that are refused.

No maintained reader of them shows both a percent format and a formula that was never calculated.
"""
OPEN_DOCUMENT = b"mimetypeapplication/vnd.oasis.opendocument"
ZIP_START, PARQUET_START = b"PK\x03\x04", b"PAR1"
UNREAD_STARTS = {
    b"\xd0\xcf\x11\xe0": "is an old .xls workbook, or has a password; save it as .xlsx or CSV",
    b"\x1f\x8b": "is compressed; unpack it first",
}


class Skipped(NamedTuple):
    """A column of a table that its reader did not ask for."""

    header: str
    cells: pd.Series
    """The cells as text, by row number. A blank one is None."""


def read_table(
    path: str | Path,
    columns: Sequence[Column],
    problems: list[Problem] | None = None,
    *,
    most_rows: int = limits.MOST_ROWS,
    states: list[State] | None = None,
    table: str | None = None,
    skipped: list[Skipped] | None = None,
) -> pd.DataFrame:
    """Read the declared `columns` of a table, indexed by row number as an editor shows it.

    Integers, years and numbers are float64 with NaN for missing. An absent optional column is all missing,
    and other columns are ignored. Every problem is raised in one InputError or, given a list, appended to
    `problems`; a bad cell is then missing, a bad row is left out, and an unreadable file has no rows.
    What was converted from another unit or from a percentage is appended to `states`, as of `table`.
    Given a list as `skipped`, the other columns are appended to it.
    """

    def read(wanted: Sequence[Column], found: list[Problem]) -> Sheet:
        data, title = _load(Path(path))
        return _sheet(data, str(path), title, wanted, found, most_rows)

    return _frame(read, columns, problems, states, table, skipped)


def parse_table(
    data: bytes,
    name: str,
    columns: Sequence[Column],
    problems: list[Problem] | None = None,
    *,
    states: list[State] | None = None,
    table: str | None = None,
    skipped: list[Skipped] | None = None,
) -> pd.DataFrame:
    """Read a table from a file's contents, as `read_table` does from its path. Messages call it `name`."""

    def read(wanted: Sequence[Column], found: list[Problem]) -> Sheet:
        _refuse_unread(data, name)
        return _sheet(data, name, None, wanted, found, limits.MOST_ROWS)

    return _frame(read, columns, problems, states, table, skipped)


def columns_present(path: str | Path, columns: Sequence[Column]) -> dict[str, str]:
    """Return the names of those `columns` that a table has, each with its header as typed."""
    data, title = _load(Path(path))
    if data.startswith(ZIP_START):
        header = workbooks.find_header(data, str(path), title, columns)[2]
    elif data.startswith(PARQUET_START):
        header = list(_parquet_sheet(data, str(path), None, limits.MOST_ROWS).cells)
    else:
        header = delimited.find_header(as_utf8(data, str(path)), str(path), columns).cells
    return as_typed(header, {name: found[0] for name, found in match_header(header, columns).items()})


def find_table(folder: str | Path, name: str) -> Path:
    """Find the table called `name` in a folder or a workbook, in any letter case and any format we read."""
    folder = Path(folder)
    tables = _tables(folder)
    named = [path for stem, path in tables if fold(stem) == fold(name)]
    readable = [path for path in named if folder.is_file() or path.suffix.lower() in SUFFIXES]
    if len(readable) == 1:
        return readable[0]
    if readable:
        names = " and ".join(path.name for path in readable)
        raise InputError(Problem(f"{names} could each be the {name} table; keep one", str(folder)))
    if named:
        cause = f"{named[0].suffix} files cannot be read; save it as .xlsx or CSV"
        raise InputError(Problem(cause, str(named[0])))
    wanted = f"sheet named {name}" if folder.is_file() else f"{name}.csv (or .tsv, .txt, .xlsx, .parquet)"
    nearest = suggestion(name, (stem for stem, _ in tables)) or unread_hint(folder)
    raise InputError(Problem(f"the {name} table is missing: there is no {wanted}{nearest}", str(folder)))


def unread_hint(folder: Path) -> str:
    """Return a hint for the message that a table is missing, if the folder has a workbook we cannot read."""
    files = files_in(folder) if folder.is_dir() else []
    unread = [path.name for path in files if path.suffix.lower() in UNREAD_SUFFIXES]
    return f"; if {unread[0]} is meant, save it as .xlsx and give that file" if unread else ""


def has_table(folder: str | Path, name: str) -> bool:
    """Return whether anything in a folder or a workbook is meant as the table called `name`."""
    return any(fold(stem) == fold(name) for stem, _ in _tables(Path(folder)))


def table_names(folder: str | Path) -> list[str]:
    """Return the names of the tables in a folder or a workbook."""
    return [stem for stem, _ in _tables(Path(folder))]


def table_file(path: str | Path) -> Path:
    """Return the file on disk that holds a table: the workbook for a sheet, and otherwise `path` itself."""
    path = Path(path)
    return path.parent if is_workbook(path.parent) else path


def is_workbook(path: Path) -> bool:
    """Return whether a file is a workbook, even one we cannot read, so that opening it says what to do."""
    return path.suffix.lower() in WORKBOOK_SUFFIXES + UNREAD_SUFFIXES and path.is_file()


def files_in(folder: Path) -> list[Path]:
    """List a folder, without hidden files and the lock files that Excel keeps beside open workbooks."""
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith(("~$", ".")))
    except FileNotFoundError:
        raise InputError(Problem("no such folder or file", str(folder))) from None
    except NotADirectoryError:
        raise InputError(Problem("is not a folder of tables or an .xlsx workbook", str(folder))) from None
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", str(folder))) from error


def _tables(folder: Path) -> list[tuple[str, Path]]:
    if is_workbook(folder):
        data = _load(folder)[0]
        return [(title, folder / title) for title in workbooks.sheet_names(data, str(folder))]
    return [
        (path.stem, path) for path in files_in(folder) if path.suffix.lower() in SUFFIXES + UNREAD_SUFFIXES
    ]


def _load(path: Path) -> tuple[bytes, str | None]:
    file = table_file(path)
    data = read_bytes(file)
    _refuse_unread(data, str(file))
    return data, None if file == path else path.name


def _frame(
    read: Callable[[Sequence[Column], list[Problem]], Sheet],
    columns: Sequence[Column],
    problems: list[Problem] | None,
    states: list[State] | None,
    table: str | None,
    skipped: list[Skipped] | None,
) -> pd.DataFrame:
    found: list[Problem] = []
    try:
        sheet = read(columns if skipped is None else [*columns, SKIPPED], found)
    except InputError as error:
        found += error.problems
        sheet = Sheet("", np.zeros(0, dtype=np.int64), {})
    frame, rescaled = interpret(sheet, columns, found, table)
    if skipped is not None:
        others = [name for name in sheet.cells if name.startswith(SKIPPED.name)]
        skipped += [Skipped(sheet.headers[name].strip(), as_text(sheet, name)) for name in others]
    if states is not None:
        states += rescaled
    if problems is not None:
        problems.extend(found)
    elif found:
        raise InputError(found)
    return frame


def _sheet(
    data: bytes,
    file: str,
    title: str | None,
    columns: Sequence[Column],
    problems: list[Problem],
    most_rows: int,
) -> Sheet:
    """Read the cells in the format that the contents show, as files often have the wrong extension."""
    if data.startswith(ZIP_START):
        return workbooks.read_workbook(data, file, title, columns, most_rows)
    if data.startswith(PARQUET_START):
        return _parquet_sheet(data, file, columns, most_rows)
    return delimited.read_delimited(as_utf8(data, file), file, columns, problems, most_rows)


def _refuse_unread(data: bytes, file: str) -> None:
    if data.startswith(ZIP_START) and OPEN_DOCUMENT in data[:100]:
        raise InputError(Problem("is an OpenDocument (.ods) file; save it as .xlsx or CSV", file))
    for start, cause in UNREAD_STARTS.items():
        if data.startswith(start):
            raise InputError(Problem(cause, file))


def _parquet_sheet(data: bytes, file: str, columns: Sequence[Column] | None, most_rows: int) -> Sheet:
    """Read the cells of a Parquet file or, without `columns`, only the names of its columns."""
    try:
        parquet = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
        names = parquet.schema_arrow.names
        if columns is None:
            return Sheet(file, np.zeros(0, dtype=np.int64), dict.fromkeys(names))
        limits.check_rows(parquet.metadata.num_rows, file, most_rows)
        positions = locate(names, columns, file, None)
        plain = [
            not pa.types.is_nested(field.type) and names.count(field.name) == 1
            for field in parquet.schema_arrow
        ]
        positions = {
            name: at for name, at in positions.items() if plain[at] or not name.startswith(SKIPPED.name)
        }
        table = parquet.read([names[position] for position in positions.values()], use_threads=False)
        table.validate(full=True)
        cells = {name: _flat(table[names[position]], file, name) for name, position in positions.items()}
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, OverflowError) as error:
        raise InputError(Problem("is a damaged or incomplete Parquet file", file)) from error
    return Sheet(file, np.arange(1, table.num_rows + 1), cells, headers=as_typed(names, positions))


def _flat(column: pa.ChunkedArray, file: str, name: str) -> pa.Array | list:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    kind = column.type
    if pa.types.is_nested(kind):
        raise InputError(Problem("holds lists or records, not single values", file, column=name))
    if pa.types.is_binary(kind) or pa.types.is_large_binary(kind):
        return column.cast(pa.large_string()).combine_chunks()
    if pa.types.is_integer(kind) or kind in (pa.float32(), pa.float64(), pa.string(), pa.large_string()):
        return column.combine_chunks()
    return column.to_pylist()
