"""Reads and checks the user's optional tables of dates and covariates."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from herring.config.checks import biology_faults
from herring.config.plan import Config
from herring.config.regions import match_region
from herring.errors import InputError, Problem
from herring.files.tables import Column, read_table
from herring.stock import layouts
from herring.text import fold

REGION, YEAR = layouts.REGION._replace(aliases=()), layouts.YEAR._replace(aliases=())
DATE = Column("date", "date", filled=True)
USER_COLUMNS = {
    "sample_dates": [REGION, YEAR, DATE._replace(aliases=("sample_date",))],
    "spawn_dates": [REGION, YEAR, DATE._replace(aliases=("spawn_date", "start_date", "start"))],
    "covariates": [
        REGION._replace(required=False, filled=False),
        YEAR,
        Column("age", "integer", required=False, aliases=("age_years",)),
        Column("covariate", "text", filled=True),
        Column("value", "number"),
    ],
}
RESERVED_COVARIATES = {"age": "is the variable held constant", "mass": "stands for the weights at age"}


class BiologyInputs(NamedTuple):
    """The user's dates of sampling and spawning, and covariates. A table that is not given has no rows."""

    sample_dates: pd.DataFrame
    spawn_dates: pd.DataFrame
    covariates: pd.DataFrame

    def unused(self, regions: list[str]) -> Iterator[str]:
        """Yield a remark for each table that has rows for regions outside this run."""
        for key, table in self._asdict().items():
            if others := ", ".join(sorted(set(table.region.dropna()) - set(regions))):
                yield f"`biology.{key}`: rows for {others} are not used, as they are not in `regions`"


def check_biology_inputs(config: Config) -> None:
    """Raise one InputError with every problem in the `biology` settings and the tables that they name."""
    read_biology_inputs(config)


def read_biology_inputs(config: Config) -> BiologyInputs:
    """Read the tables that the `biology` settings name, or raise one InputError with all their problems."""
    paths = config.biology.table_paths()
    problems = [Problem(cause, "config") for cause in biology_faults(config)]
    tables = {}
    for key, columns in USER_COLUMNS.items():
        if path := paths.get(key):
            known = len(problems)
            table = read_table(path, columns, problems)
            spelling = {name: match_region(name, config.regions) for name in table.region.dropna().unique()}
            table["region"] = table.region.replace(spelling)
            if key != "covariates":
                problems += _dates_out_of_season(table, path)
            elif len(problems) == known:  # An unreadable age or region would look like a blank one.
                problems += _covariate_problems(table, path)
            if table.empty and len(problems) == known:
                problems.append(Problem("the table has no rows", path))
            tables[key] = table
        else:
            tables[key] = _no_rows(columns)
    if problems:
        raise InputError(problems)
    return BiologyInputs(**{key: table.astype({"year": int}) for key, table in tables.items()})


def _no_rows(columns: list[Column]) -> pd.DataFrame:
    kinds = {"text": "str", "date": "datetime64[us]"}
    return pd.DataFrame({each.name: pd.Series(dtype=kinds.get(each.kind, "float64")) for each in columns})


def _dates_out_of_season(table: pd.DataFrame, file: str) -> list[Problem]:
    dated = table.dropna(subset=["year", "date"])
    return [
        Problem(f"{date:%Y-%m-%d} is not in the season that ends in spring {year:.0f}", file, row, "date")
        for row, year, date in dated[["year", "date"]].itertuples()
        if year - date.year not in (0, 1)
    ]


def _covariate_problems(table: pd.DataFrame, file: str) -> list[Problem]:
    problems = [
        Problem(f"{age:.0f} is not an age", file, row, "age") for row, age in table.age[table.age < 0].items()
    ]
    for name, rows in table.groupby("covariate", sort=False):
        if why := RESERVED_COVARIATES.get(fold(name)):
            problems.append(Problem(f"`{name}` {why}; choose another name", file, rows.index[0], "covariate"))
        for column in ("region", "age"):
            blank = rows[column].isna()
            if blank.any() and not blank.all():
                cause = f"blank, though other rows of {name} give one; fill all or none"
                problems.append(Problem(cause, file, blank.idxmax(), column))
    repeated = table[table.duplicated(["covariate", "region", "year", "age"])]
    return problems + [
        Problem(f"a second value of {name} for the same region, age and year ({year:.0f})", file, row)
        for row, name, year in repeated[["covariate", "year"]].itertuples()
    ]
