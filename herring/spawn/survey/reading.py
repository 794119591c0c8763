"""Read a spawn survey from a folder of tables, a workbook with a sheet for each, or an Access file."""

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
from herring.files.tables import (
    columns_present,
    find_table,
    is_workbook,
    read_table,
    table_file,
    table_names,
    unread_hint,
)
from herring.spawn.survey.database import (
    COVERS,
    SCHEMA,
    Survey,
    link,
    names_are_synthetic,
    standard_coefficients,
)
from herring.spawn.survey.layouts import (
    CORRECTED_WIDTH,
    OF_2018,
    PRESENT,
    PRESENT_NAMES,
    RECORDED_WIDTH,
    SurveyLayout,
    count_held,
    layout_with_old_names,
    spellings_in,
)
from herring.states import State
from herring.stock.layouts import REGION, YEAR
from herring.text import listed

OPTIONAL = ("Location_Latitude", "Location_Longitude")
LARGEST_VALUE = 2**31


def _column(name: str, kind: str) -> Column:
    # The script does not count a spawn whose method is "Dive ", so that space must reach the audit.
    kind = "year" if name == "Year" else kind
    cover = any(name in covers for covers in COVERS.values())
    return Column(name, cast(Kind, kind), name not in OPTIONAL, strip=name != "Method", percent=cover)


COLUMNS = {table: [_column(*each) for each in columns.items()] for table, columns in SCHEMA.items()}


class _Folder:
    """Reads a folder or a workbook of tables, through the same methods as `access.Database`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.states: list[State] = []
        self._names: dict[str, str] = {}
        if path.is_file() and not is_workbook(path):
            cause = "is not a survey: give a folder of tables, an .xlsx workbook, or an .mdb or .accdb file"
            raise InputError(Problem(cause, str(path)))
        self.tables = table_names(path)
        if not count_held(self.tables, [*SCHEMA, *PRESENT_NAMES.values()]):
            cause = (
                f"has none of the survey's tables, which are {', '.join(PRESENT.names.values())}; or in the "
                f"layout of 2018, {', '.join(SCHEMA)}"
            )
            inside = [each for each in path.glob("*") if each.suffix.lower() in access.SUFFIXES]
            hint = f"; did you mean {inside[0]}?" if inside else unread_hint(path)
            raise InputError(Problem(cause + hint, str(path)))

    def find_table(self, name: str) -> str:
        table = str(find_table(self.path, name))
        self._names[table] = name
        return table

    def source(self, table: str) -> str:
        return table

    def columns_present(self, table: str, columns: Sequence[Column]) -> dict[str, str]:
        return columns_present(table, columns)

    def read_table(self, table: str, columns: Sequence[Column], problems: list[Problem]) -> pd.DataFrame:
        return read_table(table, columns, problems, states=self.states, table=self._names[table])


Database = _Folder | access.Database


def _open(path: Path) -> Database:
    return access.Database(path) if access.is_access(path) else _Folder(path)


def _find(database: Database, name: str) -> str:
    """Return the database's table of this name, and refuse a choice between tables of several schemas."""
    spellings = spellings_in(database.tables, name)
    if len(spellings) > 1:
        cause = f"{listed(spellings)} could each be the {name} table; keep one"
        raise InputError(Problem(cause, str(database.path)))
    return database.find_table(spellings[0] if spellings else name)


