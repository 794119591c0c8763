"""Name the faults that the audit looks for. docs/spawn-index.md has the rules that they cite."""

from typing import NamedTuple

from herring.spawn.parameters import Options


class Fault(NamedTuple):
    """Describes a kind of faulty record: the rule behind it, its effect in one word, and what is wrong."""

    rule: int
    effect: str
    description: str


MENDED = {
    "method_spelling": Fault(
        2, "dropped", "Method is Surface or Dive in another letter case, or has a space"
    ),
    "repeated_location": Fault(26, "doubled", "the location or its section is listed more than once"),
    "repeated_spawn": Fault(26, "doubled", "the spawn is in tSSAllspawn more than once"),
    "repeated_width": Fault(26, "doubled", "the pool, section or region has more than one median width"),
    "repeated_coefficient": Fault(26, "doubled", "the intensity or algae type is listed more than once"),
    "repeated_transect": Fault(26, "doubled", "the transect is listed more than once"),
    "repeated_station": Fault(26, "doubled", "the station is listed more than once"),
    "negative_value": Fault(25, "unchecked", "a measurement is negative"),
    "cover_above_100": Fault(25, "unchecked", "surface or bottom cover is above 100%"),
    "zero_surface_layers": Fault(4, "refused", "a surface record has no egg layers"),
    "macrocystis_width_missing": Fault(10, "inflated", "a transect with no width adds plants but no area"),
    "no_transect_row": Fault(16, "zeroed", "the transect is not in tSSVegTrans, so it counts at width 0"),
    "understory_width_missing": Fault(16, "zeroed", "the transect has no width, so it counts at width 0"),
    "station_number_missing": Fault(16, "dropped", "the station has no number"),
    "no_station_row": Fault(17, "zeroed", "algae with no station row count as a transect of width 0"),
    "no_mature_plants": Fault(
        12, "missing", "no mature Macrocystis was found, which gives missing and not 0"
    ),
}

# Mending these would mean inventing data, or overruling what the survey's own codes say.
REPORTED = {
    "year_missing": Fault(1, "dropped", "the spawn has no year"),
    "location_not_listed": Fault(1, "dropped", "the location is not in the Location table"),
    "outside_regions": Fault(1, "dropped", "the location's section is in no region"),
    "stat_area_missing": Fault(1, "dropped", "the location has no statistical area"),
    "no_spawn_row": Fault(2, "dropped", "the spawn has observations but is not in tSSAllspawn"),
    "method_not_counted": Fault(2, "dropped", "Method is missing, or is neither Surface nor Dive"),
    "no_observations": Fault(22, "dropped", "the spawn has no observation that gives an index"),
    "surface_layers_missing": Fault(4, "dropped", "the intensity is missing, or has no egg layers listed"),
    "substrate_half_recorded": Fault(4, "zeroed", "a substrate has layers but no cover, or the reverse"),
    "layers_filled": Fault(5, "altered", "the 1962 record with no intensity gets the lightest class"),
    "surface_index_missing": Fault(7, "missing", "no layers, length or width, so no surface index"),
    "plant_without_transect": Fault(8, "dropped", "the plant's transect is not in tSSMacTrans"),
    "stalks_missing": Fault(8, "dropped", "the plant has no count of mature stalks"),
    "macrocystis_index_missing": Fault(12, "missing", "no height, layers, width or length, so no kelp index"),
    "quadrat_size_zero": Fault(13, "altered", "a quadrat size of 0 is read as 0.5 m²"),
    "bottom_value_missing": Fault(14, "zeroed", "bottom layers or cover is missing, so it counts as no eggs"),
    "algae_value_missing": Fault(15, "zeroed", "layers, cover or the type's coefficient is missing"),
    "algae_cover_capped": Fault(15, "altered", "algae cover above 100% counts as 100%"),
    "transect_without_stations": Fault(16, "dropped", "the transect has no stations and no algae"),
    "understory_index_missing": Fault(19, "missing", "no length, so no understory index"),
    "cover_as_proportion": Fault(27, "shrunk", "cover looks like a proportion, and is used as a percentage"),
    "records_missing": Fault(28, "missing", "the table has few or no records of this region and year"),
}

FAULTS = MENDED | REPORTED
# The audit stores these words, so those of the script method stay as they were released.
IN_PACKAGE = {
    "method_spelling": Fault(2, "dropped", "Method is Surface or Dive with a space before or after it"),
    "repeated_spawn": Fault(22, "doubled", "the spawn is listed more than once, and its year counts each"),
    "no_transect_row": Fault(
        16,
        "zeroed",
        "the transect has no row of its own, so it has width 0, or is left out if it has no algae",
    ),
    "outside_regions": Fault(1, "dropped", "the location's section is in no region, so no year counts it"),
    "no_spawn_row": Fault(2, "dropped", "the spawn has observations but is not in the table of spawns"),
    "plant_without_transect": Fault(8, "dropped", "the plant's transect has no row of its own"),
}


def faults_of(options: Options) -> dict[str, Fault]:
    """Return every fault by name, described as the chosen method treats it."""
    return FAULTS | IN_PACKAGE if options.method == "package" else FAULTS
