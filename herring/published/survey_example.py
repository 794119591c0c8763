"""Makes the synthetic example survey, whose yearly totals are the printed spawn index.

Each part of a spawn's index is proportional to its length, so only lengths are scaled.
To write it: python -m herring.published.survey_example data/published FOLDER
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import RandomState

from herring.published.reader import read_printed
from herring.spawn.groups import Floats
from herring.spawn.index.calculation import compute_index
from herring.spawn.index.parts import TONNES
from herring.spawn.parameters import DIVE_SURVEYS_FROM, Options
from herring.spawn.survey.database import KEY, SYNTHETIC_MARK, link
from herring.spawn.survey.reading import write_survey
from herring.spawn.survey.synthetic import SurveyTables, in_schema, lookup_tables, spawn_tables

SEED = 2003
MINOR_COLUMNS = {
    "spawn_total_t": "total_t",
    "spawn_surface_t": "surface_t",
    "spawn_macrocystis_t": "macrocystis_t",
    "spawn_dive_t": "understory_t",
}
LENGTHS = dict(zip(TONNES, ("Length", "Length_Macrocystis", "Length_Vegetation"), strict=True))
# Invented shares of a major region's index in the dive era. The Strait of Georgia has no giant kelp.
SURFACE_SHARE = 0.04
KELP_SHARES = {"HG": 0.12, "PRD": 0.03, "CC": 0.06, "WCVI": 0.04}
LIGHT_SPAWN_T = 100
ADJUSTED_SPAWNS, ADJUSTED_BY_M = 3, 15


def write_example(published: Path, folder: Path) -> None:
    """Write the example survey's tables to `folder`, given the folder of printed tables."""

    def read(table: str, names: dict[str, str]) -> pd.DataFrame:
        return read_printed(published, table, " ".join(["region", "year", *names])).rename(columns=names)

    majors = read("reconstruction", {"spawn_index_t": "total_t"})
    write_survey(example_survey(majors, read("minor_stocks", MINOR_COLUMNS)), folder)


def example_survey(majors: pd.DataFrame, minors: pd.DataFrame) -> SurveyTables:
    """Return a synthetic survey whose index equals the given totals.

    Both tables have region, year and total_t. That of the minor stocks also has the index's three parts.
    """
    random = RandomState(SEED)
    targets = pd.concat([_split(majors), minors], ignore_index=True).fillna(0).query("total_t > 0")
    targets[TONNES] = targets[TONNES].mul(targets["total_t"] / targets[TONNES].sum(axis=1), axis=0)
    lookups = lookup_tables(random, locations_per_section=4)
    tables = lookups | spawn_tables(random, _plan(targets), lookups["Location"], effort=5)

    # At a usual intensity, a year of a few tonnes would be a few metres long.
    light = targets.loc[targets["total_t"] < LIGHT_SPAWN_T, ["region", "year"]]
    surface = tables["tSSSurface"]
    in_light = pd.MultiIndex.from_frame(surface[["region", "Year"]]).isin(pd.MultiIndex.from_frame(light))
    lightened = in_light & surface["Intensity"].notna()
    surface.loc[lightened, "Intensity"] = random.randint(1, 3, lightened.sum())
    return _scaled(in_schema(_with_faults(random, tables)), targets)


def _split(majors: pd.DataFrame) -> pd.DataFrame:
    """Divide each major region's index among the surface, kelp and understory surveys."""
    dive_era = majors["year"] >= DIVE_SURVEYS_FROM
    surface_t = majors["total_t"] * np.where(dive_era, SURFACE_SHARE, 1)
    kelp_t = majors["total_t"] * majors["region"].map(KELP_SHARES).fillna(0) * dive_era
    understory_t = (majors["total_t"] - surface_t - kelp_t) * dive_era
    return majors.assign(surface_t=surface_t, macrocystis_t=kelp_t, understory_t=understory_t)


