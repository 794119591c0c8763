"""The definition of a result table. Each package lists its own tables in a module named `tables`.

Rule outputs, the report's inputs, type checks and the list of columns that a run writes all follow from those
definitions.
"""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from functools import cache
from typing import Any, Literal, NamedTuple, TypeAlias

import pandas as pd

Type = Literal["text", "integer", "number", "flag", "date"]
DTYPES = {"text": "string", "integer": "Int64", "number": "float64", "flag": "boolean"}
DTYPES["date"] = "datetime64[us]"


class Field(NamedTuple):
    """A column's type and meaning."""

    type: Type
    meaning: str


Fields = dict[str, Field]
Row = dict[str, Any]
Rows: TypeAlias = pd.DataFrame | Iterable[Mapping[str, Any]]
Written: TypeAlias = "dict[Table, Rows]"
"""The tables that a package hands to a step to be written, each with its rows."""
Reader: TypeAlias = "Callable[[Table], pd.DataFrame]"


def _fields(kind: Type) -> Callable[..., Fields]:
    return lambda **meanings: {name: Field(kind, meaning) for name, meaning in meanings.items()}


text, integer, number = _fields("text"), _fields("integer"), _fields("number")
flag, date = _fields("flag"), _fields("date")

REGION = text(region="The stock assessment region")
SCENARIO = text(scenario="The variant of the model; `base` for the weight grid")
YEAR = integer(year="The spring that ends the season")
TWIN = "_by_scenario"


class Table:
    """The definition of one result table: its name, its columns and the step that writes it.

    `folder` is its place in the results, and `about` says what a row is. With `by_region`, the step runs once
    for each region, and the `review` step joins the parts. With `by_scenario`, the step gives rows for each
    examined scenario, with a `scenario` column. The table then keeps those of the scenario that sets the
    advice, while its `twin` and a region's part keep them all. A `draft` only passes from one step to
    another, and is not among the results.
    """

    def __init__(
        self,
        name: str,
        step: str,
        about: str,
        *fields: Fields,
        folder: str = "tables",
        by_region: bool = False,
        by_scenario: bool = False,
        draft: bool = False,
    ) -> None:
        self.name, self.step, self.about, self.folder, self.by_region = name, step, about, folder, by_region
        self.columns: Fields = {name: field for group in fields for name, field in group.items()}
        self.by_scenario, self.draft = by_scenario, draft
        self.amends: Table | None = None

    def __repr__(self) -> str:
        return f"Table({self.name!r})"

    def amended(self, step: str, *fields: Fields, before: str | None = None) -> "Table":
        """Return this table as a later step completes it. The earlier step's version becomes a draft."""
        final, own = copy(self), list(self.columns.items())
        place = list(self.columns).index(before) if before else len(own)
        final.step, final.amends, final.by_region = step, self, False
        final.columns = dict(
            [*own[:place], *(each for group in fields for each in group.items()), *own[place:]]
        )
        return final

    def frame(self, rows: Rows = ()) -> pd.DataFrame:
        """Return the rows with this table's columns, order and types. A column that they lack is null."""
        frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
        if unknown := [name for name in frame.columns if name not in self.columns]:
            raise KeyError(f"the table {self.name} has no column {', '.join(map(str, unknown))}")
        types = {name: DTYPES[field.type] for name, field in self.columns.items()}
        return frame.reindex(columns=list(types)).astype(types).reset_index(drop=True)


@cache
def twin(table: Table) -> Table:
    """Return the table that holds every examined scenario's rows of a table that is made `by_scenario`."""
    about = f"`{table.name}` for the base model, the scenario that sets the advice, and each balanced one."
    return Table(f"{table.name}{TWIN}", table.step, about, SCENARIO, table.columns, folder=table.folder)
