"""Which spawns are in the chosen regions and years, and where each lies (rule 1)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.errors import InputError
from herring.spawn.groups import group_ids
from herring.spawn.parameters import JOHNSTONE_STRAIT_SECTIONS, REGION_CODES, Options
from herring.spawn.survey.database import Survey

LABELS = ["region", "year", "stat_area", "section", "location_code", "spawn_number"]
LOCATION_COLUMNS = {
    "Loc_Code": "location_code",
    "Location": "location_name",
    "StatArea": "stat_area",
    "Section": "section",
    "Bed": "bed",
    "Location_Latitude": "latitude",
    "Location_Longitude": "longitude",
}


class Scope(NamedTuple):
    """Where the spawns are.

    A *site* is a location in one section of one region, and a *unit* is a spawn at a site. Each spawn
    is one unit unless its location is listed in two sections, when the original counts it in both.
    """

    listings: pd.DataFrame  # a row of Location in a region: region, sar, site and LOCATION_COLUMNS
    beds: pd.DataFrame  # the distinct pairs of site and bed
    units: pd.DataFrame  # unit (the position), spawn, site, sar and LABELS, sorted by region and spawn

    def sar_by_spawn(self, spawn_ids: int) -> np.ndarray:
        """The code of one region that counts each spawn id, or 0."""
        sar = np.zeros(spawn_ids)
        sar[self.units["spawn"]] = self.units["sar"]
        return sar

    def labelled(self, frame: pd.DataFrame) -> pd.DataFrame:
        """`frame` in order of `unit`, with LABELS in front."""
        frame = frame.sort_values("unit", kind="stable", ignore_index=True)
        labels = self.units[LABELS].take(frame["unit"].to_numpy()).reset_index(drop=True)
        return pd.concat([labels, frame], axis=1)


def region_sections(survey: Survey, options: Options) -> pd.DataFrame:
    """The sections of each chosen region: region, sar, section."""
    sections = survey["Sections"].rename(columns={"SAR": "sar", "Section": "section"})
    sections = sections.loc[sections["sar"] > 0, ["sar", "section"]].drop_duplicates()
    names = {code: name for name, code in options.region_codes.items()}
    names |= {int(code): f"SAR{code:.0f}" for code in sections["sar"].unique() if code not in names}
    if options.regions is not None:
        codes = {name: code for code, name in names.items()}
        if unknown := [name for name in options.regions if name not in codes]:
            raise InputError(f"unknown region {', '.join(unknown)}; the regions are {', '.join(codes)}")
        strait = float(REGION_CODES["JS"])
        if codes.get("JS") == strait and not (sections["sar"] == strait).any():
            extra = pd.DataFrame({"sar": strait, "section": np.array(JOHNSTONE_STRAIT_SECTIONS, float)})
            sections = pd.concat([sections, extra])
        sections = sections[sections["sar"].isin([codes[name] for name in options.regions])]
    return sections.assign(region=sections["sar"].map(names).astype("str"))


def list_locations(survey: Survey, options: Options) -> pd.DataFrame:
    """The rows of Location that belong to a chosen region."""
    locations = survey["Location"].rename(columns=LOCATION_COLUMNS).rename_axis("row").reset_index()
    return locations[locations["stat_area"].notna()].merge(region_sections(survey, options), on="section")


def place(spawns: pd.DataFrame, listings: pd.DataFrame) -> Scope:
    """Put each of `spawns` (rows of `Survey.spawns`) at every site of its location."""
    site = ["sar", "stat_area", "section", "location_code"]
    listings = listings.assign(site=group_ids(*(listings[column].to_numpy() for column in site)))
    units = spawns.merge(listings.drop_duplicates("site")[["site", "region", *site]], on="location_code")
    units = units.sort_values(["sar", "spawn", "site"], ignore_index=True)
    units["unit"] = np.arange(len(units))
    return Scope(listings, listings[["site", "bed"]].drop_duplicates(), units)


def find_scope(survey: Survey, options: Options) -> Scope:
    return place(
        survey.spawns[survey.spawns["year"].between(*options.years)], list_locations(survey, options)
    )


def counted_lengths(survey: Survey, scope: Scope, column: str) -> pd.DataFrame:
    """unit and length_m for each counted row of tSSAllspawn: `column`, or else Length (rules 11, 19)."""
    rows = survey["tSSAllspawn"][survey.counted()]
    lengths = pd.DataFrame({"spawn": rows["spawn"], "length_m": rows[column].fillna(rows["Length"])})
    return scope.units[["spawn", "unit"]].merge(lengths, on="spawn")
