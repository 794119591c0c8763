"""Result tables whose columns keep their types when there are no rows, or no values."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

Row = dict[str, Any]
TEXT, INTEGER, NUMBER, FLAG = "string", "Int64", "float64", "boolean"


def numbers(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, NUMBER)


def texts(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, TEXT)


def typed(rows: Iterable[Row] | pd.DataFrame, columns: Mapping[str, str]) -> pd.DataFrame:
    """Exactly these columns; those that the rows lack are null."""
    frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
    return frame.reindex(columns=list(columns)).astype(dict(columns)).reset_index(drop=True)


def beside(ours: pd.DataFrame, printed: pd.DataFrame, on: list[str]) -> pd.DataFrame:
    """Our rows, with the other columns of `printed` as printed_*: null where nothing was printed."""
    keyed = printed.astype(ours.dtypes[on].to_dict()).set_index(on).add_prefix("printed_")
    return ours.merge(keyed.reset_index(), on=on, how="left")
