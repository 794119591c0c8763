"""Hold the survey database in memory, with DFO's tables and column names linked by integer ids."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from herring.errors import Problem
from herring.spawn.groups import Mask, among, first_of_each, group_ids, id_count
from herring.spawn.parameters import ALGAE_TYPES, INTENSITY_LAYERS
from herring.spawn.survey.layouts import CORRECTED_WIDTH, OF_2018, SurveyLayout
from herring.states import State

KEY = ["Year", "Loc_Code", "Spawn_Number"]
SUBSTRATES = ("Grass", "Rockweed", "Kelp", "Brown_Algae", "Leafy_Red", "Stringy_Red", "Rock", "Other")
SUBSTRATE_CELLS = {f"Lay_{name}": f"{name}_Percent" for name in SUBSTRATES}
COVERS = {
    "tSSSurface": list(SUBSTRATE_CELLS.values()),
    "tSSStations": ["Percent_Bottom"],
    "tSSVegetation": ["Percent_Vegetation"],
}
COUNTED_METHODS = ("Surface", "surface", "Dive", "dive")
SYNTHETIC_MARK = "Synthetic"

_SPAWN = dict.fromkeys(KEY, "integer")
_TRANSECT = {**_SPAWN, "Transect": "integer"}
_STATION = {**_TRANSECT, "Station": "integer"}

# Lengths and percentages are whole numbers in DFO's database, but nothing here needs them to be.
SCHEMA: dict[str, dict[str, str]] = {
    "Sections": {"SAR": "integer", "Section": "integer"},
    "Location": {
        "Loc_Code": "integer",
        "Location": "text",
        **dict.fromkeys(("StatArea", "Section", "Bed"), "integer"),
        **dict.fromkeys(("Location_Latitude", "Location_Longitude"), "number"),
    },
    "RegionStd": {"REGION": "integer", "WIDMED": "number"},
    "SectionStd": {"SECTION": "integer", "WIDMED": "number"},
    "PoolStd": {"SECTION": "integer", "BED": "integer", "WIDMED": "number"},
    "Intensity": {"Intensity": "integer", "AvgLayersFromIntensity": "number"},
    "tSSTypeVegetation": {"Type_Vegetation": "text", "VParameter": "number"},
    "tSSAllspawn": {
        **_SPAWN,
        **dict.fromkeys(("Start", "End"), "date"),
        **dict.fromkeys(("Length", "Width", "Length_Macrocystis", "Length_Vegetation"), "number"),
        "Method": "text",
    },
    "tSSSurface": {
        **_SPAWN,
        "Intensity": "integer",
        **{column: "number" for pair in SUBSTRATE_CELLS.items() for column in pair},
    },
    "tSSMacTrans": {**_TRANSECT, **dict.fromkeys(("Height", "Width", "Layers"), "number")},
    "tSSMacPlant": {**_TRANSECT, "Mature": "integer"},
    "tSSVegTrans": {**_TRANSECT, **dict.fromkeys(("Width", "Quadrat_Size"), "number")},
    "tSSStations": {**_STATION, **dict.fromkeys(("Depth", "Layers_Bottom", "Percent_Bottom"), "number")},
    "tSSVegetation": {
        **_STATION,
        "Type_Vegetation": "text",
        **dict.fromkeys(("Layers_Vegetation", "Percent_Vegetation"), "number"),
    },
}
SPAWN_TABLES = tuple(name for name, columns in SCHEMA.items() if "Year" in columns)


@dataclass(frozen=True)
class Survey:
    """Holds the tables of SCHEMA. Numbers are floats, NaN if missing, and the index is the row in the file.

    `link` adds the id columns `spawn`, `transect`, `station` and `algae_type` to the tables that have
    those keys. `spawns` has a row for each spawn id, and `algae_types` the upper-case code of each type id.
    """

    tables: Mapping[str, pd.DataFrame]
    spawns: pd.DataFrame
    algae_types: tuple[str, ...]
    sources: Mapping[str, str]
    files: tuple[Path, ...] = ()
    states: tuple[State, ...] = ()
    """Notes and warnings on how the files were read."""
    layout: SurveyLayout = OF_2018
    width_columns: tuple[str, ...] = (CORRECTED_WIDTH,)
    """The columns of understory widths that were read. In memory the first of them is always called Width."""

    @property
    def synthetic(self) -> bool:
        """Whether the survey is an invented one, as the names of its locations say."""
        return names_are_synthetic(self["Location"]["Location"])

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name]

    def with_tables(self, **tables: pd.DataFrame) -> "Survey":
        """Return a copy of the survey with the named tables replaced."""
        return replace(self, tables={**self.tables, **tables})

    def only(self, spawns: np.ndarray | pd.Series) -> "Survey":
        """Return a survey with just the records of these spawns, keeping their ids."""
        kept = {name: self[name][among(self[name]["spawn"], spawns)] for name in SPAWN_TABLES}
        return replace(self.with_tables(**kept), spawns=self.spawns[among(self.spawns["spawn"], spawns)])

    def counted(self) -> Mask:
        """Mark the rows of tSSAllspawn whose Method lets the spawn count (rule 2)."""
        return self["tSSAllspawn"]["Method"].isin(COUNTED_METHODS).to_numpy()

    def problem(self, cause: str, table: str, row: int | None = None, column: str | None = None) -> Problem:
        """Make a Problem that points to the file that a table was read from."""
        return Problem(cause, self.sources.get(table, table), row, column)


def side_by_side(versions: Sequence[Survey], spawn_ids: int) -> Survey:
    """Join several versions of one survey into one, so that they can be computed together.

    Spawn s of version v gets the id v × spawn_ids + s.
    """
    strides = {"spawn": spawn_ids}
    for name in ("transect", "station"):
        frames = [version[table] for version in versions for table in SPAWN_TABLES]
        strides[name] = id_count(*(frame[name].to_numpy() for frame in frames if name in frame))

    def joined(frames: list[pd.DataFrame]) -> pd.DataFrame:
        version = np.repeat(np.arange(len(frames)), [len(frame) for frame in frames])
        table = pd.concat(frames)
        return table.assign(**{n: table[n].to_numpy() + version * strides[n] for n in strides if n in table})

    tables = {table: joined([version[table] for version in versions]) for table in SPAWN_TABLES}
    return replace(versions[0].with_tables(**tables), spawns=joined([each.spawns for each in versions]))


def standard_coefficients() -> dict[str, pd.DataFrame]:
    """Return DFO's tables of egg layers by intensity and of coefficients by algae type."""
    rows = {"Intensity": enumerate(INTENSITY_LAYERS), "tSSTypeVegetation": ALGAE_TYPES.items()}
    tables = {name: pd.DataFrame(each, columns=list(SCHEMA[name])) for name, each in rows.items()}
    return tables | {"Intensity": tables["Intensity"].astype(float)}


