"""Surveys for tests: the recorded one, a worked case, and generated ones full of gaps and odd cases."""

import io
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from herring.spawn import api
from herring.spawn.survey.database import SCHEMA, SPAWN_TABLES, link
from herring.spawn.survey.layouts import PRESENT, RECORDED_WIDTH
from herring.spawn.survey.reading import read_survey
from herring.spawn.survey.synthetic import in_schema, lookup_tables, spawn_tables
from herring.states import HerringWarning

DATA = Path(__file__).parent.parent / "data" / "spawn"
EXAMPLE = Path(__file__).parents[2] / "data" / "example_survey"
YEARS = (1951, 2018)


@cache
def recorded_survey():
    return read_survey(DATA / "survey")


def recorded(variant=""):
    """The original's results on the recorded survey."""
    files = sorted((DATA / "expected" / variant).glob("*.csv"))
    return {f.stem: pd.read_csv(f) for f in files if f.stem != "sok"}


def spawn_index(*arguments, **options):
    """Compute an index without issuing its warnings, which a test finds in its `states`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HerringWarning)
        return api.spawn_index(*arguments, **options)


def write_present_survey(folder, *, changed=True):
    """Write the recorded survey as the package read it. Without `changed`, ten cells stop the package."""
    folder.mkdir(exist_ok=True)
    changes = pd.read_csv(DATA / "package" / "changed_cells.csv", dtype={"now": str})
    for old, new in PRESENT.names.items():
        table = pd.read_csv(DATA / "survey" / f"{old}.csv", dtype=str, keep_default_na=False)
        for cell in changes[changes["table"] == new].itertuples() if changed else ():
            table.loc[cell.row - 2, cell.column] = cell.now
        if new == "Sections":
            table["Section"] = table["Section"].str.zfill(3)
        if new == "VegTrans":
            table = table.rename(columns={"Width": RECORDED_WIDTH})
        table.to_csv(folder / f"{new}.csv", index=False)
    return folder


def as_present(survey):
    """Return a survey as if it had been read from DFO's present layout."""
    return replace(survey, layout=PRESENT, width_columns=(RECORDED_WIDTH,))


# Spawn 1 is a surface survey, and spawn 2 a dive with two transects of each kind. Nothing is amiss.
WORKED = {
    "Sections": "SAR,Section\n1,21\n-1,22",
    "Location": "Loc_Code,Location,StatArea,Section,Bed\n10,Cove,2,21,1",
    "RegionStd": "REGION,WIDMED\n1,30",
    "SectionStd": "SECTION,WIDMED\n21,40",
    "PoolStd": "SECTION,BED,WIDMED\n21,1,50",
    "Intensity": "Intensity,AvgLayersFromIntensity\n0,0\n1,0.5529",
    "tSSTypeVegetation": "Type_Vegetation,VParameter\nGR,0.9715",
    "tSSAllspawn": "Spawn_Number,Length,Width,Method\n1,1000,5,Surface\n2,500,30,Dive",
    "tSSSurface": "Spawn_Number,Lay_Grass,Grass_Percent\n1,2,50",
    "tSSMacTrans": "Transect,Height,Width,Layers\n1,4,10,1\n2,8,30,3",
    "tSSMacPlant": "Transect,Mature\n1,4\n2,6\n2,8\n2,0",
    "tSSVegTrans": "Transect,Width,Quadrat_Size\n1,20,0.5\n2,40,0.5",
    "tSSStations": "Transect,Station,Depth,Layers_Bottom,Percent_Bottom\n1,1,3,1,50\n1,2,6,0,0\n2,1,9,2,25",
    "tSSVegetation": "Transect,Station,Type_Vegetation,Layers_Vegetation,Percent_Vegetation\n1,2,GR,2,50",
}


def worked_tables(year=2005, **changes):
    """WORKED, with the given tables replaced, or extended where the text starts with a line break."""
    tables = {}
    for name, text in WORKED.items():
        change = changes.get(name, text)
        table = pd.read_csv(io.StringIO(text + change if change.startswith("\n") else change))
        defaults = {"Year": year, "Loc_Code": 10, "Spawn_Number": 2} if name in SPAWN_TABLES else {}
        table = table.assign(**{key: value for key, value in defaults.items() if key not in table})
        tables[name] = table.reindex(columns=list(SCHEMA[name]))
    return in_schema(tables)


