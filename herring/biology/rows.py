"""Typed rows as a table whose columns keep their types when it has no rows."""

from collections.abc import Iterable
from typing import Any, get_type_hints

import pandas as pd

OK = "ok"
"""The status of a row that needs no remark."""
DTYPES = {str: "str", float: "float64", int: "int64", bool: "bool", int | None: "Int64"}


def as_table(row_type: type, rows: Iterable[tuple[Any, ...]]) -> pd.DataFrame:
    """`row_type` is the NamedTuple that names and types the columns. One nested in it gives its own."""
    kinds = _dtypes(row_type)
    return pd.DataFrame([_cells(row) for row in rows], columns=list(kinds)).astype(kinds)


def _dtypes(row_type: type) -> dict[str, str]:
    kinds: dict[str, str] = {}
    for name, kind in get_type_hints(row_type).items():
        kinds |= {name: DTYPES[kind]} if kind in DTYPES else _dtypes(kind)
    return kinds


def _cells(row: tuple[Any, ...]) -> list[Any]:
    return [cell for field in row for cell in (_cells(field) if isinstance(field, tuple) else [field])]


def status_of(remarks: Iterable[str]) -> str:
    return "; ".join(remark for remark in remarks if remark != OK) or OK
