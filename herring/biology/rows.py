"""Typed rows as a table whose columns keep their types when it has no rows."""

from collections.abc import Iterable
from typing import Any, get_type_hints

import pandas as pd

OK = "ok"
"""The status of a row that needs no remark."""
DTYPES = {str: "str", float: "float64", int: "int64", bool: "bool", int | None: "Int64"}


def as_table(row_type: type, rows: Iterable[tuple[Any, ...]]) -> pd.DataFrame:
    """`row_type` is the NamedTuple that names and types the columns."""
    kinds = {name: DTYPES[kind] for name, kind in get_type_hints(row_type).items()}
    return pd.DataFrame(list(rows), columns=list(kinds)).astype(kinds)


def status_of(remarks: Iterable[str]) -> str:
    return "; ".join(remark for remark in remarks if remark != OK) or OK
