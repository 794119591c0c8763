"""A spawn survey database: a folder of tables, a workbook with a sheet for each, or an Access file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

import pandas as pd

from herring.errors import PROBLEMS_SHOWN, InputError, Problem
from herring.files import access
from herring.files.columns import Column, Kind
from herring.files.parquet import atomic
from herring.files.paths import expand_home
from herring.files.tables import find_table, has_table, is_workbook, read_table, table_file, unread_hint
from herring.spawn.survey.database import COVERS, SCHEMA, Survey, link, names_are_synthetic
from herring.states import State
from herring.stock.layouts import REGION, YEAR

OPTIONAL = ("Location_Latitude", "Location_Longitude")
LARGEST_VALUE = 2**31


def _column(name: str, kind: str) -> Column:
    # The original does not count a spawn whose method is "Dive ", so that space must reach the audit.
    kind = "year" if name == "Year" else kind
    cover = any(name in covers for covers in COVERS.values())
    return Column(name, cast(Kind, kind), name not in OPTIONAL, strip=name != "Method", percent=cover)


COLUMNS = {table: [_column(*each) for each in columns.items()] for table, columns in SCHEMA.items()}


class _Folder:
    """A folder or a workbook, with the methods of `access.Database`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.states: list[State] = []
        self._names: dict[str, str] = {}
        if path.is_file() and not is_workbook(path):
            cause = "is not a survey: give a folder of tables, an .xlsx workbook, or an .mdb or .accdb file"
            raise InputError(Problem(cause, str(path)))
        if not any(has_table(path, name) for name in SCHEMA):
            cause = f"has none of the survey's tables, which are {', '.join(SCHEMA)}"
            inside = [each for each in path.glob("*") if each.suffix.lower() in access.SUFFIXES]
            hint = f"; did you mean {inside[0]}?" if inside else unread_hint(path)
            raise InputError(Problem(cause + hint, str(path)))

    def find_table(self, name: str) -> str:
        table = str(find_table(self.path, name))
        self._names[table] = name
        return table

    def source(self, table: str) -> str:
        return table

    def read_table(self, table: str, columns: Sequence[Column], problems: list[Problem]) -> pd.DataFrame:
        return read_table(table, columns, problems, states=self.states, table=self._names[table])


def _open(path: Path) -> _Folder | access.Database:
    return access.Database(path) if access.is_access(path) else _Folder(path)


def read_survey(path: str | Path) -> Survey:
    """Read every table, raising one InputError with all the problems found."""
    database = _open(Path(expand_home(path)))
    problems: list[Problem] = []
    tables, sources, files = {}, {}, []
    for name, columns in COLUMNS.items():
        try:
            table = database.find_table(name)
            tables[name] = database.read_table(table, columns, problems)
        except InputError as error:
            problems += error.problems
            continue
        sources[name] = database.source(table)
        files.append(table_file(table) if isinstance(database, _Folder) else database.path)
        problems += _too_large(tables[name], sources[name])
    if problems:
        raise InputError(dict.fromkeys(problems))
    survey = link(tables, sources, tuple(dict.fromkeys(files)))
    return replace(survey, states=tuple(database.states)) if isinstance(database, _Folder) else survey


def _too_large(table: pd.DataFrame, source: str) -> list[Problem]:
    return [
        Problem(f"{value:g} is impossibly large", source, row, name)
        for name, cells in table.items()
        if cells.dtype == float and (large := abs(cells.to_numpy()) >= LARGEST_VALUE).any()
        for row, value in cells[large].head(PROBLEMS_SHOWN).items()
    ]


def is_synthetic(survey: str | Path | Survey) -> bool:
    """Whether the survey is an invented one, which the names of its locations say.

    The mark is in the data, so it survives a copy and goes when real tables replace the example's.
    """
    if isinstance(survey, Survey):
        return survey.synthetic
    try:
        database = _open(Path(survey))
        locations = database.read_table(database.find_table("Location"), [Column("Location", "text")], [])
    except (InputError, OSError):
        return False  # Reading the survey will say what is wrong with it.
    return names_are_synthetic(locations["Location"])


def write_survey(tables: Mapping[str, pd.DataFrame], folder: Path) -> None:
    for name, columns in SCHEMA.items():
        with atomic(folder / f"{name}.csv") as scratch:
            tables[name][list(columns)].to_csv(
                scratch, index=False, float_format="%.10g", lineterminator="\n"
            )


def read_kelp_harvest(path: str | Path) -> pd.DataFrame:
    """Landings of spawn on kelp: region, year, product_kg."""
    problems: list[Problem] = []
    table = read_table(path, [REGION, YEAR, Column("product_kg", "number")], problems)
    negative = table.index[table["product_kg"] < 0]
    problems += [Problem("the weight is negative", str(path), row, "product_kg") for row in negative]
    if problems:
        raise InputError(problems)
    return table
