"""Mend faulty records for the corrected method, so that the script's arithmetic is sound on them.

Each mend returns the records it touched and the survey afterwards. A survey with nothing to mend
comes back as it was, so on clean data the two methods are the same calculation.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.spawn.groups import Mask, among, first_of_each, group_mean, id_count
from herring.spawn.index.records import LOOKUP_KEYS, records
from herring.spawn.index.scope import list_locations, place
from herring.spawn.index.surface import egg_layers
from herring.spawn.parameters import Options
from herring.spawn.survey.database import COUNTED_METHODS, COVERS, SCHEMA, Survey

Edit = tuple[pd.DataFrame, Survey]

# Depths are negative above chart datum, and longitudes in the west.
MAY_BE_NEGATIVE = ("Depth", "Location_Latitude", "Location_Longitude")
UNCAPPED_COVER = {table: COVERS[table] for table in ("tSSSurface", "tSSStations")}
# Stands for a station number that was never written down.
UNNUMBERED = -1.0


class Mend(NamedTuple):
    """Records one mend: the fault's name, the records that had it, and the survey afterwards."""

    fault: str
    records: pd.DataFrame
    after: Survey


def respell_methods(survey: Survey, _: Options, *, trim: bool = True) -> Edit:
    """Respell each Method that is Surface or Dive but for its letter case or, with `trim`, its spaces."""
    table = survey["tSSAllspawn"]
    tidy = (table["Method"].str.strip() if trim else table["Method"]).str.lower()
    misspelt = tidy.isin(COUNTED_METHODS).to_numpy() & ~survey.counted()
    mended = table.assign(Method=table["Method"].mask(misspelt, tidy.str.capitalize()))
    return records(survey, "tSSAllspawn", misspelt), survey.with_tables(tSSAllspawn=mended)


def _repeats(ids: pd.Series, preferred: Mask | None = None) -> Mask:
    """Mark every row of each id but one: the first that is `preferred`, or else the first."""
    order = np.arange(len(ids)) if preferred is None else np.argsort(~preferred, kind="stable")
    repeated = np.ones(len(ids), bool)
    repeated[order[first_of_each(ids.to_numpy()[order])]] = False
    return repeated


def _without(survey: Survey, **rows: Mask) -> Edit:
    found = pd.concat([records(survey, table, which) for table, which in rows.items()])
    return found, survey.with_tables(**{t: survey[t][~which] for t, which in rows.items() if which.any()})


def _key_ids(survey: Survey, table: str) -> pd.Series:
    return survey[table].groupby(LOOKUP_KEYS[table], dropna=False).ngroup()


def _repeated_location(survey: Survey, _: Options) -> Edit:
    sections, locations = survey["Sections"], survey["Location"]
    in_region = sections["SAR"] > 0
    usable = locations["StatArea"].notna() & locations["Section"].isin(sections.loc[in_region, "Section"])
    return _without(
        survey,
        Sections=_repeats(_key_ids(survey, "Sections"), in_region.to_numpy()),
        Location=_repeats(_key_ids(survey, "Location"), usable.to_numpy()),
    )


def _repeated_lookup(tables: tuple[str, ...], survey: Survey, _: Options) -> Edit:
    return _without(survey, **{table: _repeats(_key_ids(survey, table)) for table in tables})


def _repeated_spawn(survey: Survey, _: Options) -> Edit:
    return _without(survey, tSSAllspawn=_repeats(survey["tSSAllspawn"]["spawn"], survey.counted()))


def _repeated_transect(survey: Survey, _: Options) -> Edit:
    return _without(survey, **{t: _repeats(survey[t]["transect"]) for t in ("tSSMacTrans", "tSSVegTrans")})


def _repeated_station(survey: Survey, _: Options) -> Edit:
    stations = survey["tSSStations"]
    return _without(
        survey, tSSStations=_repeats(stations["station"]) & stations["Station"].notna().to_numpy()
    )


def _replace_cells(
    survey: Survey, columns: dict[str, list[str]], is_bad: Callable[[np.ndarray], Mask], value: float
) -> Edit:
    found, edited = [], {}
    for name, names in columns.items():
        table = survey[name]
        bad = {column: is_bad(table[column].to_numpy()) for column in names}
        rows = np.logical_or.reduce(list(bad.values()))
        found.append(records(survey, name, rows))
        if rows.any():
            edited[name] = table.assign(
                **{column: table[column].mask(bad[column], value) for column in names}
            )
    return pd.concat(found), survey.with_tables(**edited)


def _negative_value(survey: Survey, _: Options) -> Edit:
    measured = {
        table: [c for c, kind in columns.items() if kind == "number" and c not in MAY_BE_NEGATIVE]
        for table, columns in SCHEMA.items()
    }
    measured["tSSMacPlant"] = ["Mature"]
    return _replace_cells(survey, {t: c for t, c in measured.items() if c}, lambda cells: cells < 0, np.nan)


def _cover_above_100(survey: Survey, _: Options) -> Edit:
    return _replace_cells(survey, UNCAPPED_COVER, lambda cells: cells > 100, 100)


