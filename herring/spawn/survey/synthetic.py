"""Make synthetic surveys in DFO's layout, for the example, the tests and the benchmarks.

Only the sections and the intensity and algae coefficients are DFO's. numpy's RandomState is used because
its streams, unlike Generator's, are the same in every release.
"""

import numpy as np
import pandas as pd
from numpy.random import RandomState

from herring.spawn.parameters import ALGAE_TYPES, DIVE_SURVEYS_FROM, EGG_LAYERS_FROM, REGION_CODES
from herring.spawn.survey.database import KEY, SCHEMA, SUBSTRATE_CELLS, SYNTHETIC_MARK, standard_coefficients

SurveyTables = dict[str, pd.DataFrame]

SECTIONS = {
    "HG": (6, 21, 23, 24, 25),
    "PRD": (33, 41, 42, 43, 52, 53),
    "CC": (67, 72, 73, 74, 75, 76, 77, 78, 85, 86),
    "SoG": (132, 135, 141, 142, 143, 151, 152, 171, 172, 173, 181),
    "WCVI": (231, 232, 241, 242, 243, 244, 245, 252, 253),
    "A27": (271, 272, 273, 274),
    "A2W": (1, 2, 3, 4, 5),
}
# Latitude, longitude, and a typical width of spawn in metres.
COASTS = {
    "HG": (52.5, -131.5, 55),
    "PRD": (54.2, -130.5, 90),
    "CC": (52.2, -128.3, 45),
    "SoG": (49.4, -124.5, 140),
    "WCVI": (49.2, -125.9, 100),
    "A27": (50.4, -127.9, 45),
    "A2W": (53.2, -132.6, 25),
}
BEDS_PER_SECTION = 3


def lookup_tables(random: RandomState, locations_per_section: int) -> SurveyTables:
    """Make the tables of places and coefficients. Location also gets `region` and a typical `width_m`."""
    sections = pd.DataFrame(
        [(region, REGION_CODES[region], section) for region, each in SECTIONS.items() for section in each],
        columns=["region", "SAR", "Section"],
    )
    places = _repeat(sections, locations_per_section)
    latitude, longitude, width_m = np.array([COASTS[region] for region in places["region"]]).T
    size = len(places)
    places = places.assign(
        Loc_Code=np.arange(size) + 10_001,
        Location=[f"{SYNTHETIC_MARK} site {number + 1}" for number in range(size)],
        StatArea=places["Section"] // 10,
        Bed=random.randint(1, BEDS_PER_SECTION + 1, size),
        Location_Latitude=(latitude + random.normal(0, 0.15, size)).round(4),
        Location_Longitude=(longitude + random.normal(0, 0.15, size)).round(4),
        width_m=(width_m * random.lognormal(0, 0.3, size)).round(),
    )

    def medians(share: float, **key: str) -> pd.DataFrame:
        table = places.groupby(list(key.values()), as_index=False)["width_m"].median()
        table = table[random.uniform(size=len(table)) < share]
        return table.set_axis([*key, "WIDMED"], axis=1)

    return {
        "Sections": sections,
        "Location": places,
        "RegionStd": medians(1, REGION="SAR"),
        "SectionStd": medians(0.85, SECTION="Section"),
        "PoolStd": medians(0.7, SECTION="Section", BED="Bed"),
        **standard_coefficients(),
    }


def spawn_tables(
    random: RandomState, plan: pd.DataFrame, locations: pd.DataFrame, effort: int
) -> SurveyTables:
    """Make the records of a spawn for each row of `plan`, which gives its region, Year, `dive` and `kelp`.

    `effort` is the usual number of transects in a dive, and of quadrats on a transect.
    """
    spawns = plan.reset_index(drop=True).assign(Loc_Code=0, width_m=0.0)
    for region, rows in spawns.groupby("region").indices.items():
        places = locations[locations["region"] == region]
        chosen = places.iloc[random.randint(len(places), size=len(rows))]
        spawns.loc[rows, "Loc_Code"] = chosen["Loc_Code"].to_numpy()
        spawns.loc[rows, "width_m"] = chosen["width_m"].to_numpy()
    size = len(spawns)
    spawns["Spawn_Number"] = spawns.groupby(["Year", "Loc_Code"]).cumcount() + 1
    spawns = spawns.sort_values(KEY, ignore_index=True).assign(layers=random.lognormal(0.2, 0.4, size))

    march = (spawns["Year"].to_numpy() - 1970).astype("datetime64[Y]").astype("datetime64[D]") + 59
    start = march + random.randint(45, size=size)
    length_m = np.ceil(random.lognormal(6.8, 0.7, size))
    listed = spawns.assign(
        Start=start.astype("datetime64[us]"),
        End=(start + random.randint(4, size=size)).astype("datetime64[us]"),
        Length=length_m,
        # From a boat, only the shallow edge of a spawn is seen.
        Width=np.ceil(spawns["width_m"] * np.where(spawns["dive"], 1, random.uniform(0.1, 0.5, size))),
        Length_Macrocystis=np.where(spawns["kelp"], np.ceil(length_m * random.uniform(0.3, 1, size)), np.nan),
        Length_Vegetation=np.where(spawns["dive"], length_m, np.nan),
        Method=np.where(spawns["dive"], "Dive", "Surface"),
    )
    return {
        "tSSAllspawn": listed,
        "tSSSurface": _surface(random, spawns[~spawns["dive"]]),
        **_understory(random, spawns[spawns["dive"]], effort),
        **_macrocystis(random, spawns[spawns["kelp"]], effort),
    }


