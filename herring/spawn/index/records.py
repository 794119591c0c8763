"""Point to records of the survey by table and row, so that the audit can list them."""

import numpy as np
import pandas as pd

from herring.spawn.groups import Mask, among
from herring.spawn.index.surface import nine_class_intensity
from herring.spawn.survey.database import SPAWN_TABLES, Survey

# For each lookup table, the columns by which a spawn finds its row.
LOOKUP_KEYS = {
    "Sections": ["Section"],
    "Location": ["Loc_Code"],
    "RegionStd": ["REGION"],
    "SectionStd": ["SECTION"],
    "PoolStd": ["SECTION", "BED"],
    "Intensity": ["Intensity"],
    "tSSTypeVegetation": ["algae_type"],
}
TYPES = {"spawn": np.intp, "table": "str", "row": np.int64, "transect_number": float, "station_number": float}
NO_RECORDS = pd.DataFrame(columns=list(TYPES)).astype(TYPES)


def records(survey: Survey, table: str, which: Mask | pd.Series) -> pd.DataFrame:
    """Point to the rows of `table` that `which` marks, giving each one's spawn, row, transect and station.

    A row of a lookup table appears once for each spawn that uses it.
    """
    if not which.any():
        return NO_RECORDS
    rows = survey[table][np.asarray(which)].rename_axis("row").reset_index()
    if table in LOOKUP_KEYS:
        key = LOOKUP_KEYS[table]
        rows = rows.merge(_users(survey, table)[["spawn", *key]].drop_duplicates(), on=key)
    return pd.DataFrame(
        {
            "spawn": rows["spawn"],
            "table": table,
            "row": rows["row"],
            "transect_number": rows.get("Transect", np.nan),
            "station_number": rows.get("Station", np.nan),
        }
    )


def first_records(survey: Survey, spawns: pd.Series) -> pd.DataFrame:
    """Point to one record for each of `spawns`: its row of tSSAllspawn, or else its first in any table."""
    found = []
    for table in SPAWN_TABLES:
        found.append(records(survey, table, among(survey[table]["spawn"], spawns)))
        spawns = spawns[~among(spawns, found[-1]["spawn"])]
        if spawns.empty:
            break
    return pd.concat(found).drop_duplicates("spawn")


def _users(survey: Survey, table: str) -> pd.DataFrame:
    if table == "tSSTypeVegetation":
        return survey["tSSVegetation"]
    if table == "Intensity":
        rows = survey["tSSSurface"]
        return rows.assign(Intensity=nine_class_intensity(rows))
    by_width = table.endswith("Std")
    rows = survey["tSSSurface"] if by_width else survey.spawns.rename(columns={"location_code": "Loc_Code"})
    users = rows[["spawn", "Loc_Code"]].merge(survey["Location"], on="Loc_Code")
    users = users.merge(survey["Sections"], on="Section", how="left")
    return users.assign(REGION=users["SAR"], SECTION=users["Section"], BED=users["Bed"])