def _zero_surface_layers(survey: Survey, options: Options) -> Edit:
    layers = egg_layers(survey, place(survey.spawns, list_locations(survey, options)), options)
    table = survey["tSSSurface"]
    zero = table.index.isin(layers.loc[layers["layers"] == 0, "row"])
    return records(survey, "tSSSurface", zero), survey.with_tables(tSSSurface=table.assign(unreported=zero))


def _kelp_width_missing(survey: Survey, _: Options) -> Edit:
    # The width itself cancels out of the index. What matters is that the transect is counted.
    table = survey["tSSMacTrans"]
    spawn = table["spawn"].to_numpy()
    width_m = group_mean(spawn, table["Width"], id_count(spawn))[spawn]
    missing = table["Width"].isna().to_numpy() & ~np.isnan(width_m)
    mended = table.assign(Width=np.where(missing, width_m, table["Width"]))
    return records(survey, "tSSMacTrans", missing), survey.with_tables(tSSMacTrans=mended)


def _without_transects(survey: Survey, transects: pd.Series) -> Edit:
    tables = ("tSSStations", "tSSVegetation")
    return _without(survey, **{table: among(survey[table]["transect"], transects) for table in tables})


def _no_transect_row(survey: Survey, _: Options) -> Edit:
    used = pd.concat([survey[table]["transect"] for table in ("tSSStations", "tSSVegetation")])
    return _without_transects(survey, used[~among(used, survey["tSSVegTrans"]["transect"])])


def _understory_width_missing(survey: Survey, _: Options) -> Edit:
    lines = survey["tSSVegTrans"]
    missing = lines["Width"].isna().to_numpy()
    sampled = [among(lines["transect"], survey[t]["transect"]) for t in ("tSSStations", "tSSVegetation")]
    mended = _without_transects(survey, lines.loc[missing, "transect"])[1]
    return records(survey, "tSSVegTrans", missing & np.logical_or(*sampled)), mended


def _station_number_missing(survey: Survey, _: Options) -> Edit:
    stations, algae = survey["tSSStations"], survey["tSSVegetation"]
    unnumbered = stations["Station"].isna().to_numpy()
    found = [records(survey, t, survey[t]["Station"].isna()) for t in ("tSSStations", "tSSVegetation")]
    # Unnumbered algae all go to the transect's first unnumbered station; its mean is the same either way.
    ids, later = stations["station"].to_numpy().copy(), unnumbered & _repeats(stations["station"])
    ids[later] = id_count(ids, algae["station"].to_numpy()) + np.arange(later.sum())
    return pd.concat(found), survey.with_tables(
        tSSStations=stations.assign(station=ids, Station=stations["Station"].fillna(UNNUMBERED)),
        tSSVegetation=algae.assign(Station=algae["Station"].fillna(UNNUMBERED)),
    )


def _no_station_row(survey: Survey, _: Options) -> Edit:
    stations, algae = survey["tSSStations"], survey["tSSVegetation"]
    orphans = ~among(algae["station"], stations["station"])
    if orphans.any():
        added = algae[orphans].drop_duplicates("station").reindex(columns=stations.columns)
        stations = pd.concat([stations, added])
    return records(survey, "tSSVegetation", orphans), survey.with_tables(tSSStations=stations)


def kelp_without_mature_plants(survey: Survey) -> pd.DataFrame:
    """Point to the first transect of each spawn that has no mature plant and no blank count of stalks."""
    lines, plants = survey["tSSMacTrans"], survey["tSSMacPlant"]
    barren = ~among(lines["spawn"], plants.loc[plants["Mature"] != 0, "spawn"])
    return records(survey, "tSSMacTrans", barren & ~_repeats(lines["spawn"]))


# In order: a mend may expose a record to a later one, never to an earlier one.
MENDS: dict[str, Callable[[Survey, Options], Edit]] = {
    "method_spelling": respell_methods,
    "repeated_location": _repeated_location,
    "repeated_spawn": _repeated_spawn,
    "repeated_width": partial(_repeated_lookup, ("RegionStd", "SectionStd", "PoolStd")),
    "repeated_coefficient": partial(_repeated_lookup, ("Intensity", "tSSTypeVegetation")),
    "repeated_transect": _repeated_transect,
    "repeated_station": _repeated_station,
    "negative_value": _negative_value,
    "cover_above_100": _cover_above_100,
    "zero_surface_layers": _zero_surface_layers,
    "macrocystis_width_missing": _kelp_width_missing,
    "no_transect_row": _no_transect_row,
    "understory_width_missing": _understory_width_missing,
    "station_number_missing": _station_number_missing,
    "no_station_row": _no_station_row,
}


def mend_in_steps(survey: Survey, options: Options) -> Iterator[Mend]:
    """Mend a survey one kind of fault at a time, and yield each step."""
    for fault, edit in MENDS.items():
        found, survey = edit(survey, options)
        yield Mend(fault, found, survey)


def mend(survey: Survey, options: Options) -> Survey:
    """Return the survey with every kind of fault in MENDS mended."""
    for edit in MENDS.values():
        survey = edit(survey, options)[1]
    return survey
