"""Compute the index of spawn on the bottom and on algae other than giant kelp (rules 13-20)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.spawn.equations import algae_egg_density, spawn_index_t, substrate_egg_density
from herring.spawn.groups import (
    Floats,
    Mask,
    among,
    first_of_each,
    group_mean,
    group_sum,
    id_count,
    left_join,
    take,
    zero_if_missing,
)
from herring.spawn.index.scope import Scope, counted_lengths
from herring.spawn.parameters import STANDARD_QUADRAT_M2, Options, Parameters, WidthFactor
from herring.spawn.survey.database import Survey


class UnderstoryPart(NamedTuple):
    """Holds the results of understory surveys, by quadrat, by transect and by spawn."""

    quadrats: pd.DataFrame  # transect, egg_density: those on transects wider than 0
    transects: pd.DataFrame  # unit, transect, width_m, eggs_per_m (missing unless wider than 0)
    spawns: pd.DataFrame  # unit, length_m, understory_t and the steps towards it


def quadrat_sizes_m2(survey: Survey) -> pd.Series:
    """Return the quadrat size of each understory transect, reading 0 as the standard size (rule 13)."""
    return survey["tSSVegTrans"]["Quadrat_Size"].replace(0, STANDARD_QUADRAT_M2)


def algae_density_by_station(survey: Survey, parameters: Parameters) -> Floats:
    """Return the egg density on all the algae of each station, indexed by station id (rule 15)."""
    algae, types = survey["tSSVegetation"], survey["tSSTypeVegetation"]
    type_coefficients = types["VParameter"].to_numpy()
    if parameters.algae_type_coefficients is not None:
        codes = [survey.algae_types[each] for each in types["algae_type"]]
        type_coefficients = np.array([parameters.algae_type_coefficients.get(c, np.nan) for c in codes])
    quadrat_coefficients = quadrat_sizes_m2(survey).map(dict(parameters.quadrat_coefficients))

    row, line = left_join(algae["transect"].to_numpy(), survey["tSSVegTrans"]["transect"].to_numpy())
    pair, kind = left_join(algae["algae_type"].to_numpy()[row], types["algae_type"].to_numpy())
    row, line = row[pair], line[pair]
    density = algae_egg_density(
        algae["Layers_Vegetation"].to_numpy()[row],
        algae["Percent_Vegetation"].to_numpy()[row] / 100,
        take(type_coefficients, kind),
        take(quadrat_coefficients, line),
        parameters,
    )
    station = algae["station"].to_numpy()
    size = id_count(station, survey["tSSStations"]["station"].to_numpy())
    return np.bincount(station[row], zero_if_missing(density), size).astype(float, copy=False)


def sampled_transects(survey: Survey, parameters: Parameters) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a table of quadrats with their egg densities, and a table of transects (rules 14-18).

    The quadrats are those on transects wider than 0. A transect has a row for each width at which it counts.
    """
    stations, algae, lines = survey["tSSStations"], survey["tSSVegetation"], survey["tSSVegTrans"]
    station, transect = stations["station"].to_numpy(), stations["transect"].to_numpy()
    on_bottom = substrate_egg_density(stations["Layers_Bottom"], stations["Percent_Bottom"] / 100, parameters)
    density = zero_if_missing(on_bottom) + algae_density_by_station(survey, parameters)[station]

    numbered = np.flatnonzero(stations["Station"].notna())
    sampled = stations.iloc[numbered[first_of_each(transect[numbered])]]
    row, line = left_join(sampled["transect"].to_numpy(), lines["transect"].to_numpy())
    key = ["spawn", "transect", "Transect"]
    measured = sampled[key].iloc[row].assign(width_m=zero_if_missing(take(lines["Width"], line)))
    # Algae with no station row make a station of width 0, so their transect can count twice (rule 17).
    orphans = algae.loc[algae["Station"].notna().to_numpy() & ~among(algae["station"], station), key]
    transects = pd.concat([measured, orphans.assign(width_m=0.0)]).drop_duplicates(["transect", "width_m"])

    weighted = numbered[among(transect[numbered], transects.loc[transects["width_m"] > 0, "transect"])]
    weighted = weighted[np.argsort(station[weighted], kind="stable")]
    quadrats = pd.DataFrame({"transect": transect[weighted], "egg_density": density[weighted]})
    return quadrats, transects.rename(columns={"Transect": "transect_number"})


