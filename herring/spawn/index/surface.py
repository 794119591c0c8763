"""Compute the index of spawn that was surveyed from the surface (rules 3-7)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.spawn.equations import spawn_index_t, surface_egg_density
from herring.spawn.groups import Floats, group_ids, group_mean, group_sum, id_count, zero_if_missing
from herring.spawn.index.scope import Scope
from herring.spawn.parameters import (
    EGG_LAYERS_FROM,
    NINE_CLASS_SCALE_FROM,
    UNREPORTED_SPAWN,
    UNREPORTED_SPAWN_LAYERS,
    Options,
)
from herring.spawn.survey.database import SUBSTRATE_CELLS, Survey


class SurfacePart(NamedTuple):
    """Holds the results of surface surveys, by observation and by spawn."""

    rows: pd.DataFrame  # one for each observation of a counted spawn
    spawns: pd.DataFrame  # unit, surface_t, surface_layers


def nine_class_intensity(rows: pd.DataFrame) -> Floats:
    """Return the intensity of rows of tSSSurface, with the early five classes spread over the later nine."""
    year, intensity = rows["Year"].to_numpy(), rows["Intensity"].to_numpy()
    return np.where((year < NINE_CLASS_SCALE_FROM) & (intensity > 0), 2 * intensity - 1, intensity)


def egg_layers(survey: Survey, scope: Scope, options: Options) -> pd.DataFrame:
    """Return the egg layers of each row of tSSSurface in scope. `filled` marks the record of rule 5."""
    table = survey["tSSSurface"]
    observed = sum(
        zero_if_missing(table[layers].to_numpy()) * zero_if_missing(table[percent].to_numpy()) / 100
        for layers, percent in SUBSTRATE_CELLS.items()
    )
    rows = pd.DataFrame(
        {
            "row": table.index,
            "spawn": table["spawn"].to_numpy(),
            "unreported": table["unreported"].to_numpy(),
            "intensity": nine_class_intensity(table),
            "observed": observed,
        }
    )
    classes = survey["Intensity"].rename(
        columns={"Intensity": "intensity", "AvgLayersFromIntensity": "intensity_layers"}
    )
    rows = rows.merge(scope.units[["spawn", "unit", "site", *UNREPORTED_SPAWN]], on="spawn")
    is_unreported_spawn = np.logical_and.reduce([rows[k] == v for k, v in UNREPORTED_SPAWN.items()])
    # The package gives that spawn the lightest intensity, and the script gives it that intensity's layers.
    raised = is_unreported_spawn & (rows["intensity"] == 0) & options.switches.has_own_coefficients
    rows = rows.assign(
        intensity=rows["intensity"].mask(raised, 1), raised=raised, of_1962=is_unreported_spawn
    )
    rows = rows.merge(classes, on="intensity", how="left")
    layers = np.where(rows["year"] < EGG_LAYERS_FROM, rows["intensity_layers"], rows["observed"])
    filled = rows["of_1962"] & (layers == 0)
    layers = np.where(filled, UNREPORTED_SPAWN_LAYERS, np.where(rows["unreported"], np.nan, layers))
    kept = ["row", "spawn", "unit", "site", "intensity", "intensity_layers"]
    return rows[kept].assign(layers=layers, filled=filled | rows["raised"])


def median_widths(survey: Survey, scope: Scope) -> pd.DataFrame:
    """Return the median dive width for each site and bed: its pool's, or else its section's or region's."""
    widths = scope.listings.drop_duplicates(["site", "bed"])[["site", "home_sar", "section", "bed"]]
    widths = widths.assign(median_width_m=np.nan)
    for table, key in (
        ("PoolStd", {"SECTION": "section", "BED": "bed"}),
        ("SectionStd", {"SECTION": "section"}),
        ("RegionStd", {"REGION": "home_sar"}),
    ):
        widths = widths.merge(survey[table].rename(columns=key), on=list(key.values()), how="left")
        widths["median_width_m"] = widths["median_width_m"].fillna(widths.pop("WIDMED"))
    return widths[["site", "bed", "median_width_m"]]


def surface_index(survey: Survey, scope: Scope, options: Options) -> SurfacePart:
    """Compute the tonnes of spawners for each counted spawn that has surface observations."""
    extents = survey["tSSAllspawn"][["spawn", "Length", "Width"]]
    extents = extents.rename(columns={"Length": "length_m", "Width": "observed_width_m"})
    rows = egg_layers(survey, scope, options).merge(scope.beds, on="site")
    rows = rows.merge(extents[survey.counted()], on="spawn")
    rows["egg_density"] = surface_egg_density(rows["layers"], options.parameters)

    unit, units = rows["unit"].to_numpy(), len(scope.units)
    pool = group_ids(unit, rows["bed"].to_numpy())
    density = group_mean(pool, rows["egg_density"], id_count(pool))[pool]
    pools = rows[["spawn", "unit", "site", "bed"]].assign(egg_density=density)[~pd.Index(pool).duplicated()]
    # These joins repeat a spawn for each repeated key, and the sum below counts every copy.
    pools = pools.merge(extents, on="spawn").merge(median_widths(survey, scope), on=["site", "bed"])
    width_m = pools["median_width_m"].fillna(pools["observed_width_m"])
    tonnes = spawn_index_t(pools["egg_density"], pools["length_m"], width_m, options.parameters)

    surveyed = np.flatnonzero(np.bincount(unit))
    spawns = {
        "unit": surveyed,
        "surface_t": group_sum(pools["unit"].to_numpy(), tonnes, units)[surveyed],
        "surface_layers": group_mean(unit, rows["layers"], units)[surveyed],
    }
    return SurfacePart(rows, pd.DataFrame(spawns))