def with_standard_coefficients(survey: Survey) -> Survey:
    """Return the survey with DFO's standard coefficients in place of its own two tables of them."""
    tables, codes = standard_coefficients(), tuple(dict.fromkeys([*survey.algae_types, *ALGAE_TYPES]))
    tables["tSSTypeVegetation"]["algae_type"] = [codes.index(code) for code in ALGAE_TYPES]
    return replace(survey.with_tables(**tables), algae_types=codes)


def names_are_synthetic(location_names: pd.Series) -> bool:
    """Say whether any location's name carries the mark of a synthetic survey."""
    return bool(location_names.str.casefold().str.startswith(SYNTHETIC_MARK.casefold(), na=False).any())


def link(
    tables: Mapping[str, pd.DataFrame], sources: Mapping[str, str] | None = None, files: tuple[Path, ...] = ()
) -> Survey:
    """Give each spawn, transect, station and algae type one id across all tables.

    `sources` says what to call each table in a message.
    """
    linked = {name: tables[name].copy(deep=False) for name in SCHEMA}

    def add_ids(name: str, *key: str) -> tuple[np.ndarray, list[np.ndarray]]:
        frames = [frame for frame in linked.values() if key[-1] in frame]
        columns = [np.concatenate([frame[column].to_numpy() for frame in frames]) for column in key]
        ids = group_ids(*columns)
        ends = np.cumsum([len(frame) for frame in frames])
        for frame, part in zip(frames, np.split(ids, ends[:-1]), strict=True):
            frame[name] = part
        return ids, columns

    ids, columns = add_ids("spawn", *KEY)
    first = first_of_each(ids)
    year, location, number = (column[first] for column in columns)
    spawns = pd.DataFrame(
        {"spawn": ids[first], "year": year, "location_code": location, "spawn_number": number}
    )
    add_ids("transect", "spawn", "Transect")
    add_ids("station", "transect", "Station")

    types: dict[str, int] = {}
    for name in ("tSSTypeVegetation", "tSSVegetation"):
        codes, spellings = pd.factorize(linked[name]["Type_Vegetation"], use_na_sentinel=False)
        upper = ["" if pd.isna(code) else code.upper() for code in spellings]
        linked[name]["algae_type"] = np.array([types.setdefault(c, len(types)) for c in upper], np.intp)[
            codes
        ]
    # The corrected method sets this for rows that report no eggs at all.
    linked["tSSSurface"]["unreported"] = False
    return Survey(linked, spawns, tuple(types), sources or {}, files)
