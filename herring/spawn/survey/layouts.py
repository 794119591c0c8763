"""The three layouts of DFO's survey database, and how to tell them apart.

In memory, every table goes by its name in the 2018 layout, whichever layout it was read from.
"""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from herring.text import fold

CORRECTED_WIDTH, RECORDED_WIDTH = "Width", "Width_Recorded"
"""The two columns of understory widths. DFO has corrected only the first for mismarked lead lines."""
PLACE_TABLES = ("Sections", "Location", "RegionStd", "SectionStd", "PoolStd")
COEFFICIENT_TABLES = ("Intensity", "tSSTypeVegetation")
PRESENT_NAMES = {
    "tSSAllspawn": "AllSpawn",
    "tSSSurface": "Surface",
    "tSSMacTrans": "Mactrans",
    "tSSMacPlant": "MacPlant",
    "tSSVegTrans": "VegTrans",
    "tSSStations": "Stations",
    "tSSVegetation": "vegetation",
}
SCHEMA_PREFIX = re.compile(r"^(dbo|location|spawn\d*)[._]", re.IGNORECASE)
"""Exports from SQL Server often put a table's schema before its name, as in dbo_Location."""


class SurveyLayout(NamedTuple):
    """One arrangement of the survey's tables."""

    title: str
    names: Mapping[str, str]
    """What this layout calls each table that it has, keyed by the table's name in memory."""
    method: str
    """The method that DFO uses on this layout, and so the one used unless the user chooses another."""


_SHARED = {name: name for name in PLACE_TABLES}
_OLD = {name: name for name in PRESENT_NAMES}
OF_2018 = SurveyLayout(
    "the layout of 2018", _SHARED | {name: name for name in COEFFICIENT_TABLES} | _OLD, "script"
)
OF_EXAMPLE = SurveyLayout("the layout of the R package's example", _SHARED | _OLD, "package")
PRESENT = SurveyLayout("DFO's present layout", _SHARED | PRESENT_NAMES, "package")


def spellings_in(found: Collection[str], name: str) -> list[str]:
    """Return the one table among `found` that is called `name`, or else all that add a schema to it."""
    bare = [each for each in found if fold(each) == fold(name)]
    return bare[:1] or sorted({each for each in found if fold(SCHEMA_PREFIX.sub("", each)) == fold(name)})


def count_held(found: Collection[str], names: Collection[str]) -> int:
    """Count how many of `names` are among the tables `found`."""
    return sum(bool(spellings_in(found, name)) for name in names)


def layout_with_old_names(found: Collection[str], width_columns: Collection[str]) -> SurveyLayout:
    """Choose between the two layouts that share the old table names.

    A database that lacks Width_Recorded is taken to be of 2018, so that its missing tables are reported.
    """
    has_coefficients = count_held(found, COEFFICIENT_TABLES) == len(COEFFICIENT_TABLES)
    whole_2018 = has_coefficients and CORRECTED_WIDTH in width_columns
    return OF_EXAMPLE if RECORDED_WIDTH in width_columns and not whole_2018 else OF_2018
