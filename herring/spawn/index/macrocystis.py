"""Compute the index of spawn on giant kelp (Macrocystis) from dive surveys (rules 8-12)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.spawn.equations import macrocystis_eggs_per_plant, spawn_index_t
from herring.spawn.groups import Floats, Ids, group_mean, group_sum, id_count
from herring.spawn.index.scope import Scope, counted_lengths
from herring.spawn.parameters import Options
from herring.spawn.survey.database import Survey

MEASURES = ("width_m", "area_m2", "plants", "stalks", "height_m", "layers")


class MacrocystisPart(NamedTuple):
    """Holds the results for giant kelp, by transect and by spawn."""

    transects: pd.DataFrame  # unit, transect_number and MEASURES, whether or not the spawn counts
    spawns: pd.DataFrame  # unit, length_m, macrocystis_t and the columns of `kelp_beds`


def kelp_transects(survey: Survey, scope: Scope, options: Options) -> pd.DataFrame:
    """Return each kelp transect in scope, with its area, mature plants, stalks, height and layers."""
    lines, plants = survey["tSSMacTrans"], survey["tSSMacPlant"]
    mature = plants[plants["Mature"] > 0]
    line, plant_line = lines["transect"].to_numpy(), mature["transect"].to_numpy()
    size = id_count(line, plant_line)
    # The script joins plants to transect rows and to beds, so each repeat of either counts them again.
    copies = np.bincount(line, minlength=size)[line]
    count = np.bincount(plant_line, minlength=size)[line]
    transects = pd.DataFrame(
        {
            "spawn": lines["spawn"].to_numpy(),
            "transect": line,
            "transect_number": lines["Transect"].to_numpy(),
            "width_m": lines["Width"].to_numpy(),
            "swath_m": float(options.parameters.macrocystis_swath_m),
            "height_m": np.where(count > 0, group_mean(line, lines["Height"], size)[line], np.nan),
            "layers": np.where(count > 0, group_mean(line, lines["Layers"], size)[line], np.nan),
            "stalks": group_sum(plant_line, mature["Mature"], size)[line] * copies,
            "plants": count * copies,
        }
    )
    transects = transects.drop_duplicates(["transect", "width_m"])
    transects = transects.merge(scope.units[["spawn", "unit", "site"]], on="spawn")
    beds = np.bincount(scope.beds["site"])[transects["site"].to_numpy()]
    return transects.assign(
        area_m2=transects["width_m"] * transects["swath_m"],
        stalks=transects["stalks"] * beds,
        plants=transects["plants"] * beds,
    )


def kelp_beds(bed: Ids, transects: Mapping[str, Floats], beds: int, options: Options) -> dict[str, Floats]:
    """Combine the MEASURES of transects into the egg density of each kelp bed. `bed` numbers their beds."""
    area, plants, stalks = (group_sum(bed, transects[name], beds) for name in ("area_m2", "plants", "stalks"))
    width, height, layers = (
        group_mean(bed, transects[name], beds) for name in ("width_m", "height_m", "layers")
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        if options.macrocystis_by_transect:
            each = macrocystis_eggs_per_plant(
                transects["layers"],
                transects["height_m"],
                transects["stalks"] / transects["plants"],
                options.parameters,
            )
            eggs = group_mean(bed, each, beds)
        else:
            eggs = macrocystis_eggs_per_plant(layers, height, stalks / plants, options.parameters)
        return {
            "width_m": width,
            "area_m2": area,
            "plants": plants,
            "stalks": stalks,
            "height_m": height,
            "macrocystis_layers": layers,
            "stalks_per_plant": stalks / plants,
            "eggs_per_plant": eggs,
            "egg_density": eggs * plants / area,
        }


def macrocystis_index(survey: Survey, scope: Scope, options: Options) -> MacrocystisPart:
    """Compute the tonnes of spawners on giant kelp for each spawn that counts."""
    transects = kelp_transects(survey, scope, options)
    lengths = counted_lengths(survey, scope, "Length_Macrocystis")
    counted = transects.merge(lengths[["unit"]], on="unit")
    unit = counted["unit"].to_numpy()
    beds = kelp_beds(unit, {name: counted[name].to_numpy() for name in MEASURES}, len(scope.units), options)

    spawns = lengths[lengths["unit"].isin(unit)].drop_duplicates(ignore_index=True)
    position = spawns["unit"].to_numpy()
    columns = {name: values[position] for name, values in beds.items()}
    tonnes = spawn_index_t(columns["egg_density"], spawns["length_m"], columns["width_m"], options.parameters)
    return MacrocystisPart(transects, spawns.assign(**columns, macrocystis_t=tonnes))
