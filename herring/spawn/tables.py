"""Define the result tables of the spawn index. A run writes some, and `herring spawn-index` the rest too."""

from collections.abc import Container

import pandas as pd

from herring.states import Kind
from herring.stock.tables import STATE
from herring.tables import REGION, SCENARIO, YEAR, Fields, Rows, Table, date, flag, integer, number, text

COMMAND = "spawn-index command"


class Scale(Kind):
    """Says whether an interval is for one spawn or for a region's yearly total."""

    SPAWN = "spawn"
    YEAR = "year"


def plain_frame(table: Table, rows: Rows, nullable: Container[str] = ()) -> pd.DataFrame:
    """Return rows as a table for notebooks, with numpy's types in columns that have no missing value.

    The columns named in `nullable` keep pandas' nullable types in any case.
    """
    frame, plain = table.frame(rows), {"text": "str", "integer": "int64", "flag": "bool"}
    return frame.astype(
        {
            name: plain[kind]
            for name, (kind, _) in table.columns.items()
            if kind in plain and name not in nullable and (kind == "text" or not frame[name].hasnans)
        }
    )


def _of_run(name: str, about: str, *fields: Fields) -> Table:
    return Table(name, "spawn_index", about, *fields, folder="spawn")


def _of_command(name: str, flags: str, about: str, *fields: Fields) -> Table:
    return Table(
        name, COMMAND, f"{about} Only `herring spawn-index{flags}` writes it.", *fields, folder="spawn"
    )


SPAWN_ID = integer(location_code="The location's code", spawn_number="The spawn's number at that location")
SPAWN = REGION | YEAR | integer(stat_area="The statistical area", section="The section") | SPAWN_ID
TRANSECT = integer(transect_number="The transect's number within the spawn")
SURFACE_T = number(surface_t="Spawners, from surface surveys")
MACROCYSTIS_T = number(macrocystis_t="Spawners, from dive surveys of giant kelp")
UNDERSTORY_T = number(understory_t="Spawners, from dive surveys of the bottom and other algae")
TOTAL_T = number(total_t="The spawn index: surface, Macrocystis and understory together")
TONNES = SURFACE_T | MACROCYSTIS_T | UNDERSTORY_T | TOTAL_T
SURFACE_LAYERS = number(surface_layers="Mean egg layers in surface surveys")
MACROCYSTIS_LAYERS = number(macrocystis_layers="Mean egg layers on giant kelp")
UNDERSTORY_LAYERS = number(understory_layers="Mean egg layers on the bottom and other algae")
EXTENT = number(length_m="The spawn's length along the shore", observed_width_m="Its width, as recorded")
BED = number(length_m="The length of shore with this kind of spawn", width_m="The transects' mean width")
DENSITY = number(egg_density="Thousands of eggs per m²")

BY_SPAWN = _of_run(
    "by_spawn",
    "A row for each spawn that counts. Null is unknown, and 0 means that no eggs were found. "
    "The package method also lists spawns outside the regions, with a null region.",
    SPAWN | TONNES | SURFACE_LAYERS | MACROCYSTIS_LAYERS | UNDERSTORY_LAYERS,
)
BY_YEAR = _of_run(
    "by_year",
    "A row for each region and year with any spawn on record. A null or zero total is fitted as no survey.",
    REGION | YEAR | TONNES,
)
BY_AREA = _of_run(
    "by_area",
    "A row for each region, year and statistical area with any spawn, and likewise for each section.",
    REGION | YEAR,
    text(level="`stat_area` for a whole statistical area, or `section` for one of its sections"),
    integer(
        stat_area="The statistical area. Null for spawns whose area is not recorded",
        section="The section. Null in a row for a whole statistical area",
        spawns="The number of spawns there, including any whose index is unknown",
    ),
    number(
        total_t="The spawn index there. Null if none of its spawns has an index",
        share="Its share of the region's index that year. The shares of one level add up to 1",
    ),
)
INDEX_BY_AREA = Table(
    "index_by_area",
    "inputs",
    "The spawn index that sets the advice, by statistical area and by section. It has no rows if the index "
    "was given as yearly totals.",
    BY_AREA.columns,
)
SURVEY_NOTES = _of_run("notes", "A row for each warning or routine note on the survey.", STATE)
BY_SCENARIO = Table(
    "by_scenario",
    "scenario_spawn",
    "`by_year` for each scenario that changes the `spawn` settings. A run with none has no such table.",
    SCENARIO | BY_YEAR.columns,
    folder="spawn",
)
SCENARIO_AREAS = Table(
    "scenario_areas",
    "scenario_spawn",
    "`by_area` for the same scenarios.",
    SCENARIO | BY_AREA.columns,
    folder="spawn",
)
SCENARIO_NOTES = Table(
    "scenario_notes", "scenario_spawn", "`notes` for the same scenarios.", SCENARIO | STATE, folder="spawn"
)
AUDIT = _of_run(
    "audit",
    "A row for each fault of each record of the survey. A spawn in no region has a null region.",
    REGION | YEAR | SPAWN_ID | TRANSECT,
    integer(station_number="The station's number on the transect"),
    text(table="The survey's table that holds the record, or that lacks it"),
    integer(row="The record's row as an editor shows it, from 1 in Access. 0 for a missing record"),
    text(fault="The fault's name in docs/spawn-index.md"),
    integer(rule="The number of the rule, on that page, that gives rise to it"),
    text(effect="What DFO's script or package does to the record, in a word"),
    flag(mended="Whether the corrected method mends it"),
    number(
        tonnes_at_stake="The change in the index if it were mended, shared equally among the spawn's records "
        "with that fault. Null where the data cannot say",
        spawn_t="What the spawn adds to its year before any mend, for scale",
    ),
    text(description="What is wrong with the record"),
)
INTERVALS = _of_run(
    "intervals",
    "Sampling error within dive surveys, and no other: a row for each dive spawn, and each year with any.",
    text(scale="`spawn`, or `year` for a region's total, which has no location or spawn number"),
    REGION | YEAR | SPAWN_ID | TOTAL_T,
    number(
        lower_t="The interval's lower end. Null if no part of the spawn has two transects",
        upper_t="Its upper end",
        standard_error_t="The standard deviation of the bootstrap's replicates",
        dive_t="The part of the index that was resampled",
    ),
    integer(transects="Understory and Macrocystis transects together"),
    number(confidence="The interval's confidence level"),
)
SENSITIVITY = _of_run(
    "sensitivity",
    "A row for each region, year and parameter of the index.",
    REGION | YEAR,
    text(parameter="The coefficient that was varied, or a set of them that move together"),
    number(value="Its own value; null for a set", change="The proportion by which it moved"),
    TOTAL_T,
    number(
        decreased_t="The index with the parameter lower",
        increased_t="The index with the parameter higher",
        elasticity="ln(increased / decreased) / ln((1 + change) / (1 − change)), which is about the percent "
        "change in the index for 1% in the parameter",
    ),
)

