"""Compare our tables, one by one, with results that have the tables and columns of SpawnIndex.R."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.spawn.index.calculation import Calculation

TOLERANCE = 1e-12

YEAR = {"Region": "region", "Year": "year"}
SPAWN = YEAR | {
    "StatArea": "stat_area",
    "Section": "section",
    "LocationCode": "location_code",
    "SpawnNumber": "spawn_number",
}
TRANSECT = SPAWN | {"Transect": "transect_number"}


class TableNames(NamedTuple):
    """Gives our name for one of DFO's tables, and maps its key and value columns to ours."""

    table: str
    key: dict[str, str]
    values: dict[str, str]


LAYOUTS = {
    "surface_rows": TableNames(
        "surface_rows",
        SPAWN | {"Bed": "bed"},
        {
            "Intensity": "intensity",
            "Length": "length_m",
            "WidthObs": "observed_width_m",
            "Layers": "intensity_layers",
            "EggLyrs": "layers",
            "EggDens": "egg_density",
        },
    ),
    "surface_spawn": TableNames(
        "surface_spawn", SPAWN, {"SurfSI": "surface_t", "SurfLyrs": "surface_layers"}
    ),
    "macro_transect": TableNames(
        "macrocystis_transect",
        TRANSECT,
        {
            "Width": "width_m",
            "Swath": "swath_m",
            "Area": "area_m2",
            "Height": "height_m",
            "EggLyrs": "layers",
            "Stalks": "stalks",
            "Plants": "plants",
        },
    ),
    "macro_spawn": TableNames(
        "macrocystis_spawn",
        SPAWN,
        {
            "LengthMacro": "length_m",
            "Width": "width_m",
            "Area": "area_m2",
            "Plants": "plants",
            "Stalks": "stalks",
            "Height": "height_m",
            "MacroLyrs": "macrocystis_layers",
            "StalksPerPlant": "stalks_per_plant",
            "EggsPerPlant": "eggs_per_plant",
            "EggDens": "egg_density",
            "MacroSI": "macrocystis_t",
        },
    ),
    "under_transect": TableNames("understory_transect", TRANSECT, {"EggDensL": "eggs_per_m"}),
    "under_spawn": TableNames(
        "understory_spawn",
        SPAWN,
        {
            "LengthAlgae": "length_m",
            "WidthBar": "width_m",
            "WidthTot": "total_width_m",
            "EggDensL": "eggs_per_m",
            "EggDens": "egg_density",
            "UnderSI": "understory_t",
            "UnderLyrs": "understory_layers",
        },
    ),
    "all_spawn": TableNames(
        "all_spawn",
        SPAWN,
        {
            "LocationName": "location_name",
            "Method": "survey_method",
            "Start": "start",
            "End": "end",
            "Length": "length_m",
            "Width": "observed_width_m",
            "Depth": "depth_m",
        },
    ),
    "yearly": TableNames(
        "by_year",
        YEAR,
        {"Surf": "surface_t", "Macro": "macrocystis_t", "Under": "understory_t", "Total": "total_t"},
    ),
    "yearly_summary": TableNames(
        "year_summary",
        YEAR,
        {
            "TotalLength": "total_length_m",
            "MeanWidth": "mean_width_m",
            "MeanLayers": "mean_layers",
            "TotalSI": "total_t",
            "Survey": "survey_period",
        },
    ),
}
TEXT = ("region", "location_name", "survey_method", "start", "end", "survey_period")


class TableComparison(NamedTuple):
    """Says how far one table of ours differs from R's."""

    table: str
    rows: int
    """The number of rows that both sides have."""
    unmatched: int
    """The number of rows that only one side has."""
    largest_difference: float
    """The largest relative difference. It is infinite where text differs, or only one side has a value."""
    worst: str
    """Where the first unmatched row is, or else the largest difference."""

    def agrees(self, tolerance: float = TOLERANCE) -> bool:
        """Say whether both sides have the same rows, with values within the relative `tolerance`."""
        return not self.unmatched and self.largest_difference <= tolerance


def compare(index: Calculation, theirs: Mapping[str, pd.DataFrame]) -> list[TableComparison]:
    """Compare each of R's tables with ours by key. Missing, zero and an absent row all differ."""
    ours = index.workings() | {
        name: getattr(index, name) for name in ("all_spawn", "by_year", "year_summary")
    }
    return [
        compare_tables(layout, ours[layout.table], theirs[name])
        for name, layout in LAYOUTS.items()
        if name in theirs
    ]


def compare_tables(layout: TableNames, ours: pd.DataFrame, theirs: pd.DataFrame) -> TableComparison:
    """Compare two versions of one table. Either may have our column names or DFO's."""
    key, values = list(layout.key.values()), list(layout.values.values())
    sides = [_plain(side.rename(columns=layout.key | layout.values), key, values) for side in (ours, theirs)]
    pairs = sides[0].merge(sides[1], on=[*key, "nth"], how="outer", suffixes=("", "_r"), indicator="side")
    both, alone = pairs[pairs["side"] == "both"], pairs[pairs["side"] != "both"]
    differences = np.column_stack([_differences(both[name], both[f"{name}_r"]) for name in values])

    def place(row: pd.Series) -> str:
        return ", ".join([row["region"], *(f"{name} {row[name]:.0f}" for name in key[1:])])

    largest, worst = differences.max(initial=0.0), ""
    if len(alone):
        row = alone.iloc[0]
        worst = f"only {'Python' if row['side'] == 'left_only' else 'R'} has {place(row)}"
    elif largest:
        position, column = divmod(int(differences.argmax()), len(values))
        row, name = both.iloc[position], values[column]
        worst = f"{name} of {place(row)} is {row[name]} in Python and {row[f'{name}_r']} in R"
    return TableComparison(layout.table, len(both), len(alone), float(largest), worst)


def _plain(table: pd.DataFrame, key: list[str], values: list[str]) -> pd.DataFrame:
    """Reduce a table to floats and text. Rows that share a key are numbered in `nth`, in order of value."""
    columns = {}
    for name in key + values:
        cells = table[name]
        if pd.api.types.is_datetime64_any_dtype(cells):
            cells = cells.dt.strftime("%Y-%m-%d")
        columns[name] = cells.astype(object).fillna("") if name in TEXT else cells.astype("float64")
    plain = pd.DataFrame(columns)
    # In single precision, so that a last digit cannot put the two sides in different orders.
    plain = plain.sort_values(
        values, key=lambda cells: cells if cells.name in TEXT else cells.astype("float32")
    )
    return plain.assign(nth=plain.groupby(key, dropna=False).cumcount())


def _differences(ours: pd.Series, theirs: pd.Series) -> np.ndarray:
    a, b = ours.to_numpy(), theirs.to_numpy()
    if ours.name in TEXT:
        return np.where(a == b, 0.0, np.inf)
    with np.errstate(invalid="ignore"):
        relative = abs(a - b) / np.maximum(abs(a), abs(b))
    same = (a == b) | (np.isnan(a) & np.isnan(b))
    return np.where(same, 0.0, np.where(np.isnan(relative), np.inf, relative))