def worked(year=2005, **changes):
    return link(worked_tables(year, **changes))


MEASURED = [
    (table, column)
    for table, columns in SCHEMA.items()
    for column, kind in columns.items()
    if kind == "number" and table not in ("Location", "Intensity", "tSSSurface") and column != "Quadrat_Size"
] + [("tSSMacPlant", "Mature")]
METHODS = ["surface", "dive", "DIVE", "SURFACE", "dIVE", "Dive ", "Incomplete", "not surveyed", None]
DAMAGES = [
    *(("set", *cell, value) for cell in MEASURED for value in (None, 0, -3)),
    *(("drop", table) for table in SCHEMA if table not in ("RegionStd", "tSSTypeVegetation", "Sections")),
    *(("repeat", table, None) for table in SCHEMA if table != "RegionStd"),
    *(("repeat", *cell) for cell in MEASURED if cell[0] != "RegionStd"),
    *(("repeat", "Location", column) for column in ("Bed", "StatArea")),
    *(("set", "tSSAllspawn", "Method", method) for method in METHODS),
    *(("set", "Location", column, None) for column in ("Bed", "StatArea", "Section", "Location_Latitude")),
    *(("set", table, "Station", None) for table in ("tSSStations", "tSSVegetation")),
    *(("set", table, key, None) for table in SPAWN_TABLES for key in ("Spawn_Number", "Year")),
    *(("set", table, "Transect", None) for table in ("tSSMacPlant", "tSSStations", "tSSVegetation")),
    *(("set", "tSSSurface", "Intensity", intensity) for intensity in (None, 12)),
    ("set", "tSSSurface", "Lay_Rock", 1.5),
    ("set", "tSSSurface", "Grass_Percent", 130),
    ("set", "tSSStations", "Percent_Bottom", 140),
    ("set", "tSSVegetation", "Percent_Vegetation", 125),
    ("set", "tSSVegetation", "Type_Vegetation", "gr"),
    ("set", "tSSVegTrans", "Quadrat_Size", 0),
    ("set", "tSSAllspawn", "Start", None),
    ("set", "PoolStd", "BED", None),
]


# The package stops at these, as it does at any repeated row that changes a dive's measurement.
STOPS_PACKAGE = [
    ("set", "tSSSurface", "Grass_Percent", 130),
    ("set", "tSSStations", "Percent_Bottom", 140),
    ("set", "tSSVegTrans", "Quadrat_Size", 0),
    ("repeat", "tSSStations", "Percent_Bottom"),
    *(("repeat", *cell) for cell in MEASURED if cell[0] in ("tSSAllspawn", "tSSMacTrans", "tSSVegTrans")),
    # Blank keys make the transects of different spawns into one.
    *(("set", table, "Spawn_Number", None) for table in ("tSSAllspawn", "tSSMacTrans", "tSSVegTrans")),
]
PACKAGE_DAMAGES = [
    # Repeats come last, so that no later damage makes the copies disagree.
    *(each for each in DAMAGES if each not in STOPS_PACKAGE and each[0] != "repeat"),
    ("set", "tSSSurface", "Intensity", 0),
    ("set", "Sections", "SAR", -1),
    ("drop", "RegionStd"),
    ("repeat", "RegionStd", None),
    ("repeat", "RegionStd", "WIDMED"),
    ("repeat", "tSSAllspawn", "Width"),
    *(each for each in DAMAGES if each not in STOPS_PACKAGE and each[0] == "repeat"),
]