def _plan(targets: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each spawn to be made. A larger index gets more spawns."""

    def count(tonnes: float, divisor: float) -> int:
        return 0 if tonnes == 0 else ADJUSTED_SPAWNS + int(np.sqrt(tonnes) / divisor)

    rows = []
    for each in targets.itertuples():
        with_kelp = count(each.macrocystis_t, 30)
        dives = max(count(each.understory_t, 32), with_kelp)
        rows += [(each.region, each.year, False, False)] * count(each.surface_t, 12)
        rows += [(each.region, each.year, True, nth < with_kelp) for nth in range(dives)]
    return pd.DataFrame(rows, columns=["region", "Year", "dive", "kelp"])


def _with_faults(random: RandomState, tables: SurveyTables) -> SurveyTables:
    """Plant a few of the slips that a long-lived database collects, for the audit to find."""
    tables = {name: table.reset_index(drop=True) for name, table in tables.items()}
    spawns = tables["tSSAllspawn"]
    # Only where other spawns are left to carry the year's total.
    busy = spawns[spawns.groupby(["region", "Year", "dive", "kelp"])["Year"].transform("size") > 5]
    chosen = busy.iloc[random.permutation(len(busy))].drop_duplicates(["region", "Year"])
    dives, surfaces = chosen[chosen["dive"] & ~chosen["kelp"]], chosen[~chosen["dive"]]

    def first_rows(table: str, of: pd.DataFrame) -> pd.Series:
        return tables[table].reset_index().merge(of[KEY]).drop_duplicates(KEY)["index"]

    spawns.loc[dives.index[:2], "Method"] = "DIVE"
    spawns.loc[surfaces.index[:3], "Method"] = "SURFACE"
    spawns.loc[surfaces.index[3:7], "Method"] = "Incomplete"
    # One spawn moves to a location of its own, which is listed in two beds.
    places, code = tables["Location"], tables["Location"]["Loc_Code"].max() + 1
    twice = places.merge(surfaces[7:8]["Loc_Code"]).merge(pd.Series([1, 2], name="both"), how="cross")
    twice = twice.assign(Loc_Code=code, Location=f"{SYNTHETIC_MARK} site in two beds", Bed=twice["both"])
    tables["Location"] = pd.concat([places, twice])
    for table in ("tSSAllspawn", "tSSSurface"):
        tables[table].loc[first_rows(table, surfaces[7:8]), "Loc_Code"] = code
    by_intensity = surfaces[8:].merge(tables["tSSSurface"].dropna(subset="Intensity")[KEY])
    tables["tSSSurface"].loc[first_rows("tSSSurface", by_intensity[:3]), "Intensity"] = np.nan
    tables["tSSVegTrans"].loc[first_rows("tSSVegTrans", dives[2:5]), "Width"] = np.nan
    stations = tables["tSSStations"]
    stations.loc[first_rows("tSSStations", dives[5:6]), ["Layers_Bottom", "Percent_Bottom"]] = 1.0, 150.0
    orphaned = tables["tSSVegetation"].loc[
        first_rows("tSSVegetation", dives[6:8]), [*KEY, "Transect", "Station"]
    ]
    tables["tSSStations"] = stations.drop(stations.reset_index().merge(orphaned)["index"])
    kelp = tables["tSSMacTrans"]
    kelp.loc[random.choice(len(kelp), 2, replace=False), "Width"] = np.nan
    return tables


def _scaled(tables: SurveyTables, targets: pd.DataFrame) -> SurveyTables:
    """Scale the spawns' lengths so that each part of each year's index meets its target."""
    spawns = tables["tSSAllspawn"]
    one_metre = spawns.assign(**dict.fromkeys(LENGTHS.values(), 1.0))
    years = int(targets["year"].min()), int(targets["year"].max())
    rates = compute_index(link(tables | {"tSSAllspawn": one_metre}), Options(years=years)).by_spawn
    rates.index = pd.MultiIndex.from_frame(rates[["year", "location_code", "spawn_number"]], names=KEY)

    keys = pd.MultiIndex.from_frame(spawns[KEY].astype("int64"))
    lengths = spawns[list(LENGTHS.values())].set_axis(keys)
    target_t = targets.set_index(["region", "year"])
    for part, column in LENGTHS.items():
        for key, rate in rates[rates[part] > 0].groupby(["region", "year"])[part]:
            drawn_m = lengths.loc[rate.index, column].to_numpy()
            lengths.loc[rate.index, column] = _whole_metres(drawn_m, rate.to_numpy(), target_t.loc[key, part])
    dive_m = lengths[["Length_Macrocystis", "Length_Vegetation"]].max(axis=1)
    lengths["Length"] = dive_m.fillna(lengths["Length"])
    return tables | {"tSSAllspawn": spawns.assign(**{c: lengths[c].to_numpy() for c in lengths})}


def _whole_metres(drawn_m: Floats, tonnes_per_m: Floats, target_t: float) -> Floats:
    """Return whole lengths in proportion to those drawn. The first few are nudged to offset rounding."""
    length_m = np.maximum(np.round(drawn_m * target_t / (drawn_m @ tonnes_per_m)), 1)
    count = min(len(length_m), ADJUSTED_SPAWNS)
    nudges = np.indices([2 * ADJUSTED_BY_M + 1] * count).reshape(count, -1).T - ADJUSTED_BY_M
    nudges = nudges[(length_m[:count] + nudges > 0).all(axis=1)]
    miss = abs(length_m @ tonnes_per_m + nudges @ tonnes_per_m[:count] - target_t) / target_t
    # Rounded, so that the choice does not hang on a machine's last digit.
    length_m[:count] += nudges[np.argmin(miss.round(7))]
    return length_m


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", type=Path, help="the folder of printed tables")
    parser.add_argument("folder", type=Path, help="where the survey's tables go")
    write_example(**vars(parser.parse_args()))
