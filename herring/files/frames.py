"""Reads and writes result tables as data frames. Those that people open get a CSV copy beside the Parquet."""

from pathlib import Path

import pandas as pd
import pyarrow as pa

from herring.files.parquet import Provenance, atomic, read_table, write_table

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_frame(frame: pd.DataFrame, path: str | Path, provenance: Provenance, *, csv: bool = False) -> None:
    """Write `frame` as Parquet, NaN as null, and with `csv` also as a CSV file of the same name."""
    write_table(pa.Table.from_pandas(frame, preserve_index=False), path, provenance)
    if csv:
        write_csv(frame, Path(path).with_suffix(".csv"))


def read_frame(path: str | Path) -> pd.DataFrame:
    """Read a stored Parquet result as a data frame, without its provenance."""
    return read_table(path)[0].to_pandas()


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write UTF-8 CSV in which no text can run as a spreadsheet formula."""
    safe = frame.rename(columns=_as_text)
    for name in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[name]):
            safe[name] = safe[name].astype(object).map(_as_text)
    with atomic(path) as scratch:
        safe.to_csv(scratch, index=False, lineterminator="\n")


def _as_text(value: object) -> object:
    if isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS):
        return "'" + value
    return value