def damaged_survey(seed, damages, share=0.1):
    """A clean synthetic survey of two regions, with each of `damages` done to a share of a table's rows."""
    random = np.random.RandomState(seed)
    year = random.choice([1949, 1962, 1978, 1979, 1988, 2002, 2003, 2013, 2014, 2019], 80)
    dive = (year >= 1988) & (random.uniform(size=80) < 0.85)
    plan = pd.DataFrame({"region": random.choice(["HG", "A27"], 80), "Year": year, "dive": dive})
    lookups = lookup_tables(random, 2)
    lookups["Location"] = lookups["Location"].query("region in ['HG', 'A27']")
    kelp = dive & (random.uniform(size=80) < 0.6)
    tables = in_schema(lookups | spawn_tables(random, plan.assign(kelp=kelp), lookups["Location"], effort=3))
    for action, name, *details in damages:
        table = tables[name].reset_index(drop=True)
        hit = random.uniform(size=len(table)) < (share if name in SPAWN_TABLES else 2 * share)
        if action == "set":
            table.loc[hit, details[0]] = details[1]
        elif action == "drop":
            table = table[~hit]
        else:
            again = table[hit].assign(**{c: table.loc[hit, c] + 1 for c in details if c})
            table = pd.concat([table, again])
        tables[name] = table
    return link(in_schema(tables))


def damaged_surveys():
    """Each has about a quarter of DAMAGES, and shrinks to the fewest that matter."""
    chosen = st.lists(st.sampled_from(DAMAGES), max_size=10)
    many = st.integers(0, 2**16).map(
        lambda seed: [DAMAGES[i] for i in np.random.RandomState(seed).permutation(len(DAMAGES))[:35]]
    )
    damages = st.builds(list.__add__, chosen, many | st.just([]) | many)
    return st.builds(damaged_survey, st.integers(0, 2**16), damages, st.sampled_from([0.1, 0.03, 0.3]))


# What the original stops at, and our message.
REFUSED = {
    "empty substrates": ({"tSSSurface": "\n1,,"}, "tSSSurface, row 3: spawn 1 of 2005 .* no egg layers"),
    "intensity 0": (
        {"year": 1970, "tSSSurface": "Spawn_Number,Intensity\n1,0"},
        "tSSSurface, row 2, column Intensity: .* no egg layers",
    ),
    "quadrat size": ({"tSSVegTrans": "\n3,10,0.25"}, "row 4, column Quadrat_Size: .* 0.25 m².*all_quadrat"),
    "no quadrat size": ({"tSSVegTrans": "\n3,10,"}, "row 4, column Quadrat_Size: .* is missing"),
    "algae code": ({"tSSVegetation": "\n1,1,xx,1,5"}, "row 3, column Type_Vegetation: .*'XX'.* are .*GR"),
    "no algae code": ({"tSSVegetation": "\n1,1,,1,5"}, "row 3, column Type_Vegetation: .* is missing"),
    "uncounted spawn": (
        {"tSSAllspawn": "Spawn_Number,Length,Method\n2,500,Incomplete", "tSSVegetation": "\n1,1,xx,1,5"},
        "'XX' has no coefficient",
    ),
    "no region width": ({"RegionStd": "REGION,WIDMED\n2,30"}, r"no row for region 1 \(HG\)"),
    "two region widths": ({"RegionStd": "\n1,35"}, "RegionStd, row 3, .* already in row 2"),
}

# What the package stops at, and our message.
REFUSED_BY_PACKAGE = {
    **{case: REFUSED[case] for case in REFUSED if case != "intensity 0" and "region width" not in case},
    "surface cover": ({"year": 1970, "tSSSurface": "\n1,1,101"}, "row 3, column Grass_Percent: .* 101%"),
    "bottom cover": ({"tSSStations": "\n2,2,9,1,120"}, "row 5, column Percent_Bottom: .* 120%"),
    "quadrat size 0": ({"tSSVegTrans": "\n3,10,0"}, "row 4, column Quadrat_Size: .* is 0 m²"),
}
# What the package does with these depends on its version of dplyr.
AMBIGUOUS = {
    "two widths": ({"tSSVegTrans": "\n1,25,0.5"}, "tSSVegTrans, row 4: rows 2, 4 give this transect"),
    "two heights": ({"tSSMacTrans": "\n2,9,30,3"}, "tSSMacTrans, row 3: rows 3-4 give this transect"),
    "two lengths": ({"tSSAllspawn": "\n2,600,30,Dive"}, "row 4: rows 3-4 give this spawn different dive"),
}
