"""Write the four tables as files for a person to edit, which read back as the same data."""

from pathlib import Path

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from herring.errors import InputError, Problem
from herring.files.frames import write_csv
from herring.files.parquet import atomic
from herring.files.tables import SUFFIXES, files_in
from herring.stock.reading import Tables
from herring.stock.surveys import with_surveys
from herring.stock.tables import INPUTS
from herring.text import fold

COLUMN_WIDTH = 14
"""The width of a workbook's columns, in characters."""


def export(tables: Tables, out: Path, *, replace: bool = False) -> None:
    """Write one workbook if `out` ends in .xlsx, and otherwise a folder of CSV files.

    A fishery that an iSCAM file omits in a year was closed, so it is written with a catch of 0.
    """
    frames = {table.name: getattr(tables, table.name) for table in INPUTS}
    frames["catch"] = tables.catch_with_closures
    if tables.first_dive_years:
        frames["index"] = with_surveys(tables.index, tables.first_dive_years)
    frames = {name: frame.apply(_plain) for name, frame in frames.items()}
    if out.suffix.lower() == ".xlsx":
        _refuse_to_replace([out], replace)
        _write_workbook(frames, out)
        return
    if out.is_file():
        raise InputError(Problem("is a file; --out must be a folder, or end in .xlsx", str(out)))
    targets = {name: out / f"{name}.csv" for name in frames}
    rivals = [
        path
        for path in (files_in(out) if out.is_dir() else [])
        if fold(path.stem) in frames and path.suffix.lower() in SUFFIXES and path not in targets.values()
    ]
    if rivals:
        cause = "would be a second table of that name; choose another folder"
        raise InputError(Problem(cause, str(path)) for path in rivals)
    _refuse_to_replace(list(targets.values()), replace)
    for name, path in targets.items():
        write_csv(frames[name], path)


def _refuse_to_replace(paths: list[Path], replace: bool) -> None:
    if folders := [path for path in paths if path.is_dir()]:
        raise InputError(Problem("is a folder, where a file is to be written", str(path)) for path in folders)
    if not replace and (there := [path for path in paths if path.exists() or path.is_symlink()]):
        cause = "exists already; choose another --out, or pass --force to replace it"
        raise InputError(Problem(cause, str(path)) for path in there)


def _plain(column: pd.Series) -> pd.Series:
    """Turn a column of whole numbers into integers, so that counts are written without a decimal point."""
    whole = column.dtype == float and (column.dropna() % 1 == 0).all()
    return column.astype("Int64") if whole else column


def _write_workbook(frames: dict[str, pd.DataFrame], path: Path) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    for name, frame in frames.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for place, title in enumerate(frame, 1):
            sheet.cell(1, place, title).font = Font(bold=True)
            sheet.column_dimensions[get_column_letter(place)].width = COLUMN_WIDTH
            for row, value in enumerate(frame[title].tolist(), 2):
                if pd.notna(value):
                    # Given a float, openpyxl keeps 16 digits, and 17 are needed to read the same one back.
                    sheet.cell(row, place, str(value)).data_type = "s" if isinstance(value, str) else "n"
    with atomic(path) as scratch:
        book.save(scratch)