def _layout_of(database: Database) -> tuple[SurveyLayout, tuple[str, ...]]:
    """Tell a database's layout from its table names, and return it with the width columns to read."""
    old, new = (count_held(database.tables, names) for names in (PRESENT_NAMES, PRESENT_NAMES.values()))
    if old == new == len(PRESENT_NAMES):
        cause = (
            "holds two surveys, one with the table names of 2018 (such as tSSAllspawn) and one with the "
            "present names (such as AllSpawn); keep one of them"
        )
        raise InputError(Problem(cause, str(database.path)))
    try:
        lines = _find(database, (PRESENT if new > old else OF_2018).names["tSSVegTrans"])
        held = database.columns_present(lines, [*COLUMNS["tSSVegTrans"], _column(RECORDED_WIDTH, "number")])
    except InputError:
        held = {}  # Reading the table will say what is wrong with it.
    layout = PRESENT if new > old else layout_with_old_names(database.tables, held)
    if layout == OF_2018:
        return layout, (CORRECTED_WIDTH, RECORDED_WIDTH) if RECORDED_WIDTH in held else (CORRECTED_WIDTH,)
    return layout, (
        CORRECTED_WIDTH if CORRECTED_WIDTH in held and RECORDED_WIDTH not in held else RECORDED_WIDTH,
    )


def read_survey(path: str | Path) -> Survey:
    """Read a survey database in any of its layouts, and raise one InputError with all the problems found."""
    database = _open(Path(expand_home(path)))
    layout, widths = _layout_of(database)
    of_lines = [each for each in COLUMNS["tSSVegTrans"] if each.name != CORRECTED_WIDTH]
    columns = COLUMNS | {"tSSVegTrans": [*of_lines, *(_column(name, "number") for name in widths)]}
    problems: list[Problem] = []
    tables, sources, files = standard_coefficients(), {}, []
    for name, own_name in layout.names.items():
        try:
            table = _find(database, own_name)
            tables[name] = database.read_table(table, columns[name], problems)
        except InputError as error:
            problems += error.problems
            continue
        sources[name] = database.source(table)
        files.append(table_file(table) if isinstance(database, _Folder) else database.path)
        problems += _too_large(tables[name], sources[name])
    if problems:
        raise InputError(dict.fromkeys(problems))
    tables["tSSVegTrans"] = tables["tSSVegTrans"].rename(columns={widths[0]: CORRECTED_WIDTH})
    survey = link(tables, sources, tuple(dict.fromkeys(files)))
    states = tuple(database.states) if isinstance(database, _Folder) else ()
    return replace(survey, states=states, layout=layout, width_columns=widths)


def _too_large(table: pd.DataFrame, source: str) -> list[Problem]:
    return [
        Problem(f"{value:g} is impossibly large", source, row, name)
        for name, cells in table.items()
        if cells.dtype == float and (large := abs(cells.to_numpy()) >= LARGEST_VALUE).any()
        for row, value in cells[large].head(PROBLEMS_SHOWN).items()
    ]


def is_synthetic(survey: str | Path | Survey) -> bool:
    """Say whether the survey is an invented one, which the names of its locations show.

    The mark is in the data, so it survives a copy and goes when real tables replace the example's.
    """
    if isinstance(survey, Survey):
        return survey.synthetic
    try:
        database = _open(Path(survey))
        locations = database.read_table(_find(database, "Location"), [Column("Location", "text")], [])
    except (InputError, OSError):
        return False  # Reading the survey will say what is wrong with it.
    return names_are_synthetic(locations["Location"])


def write_survey(tables: Mapping[str, pd.DataFrame], folder: Path, layout: SurveyLayout = OF_2018) -> None:
    """Write a survey's tables as CSV files. The later layouts call the understory widths Width_Recorded."""
    for name, own_name in layout.names.items():
        table = tables[name][list(SCHEMA[name])]
        if name == "tSSVegTrans" and layout != OF_2018:
            table = table.rename(columns={CORRECTED_WIDTH: RECORDED_WIDTH})
        with atomic(folder / f"{own_name}.csv") as scratch:
            table.to_csv(scratch, index=False, float_format="%.10g", lineterminator="\n")


def read_kelp_harvest(path: str | Path) -> pd.DataFrame:
    """Read a table of landings of spawn on kelp, with the columns region, year and product_kg."""
    problems: list[Problem] = []
    table = read_table(path, [REGION, YEAR, Column("product_kg", "number")], problems)
    negative = table.index[table["product_kg"] < 0]
    problems += [Problem("the weight is negative", str(path), row, "product_kg") for row in negative]
    if problems:
        raise InputError(problems)
    return table