ALL_SPAWN = _of_command(
    "all_spawn",
    "",
    "A row for each spawn, whether or not it counts.",
    SPAWN,
    text(location_name="The location's name"),
    number(latitude="Its latitude in degrees", longitude="Its longitude in degrees"),
    date(start="The first day of spawning", end="The last day"),
    EXTENT,
    text(survey_method="How the spawn was surveyed"),
    number(depth_m="The depth of the shallowest station, negative below chart datum"),
)
YEAR_SUMMARY = _of_command(
    "year_summary",
    "",
    "A row for each region and year.",
    REGION | YEAR,
    number(
        total_length_m="The length of all spawns, whether or not they count",
        mean_width_m="Their mean width, as recorded",
        mean_layers="Mean egg layers, with the three kinds of survey pooled",
    ),
    TOTAL_T,
    text(survey_period="Surface up to 1987, and Dive after"),
)
SPAWN_ON_KELP = _of_command(
    "spawn_on_kelp",
    " --spawn-on-kelp",
    "A row for each row of your file of landings.",
    REGION | YEAR,
    number(
        product_kg="Product landed", biomass_t="The spawners that made it. They are not added to the index"
    ),
)

SURFACE_ROWS = _of_command(
    "surface_rows",
    " --workings",
    "A row for each surface observation of a spawn that counts.",
    SPAWN,
    integer(row="The record's row in the table of surface observations"),
    number(
        intensity="The intensity, on the scale of nine classes",
        intensity_layers="The egg layers listed for that intensity",
        layers="The egg layers used",
    ),
    integer(bed="The location's bed, or pool"),
    EXTENT | DENSITY,
)
SURFACE_SPAWN = _of_command(
    "surface_spawn", " --workings", "A row for each surface spawn.", SPAWN | SURFACE_T | SURFACE_LAYERS
)
MACROCYSTIS_TRANSECT = _of_command(
    "macrocystis_transect",
    " --workings",
    "A row for each transect through giant kelp.",
    SPAWN | TRANSECT,
    number(
        width_m="The spawn's width along the transect",
        swath_m="The breadth of the strip in which plants are counted",
        height_m="The plants' height",
        layers="Their egg layers",
        stalks="Mature stalks",
    ),
    integer(plants="Plants with a mature stalk"),
    number(area_m2="Width times swath"),
)
MACROCYSTIS_SPAWN = _of_command(
    "macrocystis_spawn",
    " --workings",
    "A row for each spawn on giant kelp.",
    SPAWN | BED,
    number(
        area_m2="The area of all transects",
        plants="Their plants with a mature stalk",
        stalks="Their mature stalks",
        height_m="The mean of their plants' heights",
    ),
    MACROCYSTIS_LAYERS,
    number(stalks_per_plant="Mature stalks per plant", eggs_per_plant="Thousands of eggs per plant"),
    DENSITY | MACROCYSTIS_T,
)
UNDERSTORY_TRANSECT = _of_command(
    "understory_transect",
    " --workings",
    "A row for each understory transect wider than 0.",
    SPAWN | TRANSECT,
    number(width_m="Its width, after any width factor", eggs_per_m="Thousands of eggs per metre of shore"),
)
UNDERSTORY_SPAWN = _of_command(
    "understory_spawn",
    " --workings",
    "A row for each understory spawn.",
    SPAWN | BED,
    number(
        total_width_m="The sum of the transects' widths",
        eggs_per_m="Thousands of eggs per metre of shore, summed over transects",
    ),
    UNDERSTORY_LAYERS | DENSITY | UNDERSTORY_T,
)
