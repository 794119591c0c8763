"""The printed tables of the 2003 assessment that the input tables are built from or compared with."""

from pathlib import Path

import pandas as pd

from herring.files.tables import Column, read_table
from herring.stock import layouts
from herring.stock.data import AGE_COLUMNS


def _numbers(*names: str) -> list[Column]:
    return [Column(name, "number") for name in names]


REGION = layouts.REGION._replace(aliases=())
YEAR = Column("year", "year", filled=True)
COLUMNS = {
    "catch_at_age": [
        REGION,
        YEAR,
        *(Column(name, "text") for name in ("gear", "months", "sample_flag")),
        *_numbers(*(f"pct_{age}" for age in AGE_COLUMNS)),
        *_numbers("mean_weight_g", "number_aged", "catch_t", "catch_millions"),
    ],
    "catch_fill": [REGION, YEAR, Column("fishery", "text", filled=True), *_numbers("added_catch_t")],
    "reconstruction": [REGION, YEAR, *_numbers("n_age_2", "spawning_biomass_t", "spawn_index_t")],
    "minor_stocks": [
        REGION,
        YEAR,
        *_numbers("spawn_total_t", "catch_seine_t", "catch_gillnet_t", "catch_other_t"),
    ],
    "parameters": [REGION, *_numbers("natural_mortality", "q")],
    "penalty_weights": [
        REGION,
        *_numbers("spawn_weight", "catch_weight", "objective", "natural_mortality"),
        *_numbers("current_biomass_t", "q", "forecast_adults_t"),
    ],
}


def read_published(folder: Path, name: str) -> pd.DataFrame:
    table = read_table(folder / f"{name}.csv", COLUMNS[name]).reset_index(drop=True)
    return table.astype({"year": int}) if "year" in table else table


def no_rows(name: str) -> pd.DataFrame:
    """The table as it is for data that were never printed."""
    kinds = {"number": "float64", "year": "int64"}
    return pd.DataFrame({each.name: pd.Series(dtype=kinds.get(each.kind, "str")) for each in COLUMNS[name]})


TEXT_COLUMNS = frozenset(
    [
        "gear",
        "months",
        "sample_flag",
        "fishery",
        "quantity",
        "note",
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
    """The `columns`, parted by spaces, of a printed table. One that is no key or text is a number."""
    keys = {"region": REGION, "year": YEAR}
    wanted = [
        keys.get(each) or Column(each, "text" if each in TEXT_COLUMNS else "number")
        for each in columns.split()
    ]
    table = read_table(folder / f"{name}.csv", wanted).reset_index(drop=True)
    return table.astype({whole: int for whole in ("year", "age") if whole in table})
