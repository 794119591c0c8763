"""These are the equations of the spawn index, numbered as in Grinnell et al. (2018).

Each takes numbers or arrays, and a missing input gives a missing result. Egg densities are in
thousands of eggs per m², and cover is a proportion.
"""

import numpy as np
from numpy.typing import ArrayLike

from herring.spawn.groups import Floats
from herring.spawn.parameters import SCRIPT, Parameters

THOUSAND = 1000


def eggs_per_tonne(parameters: Parameters = SCRIPT) -> float:
    """Return the eggs that a tonne of spawners lays, known as the egg conversion factor (equation 1).

    ECF = fecundity × proportion female × 1000 kg/t
    """
    return parameters.fecundity_eggs_per_kg * parameters.proportion_female * THOUSAND


def surface_egg_density(layers: ArrayLike, parameters: Parameters = SCRIPT) -> Floats:
    """Return the egg density of a surface survey, which is 14.698 + 212.218 × layers (equation 3)."""
    return parameters.surface_intercept + parameters.surface_slope * np.asarray(layers, float)


def macrocystis_eggs_per_plant(
    layers: ArrayLike, height_m: ArrayLike, stalks_per_plant: ArrayLike, parameters: Parameters = SCRIPT
) -> Floats:
    """Return the thousands of eggs on one plant of giant kelp (equation 6).

    eggs = 0.073 × layers^0.673 × height^0.932 × stalks^0.703 × 1000
    """
    return (
        parameters.macrocystis_coefficient
        * _power(layers, parameters.macrocystis_layers_exponent)
        * _power(height_m, parameters.macrocystis_height_exponent)
        * _power(stalks_per_plant, parameters.macrocystis_stalks_exponent)
        * THOUSAND
    )


def substrate_egg_density(layers: ArrayLike, cover: ArrayLike, parameters: Parameters = SCRIPT) -> Floats:
    """Return the egg density on the sea bottom, which is 340 × layers × cover (equation 9)."""
    return parameters.substrate_coefficient * np.asarray(layers, float) * np.asarray(cover, float)


def algae_egg_density(
    layers: ArrayLike,
    cover: ArrayLike,
    type_coefficient: ArrayLike,
    quadrat_coefficient: ArrayLike,
    parameters: Parameters = SCRIPT,
) -> Floats:
    """Return the egg density on one type of algae in a quadrat (equation 10). Cover is capped at 1.

    density = 600.567 × layers^0.6355 × cover^1.413 × type coefficient × quadrat coefficient
    """
    return (
        parameters.algae_coefficient
        * _power(layers, parameters.algae_layers_exponent)
        * _power(np.minimum(cover, 1), parameters.algae_cover_exponent)
        * np.asarray(type_coefficient, float)
        * np.asarray(quadrat_coefficient, float)
    )


def spawn_index_t(
    egg_density: ArrayLike, length_m: ArrayLike, width_m: ArrayLike, parameters: Parameters = SCRIPT
) -> Floats:
    """Return the tonnes of spawners that laid a bed of eggs (equations 4, 8 and 13).

    tonnes = density × length × width × 1000 / eggs per tonne
    """
    with np.errstate(invalid="ignore"):
        eggs = np.asarray(egg_density, float) * np.asarray(length_m, float) * np.asarray(width_m, float)
    return eggs * THOUSAND / eggs_per_tonne(parameters)


def spawn_on_kelp_biomass_t(product_kg: ArrayLike, parameters: Parameters = SCRIPT) -> Floats:
    """Return the tonnes of spawners that laid a harvest of spawn on kelp (equation 15).

    tonnes = product × egg share × brine factor / (egg weight × eggs per tonne)
    """
    eggs_kg = np.asarray(product_kg, float) * parameters.kelp_product_egg_share * parameters.brine_factor
    return eggs_kg / (parameters.egg_weight_kg * eggs_per_tonne(parameters))


def _power(base: ArrayLike, exponent: float) -> Floats:
    # A negative base gives NaN, as in R. The audit reports it, so numpy need not.
    with np.errstate(invalid="ignore"):
        return np.asarray(base, float) ** exponent
