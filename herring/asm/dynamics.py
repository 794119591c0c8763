"""The population model: from parameters to numbers, catches and spawners.

Numbers are in millions and weights in grams, so their product is in tonnes.
"""

from typing import NamedTuple

import numpy as np

from herring.asm import cohorts
from herring.asm.data import AGES, RECRUITS, Array, RegionData
from herring.asm.model import Model
from herring.asm.parameters import (
    INFLECTION,
    LOG_F,
    LOG_M,
    LOG_OMEGA,
    LOG_Q,
    LOG_SLOPE,
    LOG_TAU,
    OFFSET,
    Layout,
)

AGE = np.arange(1.0, AGES + 1)
YOUNG = (AGE < 6).astype(float)
"""1 for the ages that may be partly available and partly selected, 0 from age 6+."""
SEASON_SHARE = np.array([0.95, 0.025, 0.025])
"""The share of the year's natural mortality that falls in each fishery's period."""
REFERENCE_LOG_WEIGHT = np.log(140.0)
"""Selectivity is centred here, which leaves its curve as printed and makes ρ and τ nearly independent."""


class Stock(NamedTuple):
    """A reconstruction of one region. Arrays are (year, age) unless they say otherwise."""

    data: RegionData
    local: Array
    """(year, local) as in `parameters`."""
    mortality_at_age: Array
    """(age,) M"""
    availability_logit: Array
    availability: Array
    """λ"""
    weight_effect: Array
    """The part of the logit of selectivity that depends on weight."""
    selectivity: Array
    """b, of gillnets."""
    fishing_mortality: Array
    """(fishery, year, age) F on the available fish."""
    total_mortality: Array
    """(fishery, year, age) Z = F + the period's share of M."""
    escapement_share: Array
    """Of the fish alive at the end of a season, the share that spawned."""
    log_survival: Array
    log_numbers: Array
    numbers_millions: Array
    """T: all fish at the start of the season."""
    catch_millions: Array
    """(fishery, year, age) C"""
    spawners_millions: Array
    """G"""
    spawning_biomass_t: Array
    """(year,) R"""
    catchability: Array
    """(year,) q, or 1 in the years of dive surveys."""

    @property
    def natural_mortality(self) -> float:
        """M; its mean over the age classes where it varies with age."""
        return float(self.mortality_at_age.mean())

    @property
    def q(self) -> float:
        return float(np.exp(self.local[0, LOG_Q]))

    @property
    def prefishery_biomass_t(self) -> Array:
        """(year,) spawning biomass plus the season's recorded catch."""
        return self.spawning_biomass_t + self.data.catch_t.sum(axis=0)

    @property
    def recruits_millions(self) -> Array:
        """(year,) T at age 2+."""
        return self.numbers_millions[:, RECRUITS]


def logistic_when_young(logit: Array) -> Array:
    """1 / (1 + exp(−logit)) up to age 5+, and 1 from age 6+."""
    return 1.0 / (1.0 + YOUNG * np.exp(-YOUNG * logit))


def availability_logit(slope: float, inflection: Array) -> Array:
    """logit λ = δ (j − γ)"""
    return slope * (AGE - inflection[:, None])


def weight_effect(tau: float, omega: float, relative_log_weight: Array) -> Array:
    """logit b = τ g^ω − ρ, written τ g₀ ((g / g₀)^ω − 1) − ρ around the reference log weight g₀."""
    return tau * REFERENCE_LOG_WEIGHT * (relative_log_weight**omega - 1.0)


def baranov_catch(fishing: Array, total: Array, numbers: Array) -> Array:
    """C = F / Z × (1 − exp(−Z)) × N"""
    return fishing / total * -np.expm1(-total) * numbers


class Dynamics:
    """The population model, bound to one region's data."""

    def __init__(self, data: RegionData, model: Model) -> None:
        self.data = data
        self.layout = Layout(data, model)
        self.fished = (data.catch_t > 0).astype(float)
        self.surface_era = (data.years < model.dive_from_year).astype(float)
        self.relative_log_weight = np.log(data.weight_g) / REFERENCE_LOG_WEIGHT
        schedule = np.array(model.mortality_at_age or np.ones(AGES))
        self.mortality_shape = schedule / schedule.mean() if model.estimate_mortality else schedule

    def reconstruct(self, vector: Array) -> Stock:
        layout = self.layout
        local = layout.spread(vector)
        factor = np.exp(local[0])
        mortality = factor[LOG_M] * self.mortality_shape

        logit = availability_logit(factor[LOG_SLOPE], local[:, INFLECTION])
        availability = logistic_when_young(logit)
        effect = weight_effect(factor[LOG_TAU], factor[LOG_OMEGA], self.relative_log_weight)
        selectivity = logistic_when_young(effect - local[0, OFFSET])

        # Seines take all available ages alike: F = exp(α). For gillnets F = exp(α) b.
        fishing = (self.fished * np.exp(local[:, LOG_F].T))[:, :, None].repeat(AGES, axis=2)
        fishing[-1] *= selectivity
        total = fishing + SEASON_SHARE[:, None, None] * mortality

        # Equation 3.2: available fish face F and M, the others M alone.
        escaped = availability * np.exp(-fishing.sum(axis=0))
        not_caught = 1.0 - availability + escaped
        log_survival = np.log(not_caught) - mortality
        log_numbers = cohorts.log_numbers(vector[layout.entrants], vector[layout.first_year], log_survival)
        numbers = np.exp(log_numbers)

        # Equation 3.1: N = λ T. It meets the three fisheries in turn, and what is left spawns.
        period_survival = np.exp(-total)
        present = np.empty_like(total)
        present[0] = availability * numbers
        present[1] = present[0] * period_survival[0]
        present[2] = present[1] * period_survival[1]
        spawners = present[2] * period_survival[2]

        return Stock(
            data=self.data,
            local=local,
            mortality_at_age=mortality,
            availability_logit=logit,
            availability=availability,
            weight_effect=effect,
            selectivity=selectivity,
            fishing_mortality=fishing,
            total_mortality=total,
            escapement_share=escaped / not_caught,
            log_survival=log_survival,
            log_numbers=log_numbers,
            numbers_millions=numbers,
            catch_millions=baranov_catch(fishing, total, present),
            spawners_millions=spawners,
            spawning_biomass_t=np.vecdot(spawners, self.data.weight_g),
            catchability=factor[LOG_Q] ** self.surface_era,
        )
