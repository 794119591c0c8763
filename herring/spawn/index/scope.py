"""Which spawns are in the chosen regions and years, and where each lies (rule 1)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.errors import InputError
from herring.spawn.groups import group_ids
from herring.spawn.parameters import (
    AREA_10,
    AREA_10_CODE,
    AREA_10_SECTIONS,
    JOHNSTONE_STRAIT_SECTIONS,
    REGION_CODES,
    Options,
)
from herring.spawn.survey.database import Survey

LABELS = ["region", "year", "stat_area", "section", "location_code", "spawn_number"]
NO_REGION = 0.0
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

    listings: pd.DataFrame  # a row of Location that counts: site, LOCATION_COLUMNS and `region_sections`
    beds: pd.DataFrame  # the distinct pairs of site and bed
    units: pd.DataFrame  # unit (the position), spawn, site, sar, home and LABELS, sorted by region and spawn

    def sar_by_spawn(self, spawn_ids: int) -> np.ndarray:
        """The code of one region that counts each spawn id, or 0."""
        sar = np.zeros(spawn_ids)
        np.maximum.at(sar, self.units["spawn"].to_numpy(), self.units["sar"].to_numpy())
        return sar

    def labelled(self, frame: pd.DataFrame) -> pd.DataFrame:
        """`frame` in order of `unit`, with LABELS in front."""
        frame = frame.sort_values("unit", kind="stable", ignore_index=True)
        labels = self.units[LABELS].take(frame["unit"].to_numpy()).reset_index(drop=True)
        return pd.concat([labels, frame], axis=1)


def region_sections(survey: Survey, options: Options) -> pd.DataFrame:
    """List the sections that count, with the columns section, region, sar, home and home_sar.

    `region` and its code `sar` say where the results go; they are blank and NO_REGION outside every region.
    `home` and `home_sar` say whose median width and width factors apply. The two differ only for Area 10.
    """
    sections = survey["Sections"].rename(columns={"SAR": "home_sar", "Section": "section"})
    sections = sections[["home_sar", "section"]].drop_duplicates()
    names = {code: name for name, code in options.region_codes.items()}
    if not options.rules.whole_coast:
        sections = sections[sections["home_sar"] > 0]
        names |= {int(code): f"SAR{code:.0f}" for code in sections["home_sar"].unique() if code not in names}
    sections = sections.assign(sar=sections["home_sar"].where(sections["home_sar"].isin(names), NO_REGION))
    if options.regions is not None:
        codes = {name: code for code, name in names.items()}
        if unknown := [name for name in options.regions if name not in codes]:
            raise InputError(f"unknown region {', '.join(unknown)}; the regions are {', '.join(codes)}")
        sections = pd.concat([sections, _special_sections(sections, options)])
        sections = sections[sections["sar"].isin([codes[name] for name in options.regions])]
    region, home = (sections[code].map(names).astype("str") for code in ("sar", "home_sar"))
    return sections.assign(region=region, home=home)


def _special_sections(sections: pd.DataFrame, options: Options) -> pd.DataFrame:
    """Return the built-in sections of Area 10 or Johnstone Strait, if the Sections table lacks its code."""
    whole_coast = options.rules.whole_coast
    name, code = (AREA_10, float(AREA_10_CODE)) if whole_coast else ("JS", float(REGION_CODES["JS"]))
    if (
        whole_coast
        and "JS" in (options.regions or ())
        and options.region_codes["JS"] not in set(sections["sar"])
    ):
        raise InputError("the package method knows JS only if the Sections table has its code, 8")
    if options.region_codes.get(name) != code or (sections["sar"] == code).any():
        return sections[:0]
    if whole_coast:
        return sections[sections["section"].isin(AREA_10_SECTIONS)].assign(sar=code)
    return pd.DataFrame(
        {"home_sar": code, "section": np.array(JOHNSTONE_STRAIT_SECTIONS, float), "sar": code}
    )


def list_locations(survey: Survey, options: Options) -> pd.DataFrame:
    """Return the rows of Location that count, each with its region."""
    locations = survey["Location"].rename(columns=LOCATION_COLUMNS).rename_axis("row").reset_index()
    if not options.rules.whole_coast:
        locations = locations[locations["stat_area"].notna()]
    return locations.merge(region_sections(survey, options), on="section")


def place(spawns: pd.DataFrame, listings: pd.DataFrame) -> Scope:
    """Put each of `spawns` (rows of `Survey.spawns`) at every site of its location."""
    site = ["sar", "stat_area", "section", "location_code"]
    listings = listings.assign(site=group_ids(*(listings[column].to_numpy() for column in site)))
    sites = listings.drop_duplicates("site")[["site", "region", "home", *site]]
    units = spawns.merge(sites, on="location_code").sort_values(["sar", "spawn", "site"], ignore_index=True)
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
