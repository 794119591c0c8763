"""Works out growth (Ware 1997, Table 1) and surplus energy (Tanasichuk 1999, Table 3)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.biology.samples import AGE_CLASSES, stock_composition
from herring.stock.data import AGES, Array, RegionData

GONAD_ALLOMETRY = {"female": (0.087, 1.23), "male": (0.028, 1.41), "both": (0.049, 1.32)}
WEIGHTED_AGES = slice(2, 5)
"""Ware's weighted growth factor covers the growth from ages 3+, 4+ and 5+."""


def gonad_weight_g(weight_g: Array, sex: str = "both") -> Array:
    """Return the weight of the gonad, c W^k, of a fish that weighs W just before spawning."""
    coefficient, exponent = GONAD_ALLOMETRY[sex]
    return coefficient * weight_g**exponent


def growth_factor(weight_g: Array, next_weight_g: Array) -> Array:
    """Return the growth from just after one spawning to just before the next: GF = W′ / (W − gonad)."""
    return next_weight_g / (weight_g - gonad_weight_g(weight_g))


def weighted_growth_factor(factors: Array, share_at_age: Array) -> Array:
    """Return the mean growth factor, weighted by the shares p at age: PGF = Σ p GF / Σ p.

    Age is the last axis. The instantaneous growth rate G is the logarithm of the result.
    """
    with np.errstate(invalid="ignore"):
        return np.vecdot(factors, share_at_age) / share_at_age.sum(axis=-1)


def yearly_growth_factor(weight_g: Array, share_at_age: Array) -> Array:
    """Return the weighted growth factor from each spring to the next. Both arguments are (year, age)."""
    factors = growth_factor(weight_g[:-1, :-1], weight_g[1:, 1:])
    return weighted_growth_factor(factors[:, WEIGHTED_AGES], share_at_age[:-1, WEIGHTED_AGES])


def growth_table(data: RegionData) -> pd.DataFrame:
    """Return Ware's Table 1 for a region's long-term means. 8+ has no factor, as 9++ is no single age."""
    weight_g = data.weight_g.mean(axis=0)
    factors = np.full(AGES, np.nan)
    factors[:-2] = growth_factor(weight_g[:-2], weight_g[1:-1])
    columns = {
        "age_class": AGE_CLASSES,
        "pct_at_age": 100 * pd.DataFrame(stock_composition(data)).mean().to_numpy(),
        "mean_weight_g": weight_g,
        "gonad_weight_g": gonad_weight_g(weight_g),
        "growth_factor": factors,
    }
    return pd.DataFrame(columns)


class SurplusEnergy(NamedTuple):
    """How a fish's mass divides between gonad and body. Arrays are (age,).

    The last three run from one age to the next, so the oldest age has none.
    """

    total_mass_g: Array
    gonad_mass_g: Array
    somatic_mass_g: Array
    somatic_gain_g: Array
    surplus_energy_g: Array
    prop_surplus_as_gonad: Array


def surplus_energy(total_mass_g: Array, gonad_mass_g: Array) -> SurplusEnergy:
    """Return the surplus energy at each age: its gonad, plus the gain in body mass by the next age."""
    somatic = total_mass_g - gonad_mass_g
    gain = np.diff(somatic, append=np.nan)
    surplus = gain + gonad_mass_g
    return SurplusEnergy(total_mass_g, gonad_mass_g, somatic, gain, surplus, gonad_mass_g / surplus)
