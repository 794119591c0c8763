"""Find each region's years that are missing, or nearly so, from a table that their spawns need (rule 28)."""

import numpy as np
import pandas as pd

from herring.spawn.groups import Floats, Ids, Mask, among, group_ids, group_sum, id_count, zero_if_missing
from herring.spawn.index.parts import PARTS, Parts
from herring.spawn.index.scope import Scope
from herring.spawn.survey.database import SPAWN_TABLES, Survey

TABLES_OF = {
    "surface": ("tSSSurface",),
    "macrocystis": ("tSSMacTrans", "tSSMacPlant"),
    "understory": ("tSSVegTrans", "tSSStations", "tSSVegetation"),
}
LENGTHS = {"surface": "Length", "macrocystis": "Length_Macrocystis", "understory": "Length_Vegetation"}
NEARLY_NONE = 0.2
"""A table has nearly no records of a year if it has under this share of the usual number of rows."""
FEWEST_SPAWNS = 3
"""If fewer spawns than this lack records they are single faults, unless their year is nearly empty."""


def find_absences(survey: Survey, counted: pd.Series, scope: Scope, parts: Parts) -> pd.DataFrame:
    """List the spawns whose records are missing or too few, in years where that is widespread.

    The columns are spawn, table, row (always 0) and stake_t. Every array here has a value for each spawn id.
    """
    size = len(survey.spawns)
    sar = scope.sar_by_spawn(size)
    region, group = group_ids(sar), group_ids(sar, survey.spawns["year"].to_numpy())
    rows = {table: np.bincount(survey[table]["spawn"], minlength=size) for table in SPAWN_TABLES}

    unlisted = _short(rows["tSSAllspawn"], (sar > 0).astype(float), group)
    found = [(np.flatnonzero(unlisted), "tSSAllspawn", np.full(size, np.nan))]
    used = (sar > 0) & among(np.arange(size), counted)
    for (part, needed), spawns in zip(_needs(survey, rows).items(), parts.spawns, strict=True):
        effort = np.maximum(_transects(survey, part), 1) * (needed & used)
        short = {}
        for table in TABLES_OF[part]:
            if table == "tSSMacPlant":
                effort *= ~_no_kelp_found(survey, rows)
            short[table] = _short(rows[table], effort, group)
            effort *= (rows[table] > 0) | short[table]  # A lone spawn with no stations needs no algae.
        tables = np.sum(list(short.values()), axis=0)
        if tables.any():
            of_spawn = scope.units["spawn"].to_numpy()[spawns["unit"].to_numpy()]
            tonnes = group_sum(of_spawn, spawns[f"{part}_t"], size)
            listed = survey["tSSAllspawn"]
            length_m = _listed(survey, listed[LENGTHS[part]].fillna(listed["Length"]))
            usual_t = _usual_t(tonnes, length_m, tables == 0, region)
            # Where two tables of one part are missing, they share its stake.
            stake_t = (usual_t - zero_if_missing(tonnes)) / np.maximum(tables, 1)
            found += [(np.flatnonzero(which), table, stake_t) for table, which in short.items()]
    return pd.concat(
        pd.DataFrame({"spawn": spawn, "table": table, "row": 0, "stake_t": stake_t[spawn]})
        for spawn, table, stake_t in found
    )


def _listed(survey: Survey, values: pd.Series) -> Floats:
    """Rearrange a column of tSSAllspawn so that it is indexed by spawn id."""
    result = np.full(len(survey.spawns), np.nan)
    result[survey["tSSAllspawn"]["spawn"]] = values
    return result


def _needs(survey: Survey, rows: dict[str, Ids]) -> dict[str, Mask]:
    """Mark the spawns that should have each of PARTS, judging by their other records, method and lengths."""
    listed = survey["tSSAllspawn"]
    dived = _listed(survey, listed["Method"].str.contains("dive", case=False, na=False)) > 0
    seen = {part: np.any([rows[table] > 0 for table in TABLES_OF[part]], axis=0) for part in PARTS}
    unseen = ~np.any(list(seen.values()), axis=0)
    kelp, algae = (dived & ~seen["surface"] & (_listed(survey, listed[LENGTHS[p]]) > 0) for p in PARTS[1:])
    return {
        "surface": seen["surface"] | (unseen & ~dived),
        "macrocystis": seen["macrocystis"] | kelp,
        "understory": seen["understory"] | algae | (unseen & dived & ~kelp),
    }


def _no_kelp_found(survey: Survey, rows: dict[str, Ids]) -> Mask:
    """Mark the spawns whose kelp transects have neither height nor eggs, and so rightly have no plants."""
    lines = survey["tSSMacTrans"]
    with_kelp = lines["spawn"][(lines["Height"] > 0) | (lines["Layers"] > 0)]
    return (rows["tSSMacTrans"] > 0) & ~among(np.arange(len(survey.spawns)), with_kelp)


def _transects(survey: Survey, part: str) -> Ids:
    """Count each spawn's transects that appear in any table of this part."""
    tables = [survey[table] for table in TABLES_OF[part] if "transect" in survey[table]]
    spawn = np.full(id_count(np.zeros(0, int), *(table["transect"].to_numpy() for table in tables)), -1)
    for table in tables:
        spawn[table["transect"].to_numpy()] = table["spawn"].to_numpy()
    return np.bincount(spawn[spawn >= 0], minlength=len(survey.spawns))


def _short(rows: Ids, effort: np.ndarray, group: Ids) -> Mask:
    """Mark the spawns that lack rows, in each group that has far too few for its transects or spawns."""
    needed = effort > 0
    lacking = needed & (rows == 0)
    had, made, spawns, without = (np.bincount(group, x) for x in (rows * needed, effort, needed, lacking))
    usual = np.median(had[had > 0] / made[had > 0]) if had.any() else 1
    few = NEARLY_NONE * usual * made
    # The square root allows for chance, which matters in a year of two small spawns.
    nearly_none = (had <= np.maximum(few - np.sqrt(few), 0))[group] & needed & (rows < usual * effort / 2)
    return nearly_none | (lacking & ((without >= FEWEST_SPAWNS) & (without >= spawns / 2))[group])


def _usual_t(tonnes: Floats, length_m: Floats, sound: Mask, region: Ids) -> Floats:
    """Estimate each spawn's tonnes from its length, at the tonnes per metre of its region's sound spawns."""
    known = sound & ~np.isnan(tonnes) & (length_m > 0)
    total_t, total = (group_sum(region[known], x[known], id_count(region)) for x in (tonnes, length_m))
    return (total_t / total)[region] * length_m
