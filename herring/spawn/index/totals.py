"""List all spawns, and add up the index by spawn and by year (rules 21-23)."""

import re

import numpy as np
import pandas as pd

from herring.spawn.groups import Ids, among, first_of_each, group_ids, group_mean, group_sum, id_count
from herring.spawn.index.parts import LAYERS, TONNES, Parts
from herring.spawn.index.scope import LABELS, Scope, place
from herring.spawn.parameters import DIVE_SURVEYS_FROM, METRES_PER_FOOT, Options
from herring.spawn.survey.database import Survey

YEAR_KEY = ["region", "year"]
SPAWN_KEY = [*YEAR_KEY, "location_code", "spawn_number"]
SPAWN_COLUMNS = {
    "Start": "start",
    "End": "end",
    "Length": "length_m",
    "Width": "observed_width_m",
    "Method": "survey_method",
}


def all_spawns(survey: Survey, scope: Scope, options: Options) -> pd.DataFrame:
    """List every spawn, whatever its survey method, with the depth of its shallowest station."""
    stations, records = survey["tSSStations"], survey["tSSAllspawn"]
    depth_m = np.full(id_count(survey.spawns["spawn"].to_numpy()), np.nan)
    np.fmax.at(depth_m, stations["spawn"].to_numpy(), -METRES_PER_FOOT * stations["Depth"].to_numpy())

    records = records.loc[records["Year"].between(*options.years), ["spawn", *SPAWN_COLUMNS]]
    records = records.rename(columns=SPAWN_COLUMNS)
    spellings = records["survey_method"].dropna().unique()
    records["survey_method"] = records["survey_method"].map({s: _title(s) for s in spellings}).astype("str")

    # The script forgets to filter stations by year, so spawns of other years come in with them.
    spawns = survey.spawns
    has_stations = among(spawns["spawn"], stations["spawn"])
    if not options.switches.lists_other_years:
        has_stations &= spawns["year"].between(*options.years).to_numpy()
    listed = place(spawns[has_stations | among(spawns["spawn"], records["spawn"])], scope.listings)
    names = listed.listings[["site", "location_name", "latitude", "longitude"]].drop_duplicates()
    table = listed.units.merge(names, on="site").merge(records, on="spawn", how="left")
    table["depth_m"] = depth_m[table["spawn"].to_numpy()]
    return table[[*LABELS, *names.columns[1:], *SPAWN_COLUMNS.values(), "depth_m"]]


def _title(text: str) -> str:
    return re.sub(r"[\w']+", lambda word: word[0].capitalize(), text)


def spawn_totals(scope: Scope, parts: Parts) -> pd.DataFrame:
    """Return a row for each spawn that has any part, even a missing one. `spawn` holds its id."""
    rows = parts.stacked()
    unit = rows["unit"].to_numpy()
    spawn = group_ids(*(scope.units[name].to_numpy()[unit] for name in ("sar", "spawn")))
    size = id_count(spawn)
    table = scope.units[["spawn", *LABELS]].take(unit[first_of_each(spawn)]).reset_index(drop=True)
    table = table.assign(**{name: group_sum(spawn, rows[name], size) for name in TONNES})
    table["total_t"] = table[TONNES].sum(axis=1, min_count=1)
    return table.assign(**{name: group_mean(spawn, rows[name], size) for name in LAYERS})


def times_in_year(survey: Survey, options: Options) -> Ids:
    """Return how many times each spawn id counts in its year's total (rule 22)."""
    size = id_count(survey.spawns["spawn"].to_numpy())
    if not options.switches.year_counts_repeats:
        return np.ones(size, np.intp)
    return np.maximum(np.bincount(survey["tSSAllspawn"]["spawn"], minlength=size), 1)


def every_year(scope: Scope, options: Options) -> pd.MultiIndex:
    """Return every pair of a named region and a chosen year."""
    regions = scope.listings.drop_duplicates("sar").sort_values("sar")["region"].dropna()
    first, last = options.years
    return pd.MultiIndex.from_product([regions, np.arange(first, last + 1.0)], names=YEAR_KEY)


def yearly_totals(by_spawn: pd.DataFrame, all_spawn: pd.DataFrame, years: pd.MultiIndex) -> pd.DataFrame:
    """Sum the index for each of `years` in which any spawn was recorded, whether or not it counts."""
    recorded = years[years.isin(pd.MultiIndex.from_frame(all_spawn[YEAR_KEY].drop_duplicates()))]
    table = by_spawn.groupby(YEAR_KEY)[TONNES].sum(min_count=1).reindex(recorded)
    return table.assign(total_t=table.sum(axis=1, min_count=1)).reset_index()


def yearly_summary(
    by_spawn: pd.DataFrame, all_spawn: pd.DataFrame, by_year: pd.DataFrame, years: pd.MultiIndex
) -> pd.DataFrame:
    """Return the length, mean width, mean egg layers and index of the spawn in every one of `years`."""
    extents, layers = all_spawn.groupby(YEAR_KEY), by_spawn.groupby(YEAR_KEY)[LAYERS]
    columns = {
        "total_length_m": extents["length_m"].sum(min_count=1),
        "mean_width_m": extents["observed_width_m"].mean(),
        "mean_layers": layers.sum().sum(axis=1) / layers.count().sum(axis=1),
        "total_t": by_year.set_index(YEAR_KEY)["total_t"],
    }
    table = pd.DataFrame({name: values.reindex(years) for name, values in columns.items()}).reset_index()
    return table.assign(survey_period=np.where(table["year"] < DIVE_SURVEYS_FROM, "Surface", "Dive"))
