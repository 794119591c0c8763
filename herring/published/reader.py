"""Reads the printed tables, from which inputs are built and with which results are compared."""

from pathlib import Path

import pandas as pd

from herring.files.tables import Column, read_table
from herring.stock import layouts

REGION = layouts.REGION._replace(aliases=())
YEAR = Column("year", "year", filled=True)
TEXT_COLUMNS = frozenset(
    [
        "gear",
        "months",
        "sample_flag",
        "fishery",
        "quantity",
        "note",
        "basis",
        "fit",
        "variable",
        "held_constant",
        "size_spring",
        "sex",
        "forecast_recruitment",
        "observed_recruitment",
        "category_forecast",
        "category_observed",
    ]
)


def read_printed(folder: Path, name: str, columns: str) -> pd.DataFrame:
    """Read some columns of a printed table. `columns` gives their names, separated by spaces.

    Each is read as numbers, unless it is the region, the year or one of `TEXT_COLUMNS`.
    """
    keys = {"region": REGION, "year": YEAR}
    wanted = [
        keys.get(each) or Column(each, "text" if each in TEXT_COLUMNS else "number")
        for each in columns.split()
    ]
    table = read_table(folder / f"{name}.csv", wanted).reset_index(drop=True)
    return table.astype({whole: int for whole in ("year", "age") if whole in table})
