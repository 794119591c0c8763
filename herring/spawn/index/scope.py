"""Find the spawns that are in the chosen regions and years, and say where each lies (rule 1)."""

from collections.abc import Iterator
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
    """Holds the spawns that are in the chosen regions and years, and the places where they lie.

    A *site* is a location in one section of one region, and a *unit* is a spawn at a site. Each spawn
    is one unit unless its location is listed in two sections, when the script counts it in both.
    """

    listings: pd.DataFrame  # a row of Location that counts: site, LOCATION_COLUMNS and `region_sections`
    beds: pd.DataFrame  # the distinct pairs of site and bed
    units: pd.DataFrame  # unit (the position), spawn, site, sar, home and LABELS, sorted by region and spawn

    def sar_by_spawn(self, spawn_ids: int) -> np.ndarray:
        """Return, for each spawn id, the code of one region that counts it, or 0 if none does."""
        sar = np.zeros(spawn_ids)
        np.maximum.at(sar, self.units["spawn"].to_numpy(), self.units["sar"].to_numpy())
        return sar

    def labelled(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Sort a table by `unit`, and put each unit's region, year and place in front of its columns."""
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
    whole_coast = options.switches.whole_coast
    if not whole_coast:
        listed = sections.loc[sections["home_sar"] > 0, "home_sar"].unique()
        names |= {int(code): f"SAR{code:.0f}" for code in listed if code not in names}
    sections = sections.assign(sar=sections["home_sar"].where(sections["home_sar"].isin(names), NO_REGION))
    if options.regions is not None:
        codes = {name: code for code, name in names.items()}
        if unknown := [name for name in options.regions if name not in codes]:
            raise InputError(f"unknown region {', '.join(unknown)}; the regions are {', '.join(codes)}")
        sections = pd.concat([sections, *_special_sections(sections, options)])
        sections = sections[sections["sar"].isin([codes[name] for name in options.regions])]
    elif not whole_coast:
        sections = sections[sections["sar"] != NO_REGION]
    region, home = (sections[code].map(names).astype("str") for code in ("sar", "home_sar"))
    return sections.assign(region=region, home=home)


def _special_sections(sections: pd.DataFrame, options: Options) -> Iterator[pd.DataFrame]:
    """Yield the built-in sections of Area 10 and Johnstone Strait, if chosen and absent from Sections."""

    def is_lacking(name: str, code: int) -> bool:
        chosen = name in (options.regions or ()) and options.region_codes.get(name) == code
        return chosen and not (sections["sar"] == code).any()

    if is_lacking(AREA_10, AREA_10_CODE):
        yield sections[sections["section"].isin(AREA_10_SECTIONS)].assign(sar=float(AREA_10_CODE))
    if is_lacking("JS", code := REGION_CODES["JS"]):
        if options.switches.whole_coast:
            raise InputError("the package method knows JS only if the Sections table has its code, 8")
        yield pd.DataFrame({"home_sar": code, "section": JOHNSTONE_STRAIT_SECTIONS, "sar": code}, dtype=float)


def list_locations(survey: Survey, options: Options) -> pd.DataFrame:
    """Return the rows of Location that count, each with its region."""
    locations = survey["Location"].rename(columns=LOCATION_COLUMNS).rename_axis("row").reset_index()
    if not options.switches.whole_coast:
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
    """Return the survey's spawns that are in the chosen regions and years."""
    return place(
        survey.spawns[survey.spawns["year"].between(*options.years)], list_locations(survey, options)
    )


def counted_lengths(survey: Survey, scope: Scope, column: str) -> pd.DataFrame:
    """Return the unit and length of each counted row of tSSAllspawn (rules 11 and 19).

    The length is that in `column`, or the spawn's whole Length where that is blank.
    """
    rows = survey["tSSAllspawn"][survey.counted()]
    lengths = pd.DataFrame({"spawn": rows["spawn"], "length_m": rows[column].fillna(rows["Length"])})
    return scope.units[["spawn", "unit"]].merge(lengths, on="spawn")
