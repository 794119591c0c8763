"""The four tables as a reader looks for them, and what a reader hands to validation."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from herring.config.regions import canonical_region
from herring.errors import Problem
from herring.files.columns import Column, shown
from herring.states import Kind, State
from herring.stock.tables import AGE_COLUMNS, INPUTS, WEIGHTS
from herring.tables import Table
from herring.text import count_of, fold, year_ranges

MOST_YEARS = 1_000
"""In one region. The longest real series has about 75, and a fit's memory grows with their square."""
MOST_REGIONS = 500
MOST_ASSESSMENT_ROWS = 200_000
"""In the catch, age, weight or index table. Real ones have under 1,000."""
ROWS_LISTED = 20
AGES = list(AGE_COLUMNS)


def _region(text: str) -> str:
    # `write_csv` puts an apostrophe before a name that a spreadsheet would run.
    name = canonical_region(text[1:] if text.startswith(("'+", "'-", "'@")) else text).replace("\u00a0", " ")
    if not fold(name) or text.startswith(("#", "=")) or not name.isprintable():
        raise ValueError(f"{shown(text)} is not a region's name")
    return name


REGION = Column("region", "text", aliases=("stock", "SAR"), filled=True, spelling=_region)
YEAR = Column("year", "year", aliases=("season", "année", "saison"), filled=True)
FISHERY = Column("fishery", "text", aliases=("gear", "pêche"), filled=True)
AS_TYPED = (
    REGION,
    YEAR,
    FISHERY,
    Column("catch_t", "number", aliases=("catch_tonnes",)),
    Column(
        "catch_millions", "number", required=False, aliases=("catch_million", "millions"), check_spelling=True
    ),
    Column("spawn_index_t", "number", aliases=("spawn_index_tonnes",)),
    Column("survey", "text", required=False),
)


def _layout(table: Table) -> tuple[Column, ...]:
    """The table's columns, with the other headers that people give them."""
    known = {column.name: column for column in AS_TYPED}
    known |= {age: Column(age, "number", aliases=(f"{age}_g",) if table is WEIGHTS else ()) for age in AGES}
    return tuple(known.get(name) or Column(name, "number") for name in table.columns)


LAYOUTS = {table.name: _layout(table) for table in INPUTS}
NAMES = {table.name: [name for name in table.columns if name != "survey"] for table in INPUTS}
"""The columns that are kept. The index's `survey` becomes each region's first dive year."""
KEYS = {
    table: [name for name in names if name in ("region", "year", "fishery")] for table, names in NAMES.items()
}


@dataclass
class Findings:
    """What reading has turned up so far. Frames that go with it have `file` and `row` columns."""

    problems: list[Problem] = field(default_factory=list)
    states: list[State] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)
    """Where each table was read from, for messages about one that has no rows."""
    unread: set[str] = field(default_factory=set)
    """Tables that failed as a whole or were not asked for, so that their absence needs no second message."""

    def flag(self, rows: pd.DataFrame, column: str | None, cause: str, *, listed: int = ROWS_LISTED) -> None:
        """A problem for each of `rows`, with `cause` formatted from the row. Long runs are cut short."""
        for file, in_file in rows.groupby("file", sort=False) if len(rows) else ():
            for count, row in enumerate(in_file.head(listed).to_dict("records"), start=1):
                more = len(in_file) - listed if count == listed else 0
                ending = f" (and {count_of(more, 'more row')} like it)" if more > 0 else ""
                self.problems.append(
                    Problem(cause.format_map(row) + ending, str(file), int(row["row"]), column)
                )

    def note_years(self, rows: pd.DataFrame, kind: Kind, table: str, **details: str) -> None:
        """A state for each region among `rows`, whose wording lists their `years`."""
        for region, own in rows.dropna(subset="year").groupby("region", sort=False):
            year = int(own["year"].iloc[0]) if own["year"].nunique() == 1 else None
            row = int(own["row"].iloc[0]) if len(own) == 1 else None
            years = year_ranges(own["year"])
            self.states.append(
                kind.state(str(region), table=table, year=year, row=row, years=years, **details)
            )


def located(frame: pd.DataFrame, file: str | Path) -> pd.DataFrame:
    """A frame from `read_table`, with its file and row numbers as columns."""
    return frame.reset_index(names="row").assign(file=str(file))


def empty(table: str) -> pd.DataFrame:
    types = {name: "str" if name in ("region", "fishery") else "float64" for name in NAMES[table]}
    return located(pd.DataFrame(columns=NAMES[table]).astype(types), "")