def _is_stray(survey: Survey, transects: pd.Series) -> Mask:
    """Say which transects have neither a row of their own nor any algae at a numbered station."""
    algae = survey["tSSVegetation"]
    with_algae = algae.loc[algae["Station"].notna(), "transect"]
    return ~among(transects, survey["tSSVegTrans"]["transect"]) & ~among(transects, with_algae)


def width_factors(units: pd.DataFrame, factors: tuple[WidthFactor, ...]) -> Floats:
    """Return the factor that corrects each unit's widths for mismarked lead lines (rule 13)."""
    result = np.ones(len(units))
    for first, last, factor, regions in factors:
        in_regions = units["region"].isin(regions) | units["home"].isin(regions) if regions else True
        result[units["year"].between(first, last) & in_regions] = factor
    return result


def mean_layers(survey: Survey) -> Floats:
    """Return the mean egg layers by spawn id, from every station and alga, counted or not (rule 20)."""
    parts = (survey["tSSStations"], "Layers_Bottom"), (survey["tSSVegetation"], "Layers_Vegetation")
    size = id_count(*(table["transect"].to_numpy() for table, _ in parts))
    spawn, means = np.zeros(size, np.intp), []
    for table, column in parts:
        transect = table["transect"].to_numpy()
        spawn[transect] = table["spawn"].to_numpy()
        means.append(group_mean(transect, table[column], size))
    by_transect = group_mean(np.tile(np.arange(size), 2), np.concatenate(means), size)
    return group_mean(spawn, by_transect, id_count(survey.spawns["spawn"].to_numpy()))


def understory_index(survey: Survey, scope: Scope, options: Options) -> UnderstoryPart:
    """Compute the tonnes of understory spawners for each counted spawn with a transect wider than 0."""
    quadrats, transects = sampled_transects(survey, options.parameters)
    transects = transects.merge(scope.units[["spawn", "unit"]], on="spawn")
    if options.switches.skips_stray_transects:
        in_region = scope.units["home"].notna().to_numpy()[transects["unit"].to_numpy()]
        transects = transects[~(_is_stray(survey, transects["transect"]) & in_region)]
    transect, unit, units = transects["transect"].to_numpy(), transects["unit"].to_numpy(), len(scope.units)
    width_m = transects["width_m"].to_numpy() * width_factors(scope.units, options.width_factors)[unit]
    density = group_mean(quadrats["transect"].to_numpy(), quadrats["egg_density"], id_count(transect))
    eggs_per_m = np.where(width_m > 0, density[transect] * width_m, np.nan)

    lengths = counted_lengths(survey, scope, "Length_Vegetation")
    if options.switches.weighted_mean_density:
        copies, weights_m = np.ones(units, np.intp), np.maximum(width_m, 0)
    else:
        # Each repeat of a spawn's row in tSSAllspawn adds its eggs again, but not its widths.
        copies, weights_m = np.bincount(lengths["unit"], minlength=units), width_m
    spawns = lengths[among(lengths["unit"], unit[width_m > 0])].drop_duplicates(ignore_index=True)
    position = spawns["unit"].to_numpy()
    spawns = spawns.assign(
        width_m=group_mean(unit, width_m, units)[position],
        total_width_m=group_sum(unit, weights_m, units)[position],
        eggs_per_m=(group_sum(unit, eggs_per_m, units) * copies)[position],
        understory_layers=mean_layers(survey)[spawns["spawn"].to_numpy()],
    )
    spawns["egg_density"] = spawns["eggs_per_m"] / spawns["total_width_m"]
    spawns["understory_t"] = spawn_index_t(
        spawns["egg_density"], spawns["length_m"], spawns["width_m"], options.parameters
    )
    return UnderstoryPart(quadrats, transects.assign(width_m=width_m, eggs_per_m=eggs_per_m), spawns)
