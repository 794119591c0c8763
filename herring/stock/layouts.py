"""The four tables of an assessment: their columns, and what a reader hands to validation."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from herring.errors import Problem
from herring.files.columns import Column
from herring.stock.data import AGE_COLUMNS
from herring.text import count_of, year_ranges

REGION = Column("region", "region", aliases=("stock", "SAR"), filled=True)
YEAR = Column("year", "year", aliases=("season", "année", "saison"), filled=True)
FISHERY = Column("fishery", "text", aliases=("gear", "pêche"), filled=True)
AGES = list(AGE_COLUMNS)

LAYOUTS = {
    "catch": (
        REGION,
        YEAR,
        FISHERY,
        Column("catch_t", "number", aliases=("catch_tonnes",)),
        Column(
            "catch_millions",
            "number",
            required=False,
            aliases=("catch_million", "millions"),
            check_spelling=True,
        ),
    ),
    "ages": (REGION, YEAR, FISHERY, *(Column(age, "number") for age in AGES)),
    "weights": (REGION, YEAR, *(Column(age, "number", aliases=(f"{age}_g",)) for age in AGES)),
    "index": (REGION, YEAR, Column("spawn_index_t", "number", aliases=("spawn_index_tonnes",))),
}
NAMES = {table: [column.name for column in columns] for table, columns in LAYOUTS.items()}
KEYS = {
    table: [name for name in names if name in ("region", "year", "fishery")] for table, names in NAMES.items()
}
ROWS_LISTED = 20


@dataclass
class Findings:
    """What reading has turned up so far. Frames that go with it have `file` and `row` columns."""

    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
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

    def note_years(self, rows: pd.DataFrame, text: str) -> None:
        """A note for each region among `rows`, with `text` formatted from `region` and `years`."""
        for region, years in rows.dropna(subset="year").groupby("region", sort=False)["year"]:
            self.notes.append(text.format(region=region, years=year_ranges(years)))


def located(frame: pd.DataFrame, file: str | Path) -> pd.DataFrame:
    """A frame from `read_table`, with its file and row numbers as columns."""
    return frame.reset_index(names="row").assign(file=str(file))


def empty(table: str) -> pd.DataFrame:
    types = {name: "str" if name in ("region", "fishery") else "float64" for name in NAMES[table]}
    return located(pd.DataFrame(columns=NAMES[table]).astype(types), "")
