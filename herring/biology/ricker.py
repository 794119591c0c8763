"""Fits the Ricker curve of recruitment on spawning biomass (Ware 1997, equation 7)."""

import math
from typing import NamedTuple

import numpy as np

from herring.biology.curves import fit_exponential
from herring.biology.production import RECRUITMENT_LAG_YEARS
from herring.stock.data import Array

TONNES_PER_KT = 1000.0
PEAK = ("max_recruitment_t", "spawning_biomass_at_max_t")


class Ricker(NamedTuple):
    """A Ricker curve, with the standard errors of its parameters where it was fitted."""

    a: float
    b_per_kt: float
    a_se: float = math.nan
    b_per_kt_se: float = math.nan
    rmse_t: float = math.nan
    """The root mean square error, on n − 2 degrees of freedom."""

    def recruitment_t(self, spawning_biomass_t: Array | float) -> Array:
        """Return the recruitment from a spawning biomass SB: R = a SB exp(−b SB)."""
        return self.a * spawning_biomass_t * np.exp(-self.b_per_kt * spawning_biomass_t / TONNES_PER_KT)

    @property
    def spawning_biomass_at_max_t(self) -> float:
        """Return the spawning biomass at the curve's peak, 1 / b. A curve with b ≤ 0 has no peak."""
        return TONNES_PER_KT / self.b_per_kt if self.b_per_kt > 0 else math.nan

    @property
    def max_recruitment_t(self) -> float:
        """Return the recruitment at the curve's peak, a / (b e)."""
        return self.a * self.spawning_biomass_at_max_t / math.e


class StockRecruit(NamedTuple):
    """Each year-class, with the biomass that spawned it and its own as recruits. Arrays are (year-class,)."""

    year_class: Array
    spawning_biomass_t: Array
    recruitment_t: Array


def pair_by_year_class(years: Array, spawning_biomass_t: Array, recruitment_t: Array) -> StockRecruit:
    """Pair each spring's spawners with the recruits of four years later."""
    lag = RECRUITMENT_LAG_YEARS
    return StockRecruit(years[:-lag], spawning_biomass_t[:-lag], recruitment_t[lag:])


def fit_ricker(spawning_biomass_t: Array, recruitment_t: Array) -> Ricker:
    """Fit the curve by least squares in tonnes, as Ware did. It thus gives mean recruitment, not median."""
    curve = fit_exponential(spawning_biomass_t / TONNES_PER_KT, recruitment_t, factor=spawning_biomass_t)
    rmse_t = math.sqrt(curve.sum_of_squares / (curve.points - 2))
    return Ricker(curve.level, -curve.rate, curve.level_se, curve.rate_se, rmse_t)
