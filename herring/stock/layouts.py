"""List the headers that each input table may have, and hold what a reader has found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from pathlib import Path

import pandas as pd

from herring.config.regions import canonical_region
from herring.errors import Problem
from herring.files.columns import Column, Unit, shown
from herring.states import Kind, State
from herring.stock.tables import AGE_COLUMNS, INPUTS, WEIGHTS
from herring.tables import Table
from herring.text import count_of, fold

MOST_YEARS = 1_000
"""No region may have more years. Real series have about 75, and a fit's memory grows with their square."""
MOST_REGIONS = 500
MOST_ASSESSMENT_ROWS = 200_000
"""None of the four input tables may have more rows. Real ones have under 1,000."""
ROWS_LISTED = 20
NO_ROW = -1
"""The row number of a record that its file implies but does not hold."""
FRAME_NAME, COMPUTED = "the index frame", "the index computed from the survey"
"""These are what a message calls an index that has no file: a notebook's, and a run's own."""
AGES = list(AGE_COLUMNS)
# Each unit, its size in the first, and how a header may end to state it. A bare "tons" could be short tons.
TONNES = (
    ("tonnes", 1, "t tonne tonnes mt metric_tons metric_tonnes"),
    (
        "thousands of tonnes",
        1e3,
        "kt kilotonne kilotonnes 1000_t 000_t 000s_t 1000_tonnes 000_tonnes 1000_mt t_x_1000 x_1000_t "
        "thousand_t thousand_tonnes thousands_of_tonnes",
    ),
    ("kilograms", 1e-3, "kg kilograms"),
)
GRAMS = (("grams", 1, "g grams"), ("kilograms", 1e3, "kg kilograms"))


def _units(stems: Sequence[str], units: Sequence[tuple[str, float, str]]) -> tuple[Unit, ...]:
    return tuple(
        Unit(name, factor, tuple(map("".join, product(stems, ("_", "_in_"), endings.split()))))
        for name, factor, endings in units
    )


def in_tonnes(name: str, *stems: str) -> Column:
    """Define a column in tonnes, whose header may also be one of `stems` and a unit, as in "Catch (kt)"."""
    return Column(name, "number", units=_units(stems, TONNES))


@cache
def age_column(age: int, table: str) -> Column:
    """Define the column of one age, which may be headed age_2, a2, 2, or X2 as R saves that.

    A weight's header may add its unit.
    """
    weighed = table == WEIGHTS.name
    starts = ("age_", "a", "", "X", *(("weight_", "weight_age_", "wt", "w") if weighed else ()))
    stems = tuple(f"{start}{age}{end}" for start in starts for end in ("", "_plus"))
    return Column(stems[0], "number", aliases=stems[1:], units=_units(stems, GRAMS) if weighed else ())


def _region(text: str) -> str:
    # `write_csv` puts an apostrophe before a name that a spreadsheet would run.
    name = canonical_region(text[1:] if text.startswith(("'+", "'-", "'@")) else text).replace("\u00a0", " ")
    if not fold(name) or text.startswith(("#", "=")) or not name.isprintable():
        raise ValueError(f"{shown(text)} is not a region's name")
    return name


REGION = Column("region", "text", aliases=("stock", "SAR"), filled=True, spelling=_region)
YEAR = Column("year", "year", aliases=("season", "année", "saison"), filled=True)
FISHERY = Column("fishery", "text", aliases=("gear", "pêche"), filled=True)
SURVEY = Column("survey", "text", required=False)
AS_TYPED = (
    REGION,
    YEAR,
    FISHERY,
    in_tonnes("catch_t", "catch", "landings", "prises"),
    Column(
        "catch_millions", "number", required=False, aliases=("catch_million", "millions"), check_spelling=True
    ),
    in_tonnes("spawn_index_t", "spawn_index", "index", "indice_du_frai"),
    SURVEY,
)


def _layout(table: Table) -> tuple[Column, ...]:
    """Return a table's columns, with the other headers that people give them."""
    known = {column.name: column for column in AS_TYPED}
    known |= {name: age_column(age, table.name) for age, name in enumerate(AGES, start=1)}
    return tuple(known.get(name) or Column(name, "number") for name in table.columns)


LAYOUTS = {table.name: _layout(table) for table in INPUTS}
NAMES = {table.name: [name for name in table.columns if name != "survey"] for table in INPUTS}
"""The columns that are kept. The index's `survey` becomes each region's first dive year."""
KEYS = {
    table: [name for name in names if name in ("region", "year", "fishery")] for table, names in NAMES.items()
}


@dataclass
class Findings:
    """The problems, states and files that reading has turned up so far.

    The frames that go with them have `file` and `row` columns.
    """

    problems: list[Problem] = field(default_factory=list)
    states: list[State] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)
    """Where each table was read from, for messages about one that has no rows."""
    unread: set[str] = field(default_factory=set)
    """Tables that failed as a whole or were not asked for, so that their absence needs no second message."""
    index_region: str | None = None
    """The region that an index with no region column was read as."""
    headers: dict[str, dict[str, str]] = field(default_factory=dict)
    """By file, what it calls the columns that were renumbered, so that a problem points to the right one."""
    areas: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The index by statistical area and section. It is empty unless the index's file says where spawn was."""

    def flag(self, rows: pd.DataFrame, column: str | None, cause: str, *, listed: int = ROWS_LISTED) -> None:
        """Add a problem for each of `rows`, with `cause` formatted from the row. Long runs are cut short."""
        for file, in_file in rows.groupby("file", sort=False) if len(rows) else ():
            typed = self.headers.get(str(file), {}).get(column or "", column)
            for count, row in enumerate(in_file.head(listed).to_dict("records"), start=1):
                more = len(in_file) - listed if count == listed else 0
                ending = f" (and {count_of(more, 'more row')} like it)" if more > 0 else ""
                self.problems.append(
                    Problem(cause.format_map(row) + ending, str(file), int(row["row"]), typed)
                )

    def note_years(self, rows: pd.DataFrame, kind: Kind, table: str, **details: object) -> None:
        """Add a state for each region among `rows`. Its wording gets their `years`."""
        for region, own in rows.dropna(subset="year").groupby("region", sort=False):
            year = int(own["year"].iloc[0]) if own["year"].nunique() == 1 else None
            row = int(own["row"].iloc[0]) if len(own) == 1 else None
            years = sorted(set(own["year"].astype(int)))
            self.states.append(
                kind.state(str(region), table=table, year=year, row=row, years=years, **details)
            )


def located(frame: pd.DataFrame, file: str | Path) -> pd.DataFrame:
    """Add the file and the row numbers as columns to a frame from `read_table`."""
    return frame.reset_index(names="row").assign(file=str(file))


def empty(table: str) -> pd.DataFrame:
    """Return one of the four tables with no rows, but with `file` and `row` columns."""
    types = {name: "str" if name in ("region", "fishery") else "float64" for name in NAMES[table]}
    return located(pd.DataFrame(columns=NAMES[table]).astype(types), "")
