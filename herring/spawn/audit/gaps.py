"""Find the records of counted spawns that every method leaves out, counts as zero or alters."""

import numpy as np
import pandas as pd

from herring.spawn.groups import Mask, among
from herring.spawn.index.parts import PARTS, Parts
from herring.spawn.index.records import records
from herring.spawn.index.scope import Scope
from herring.spawn.parameters import EGG_LAYERS_FROM, Options
from herring.spawn.survey.database import SUBSTRATE_CELLS, Survey


def find_gaps(survey: Survey, scope: Scope, parts: Parts, options: Options) -> dict[str, pd.DataFrame]:
    """Return the records that have each such fault, keyed by its name in `faults.REPORTED`."""
    rows = {**_surface(survey, parts), **_dive(survey, options), **_without_index(survey, scope, parts)}
    counted = survey["tSSAllspawn"]["spawn"][survey.counted()]
    return {
        fault: records(survey, table, np.asarray(which) & among(survey[table]["spawn"], counted))
        for fault, (table, which) in rows.items()
        if which.any()
    }


def _surface(survey: Survey, parts: Parts) -> dict[str, tuple[str, Mask]]:
    table, used = survey["tSSSurface"], parts.surface.rows
    layers, cover = table[list(SUBSTRATE_CELLS)].to_numpy(), table[list(SUBSTRATE_CELLS.values())].to_numpy()
    half = ((layers > 0) & np.isnan(cover) | (cover > 0) & np.isnan(layers)).any(axis=1)
    return {
        "surface_layers_missing": ("tSSSurface", table.index.isin(used["row"][used["layers"].isna()])),
        "substrate_half_recorded": ("tSSSurface", half & (table["Year"] >= EGG_LAYERS_FROM)),
        "layers_filled": ("tSSSurface", table.index.isin(used["row"][used["filled"]])),
    }


def _unknown_product(layers: pd.Series, cover: pd.Series) -> Mask:
    """Mark where layers × cover is unknown, because one of them is missing and the other is not 0."""
    return ((layers.isna() | cover.isna()) & (layers != 0) & (cover != 0)).to_numpy()


def _dive(survey: Survey, options: Options) -> dict[str, tuple[str, Mask]]:
    plants, lines = survey["tSSMacPlant"], survey["tSSVegTrans"]
    stations, algae, types = survey["tSSStations"], survey["tSSVegetation"], survey["tSSTypeVegetation"]
    unknown_algae = _unknown_product(algae["Layers_Vegetation"], algae["Percent_Vegetation"])
    if options.parameters.algae_type_coefficients is None:
        unknown_algae = unknown_algae | among(
            algae["algae_type"], types["algae_type"][types["VParameter"].isna()]
        )
    sampled = among(lines["transect"], stations["transect"]) | among(lines["transect"], algae["transect"])
    return {
        "plant_without_transect": (
            "tSSMacPlant",
            ~among(plants["transect"], survey["tSSMacTrans"]["transect"]),
        ),
        "stalks_missing": ("tSSMacPlant", plants["Mature"].isna()),
        "quadrat_size_zero": ("tSSVegTrans", lines["Quadrat_Size"] == 0),
        "bottom_value_missing": (
            "tSSStations",
            _unknown_product(stations["Layers_Bottom"], stations["Percent_Bottom"]),
        ),
        "algae_value_missing": ("tSSVegetation", unknown_algae),
        "algae_cover_capped": ("tSSVegetation", algae["Percent_Vegetation"] > 100),
        "transect_without_stations": ("tSSVegTrans", ~sampled),
    }


def _without_index(survey: Survey, scope: Scope, parts: Parts) -> dict[str, tuple[str, Mask]]:
    spawn, spawn_of_unit = survey["tSSAllspawn"]["spawn"], scope.units["spawn"].to_numpy()
    found, observed = {}, np.zeros(len(spawn), bool)
    for name, part in zip(PARTS, parts.spawns, strict=True):
        spawns = spawn_of_unit[part["unit"].to_numpy()]
        missing = part[f"{name}_t"].isna().to_numpy()
        found[f"{name}_index_missing"] = "tSSAllspawn", among(spawn, spawns[missing])
        observed |= among(spawn, spawns)
    return found | {"no_observations": ("tSSAllspawn", ~observed)}