def _repeat(parents: pd.DataFrame, counts: int | np.ndarray, number: str | None = None) -> pd.DataFrame:
    """Repeat each parent row `counts` times, numbering the copies from 1 in the column `number`."""
    parent = np.repeat(np.arange(len(parents)), counts)
    children = parents.iloc[parent].reset_index(drop=True)
    if number:
        children[number] = np.arange(len(parent)) - np.searchsorted(parent, parent) + 1
    return children


def _layers(random: RandomState, typical: pd.Series) -> np.ndarray:
    return np.maximum(typical.to_numpy() * random.lognormal(0, 0.5, len(typical)), 0.01).round(2)


def _percent(random: RandomState, size: int, most: int = 100) -> np.ndarray:
    return 5.0 * random.randint(1, most // 5 + 1, size)


def _surface(random: RandomState, spawns: pd.DataFrame) -> pd.DataFrame:
    size, by_intensity = len(spawns), spawns["Year"] < EGG_LAYERS_FROM
    rows = spawns.assign(Intensity=np.where(by_intensity, 1 + random.binomial(8, 0.4, size), np.nan))
    main = random.randint(len(SUBSTRATE_CELLS), size=size)
    for position, (layers, percent) in enumerate(SUBSTRATE_CELLS.items()):
        seen = ~by_intensity & ((main == position) | (random.uniform(size=size) < 0.15))
        cover = np.where(main == position, 40 + _percent(random, size, 30), _percent(random, size, 15))
        rows[layers] = np.where(seen, _layers(random, 2.5 * spawns["layers"]), np.nan)
        rows[percent] = np.where(seen, cover, np.nan)
    return rows


def _transects(random: RandomState, spawns: pd.DataFrame, usual: int) -> pd.DataFrame:
    lines = _repeat(spawns, random.randint(max(usual - 2, 2), usual + 3, len(spawns)), "Transect")
    width_m = np.ceil(lines["width_m"] * random.lognormal(0, 0.35, len(lines)))
    return lines[[*KEY, "Transect"]].assign(Width=width_m, layers=_layers(random, lines["layers"]))


def _understory(random: RandomState, spawns: pd.DataFrame, effort: int) -> SurveyTables:
    lines = _transects(random, spawns, effort).assign(Quadrat_Size=0.5)
    stations = _repeat(lines, random.randint(effort - 1, effort + 2, len(lines)), "Station")
    size = len(stations)
    on_bottom = random.uniform(size=size) < 0.4
    algae = _repeat(stations, random.choice(4, size, p=[0.15, 0.4, 0.35, 0.1]), "nth")
    # Each alga of a quadrat draws from its own pair of types, so no type is repeated.
    kind = (random.randint(2, size=len(algae)) + 2 * algae["nth"] + 2 * algae["Transect"]) % len(ALGAE_TYPES)
    return {
        "tSSVegTrans": lines,
        "tSSStations": stations.assign(
            Depth=(stations["Station"] * 3 - 6 + random.normal(0, 2, size)).round() + 0.0,
            Layers_Bottom=np.where(on_bottom, _layers(random, 0.6 * stations["layers"]), 0),
            Percent_Bottom=np.where(on_bottom, _percent(random, size), 0),
        ),
        "tSSVegetation": algae.assign(
            Type_Vegetation=np.array(list(ALGAE_TYPES))[kind],
            Layers_Vegetation=_layers(random, algae["layers"]),
            Percent_Vegetation=_percent(random, len(algae)),
        ),
    }


def _macrocystis(random: RandomState, spawns: pd.DataFrame, effort: int) -> SurveyTables:
    lines = _transects(random, spawns, effort - 1)
    plants = _repeat(lines, 1 + random.poisson(9, len(lines)))
    return {
        "tSSMacTrans": lines.assign(
            Height=random.uniform(3, 12, len(lines)).round(1), Layers=2 * lines["layers"]
        ),
        "tSSMacPlant": plants.assign(Mature=random.negative_binomial(3, 0.25, len(plants))),
    }


def in_schema(tables: SurveyTables) -> SurveyTables:
    """Keep only the columns of SCHEMA, with the types and row numbers that reading them from CSV gives."""
    types = {"integer": "float64", "number": "float64", "text": "str", "date": "datetime64[us]"}
    return {
        name: tables[name][list(columns)]
        .astype({column: types[kind] for column, kind in columns.items()})
        .set_axis(pd.RangeIndex(2, len(tables[name]) + 2, name="row"))
        for name, columns in SCHEMA.items()
    }


def synthetic_survey(spawns: int, seed: int, years: tuple[int, int] = (1951, 2018)) -> SurveyTables:
    """Make a survey with no faults. With 30,000 spawns its tables are as long as those of DFO's database."""
    random = RandomState(seed)
    lookups = lookup_tables(random, locations_per_section=min(spawns // 1000 + 2, 40))
    year = random.randint(years[0], years[1] + 1, spawns)
    dive = (year >= DIVE_SURVEYS_FROM) & (random.uniform(size=spawns) < 0.51)
    kelp = dive & (random.uniform(size=spawns) < 0.2)
    plan = pd.DataFrame(
        {"region": random.choice(list(SECTIONS), spawns), "Year": year, "dive": dive, "kelp": kelp}
    )
    return in_schema(lookups | spawn_tables(random, plan, lookups["Location"], effort=6))
