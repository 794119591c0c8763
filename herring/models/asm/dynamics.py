"""The population model: from parameters to numbers, catches and spawners.

Numbers are in millions and weights in grams, so their product is in tonnes.
"""

from dataclasses import dataclass

import numpy as np

from herring.config.model import Model
from herring.models.asm import cohorts
from herring.models.asm.parameters import (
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
from herring.models.reconstruction import SEASON_SHARE, Reconstruction
from herring.stock.data import AGES, Array, RegionData

AGE = np.arange(1.0, AGES + 1)
YOUNG = (AGE < 6).astype(float)
"""1 for the ages that may be partly available and partly selected, 0 from age 6+."""
REFERENCE_LOG_WEIGHT = np.log(140.0)
"""Selectivity is centred here, which leaves its curve as printed and makes ρ and τ nearly independent."""


@dataclass(repr=False, eq=False)
class Stock(Reconstruction):
    """A reconstruction, with the workings that the derivatives need again."""

    local: Array
    """(year, local) as in `parameters`."""
    availability_logit: Array
    weight_effect: Array
    """The part of the logit of selectivity that depends on weight."""
    fishing_mortality: Array
    """(fishery, year, age) F on the available fish."""
    sampled_millions: Array
    """(fishery, year, age) what an age sample is drawn from: C, or for a closed fishery C / F as F → 0."""
    total_mortality: Array
    """(fishery, year, age) Z = F + the period's share of M."""
    escapement_share: Array
    """Of the fish alive at the end of a season, the share that spawned."""
    log_numbers: Array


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
        fishing_if_open = np.exp(local[:, LOG_F].T)[:, :, None].repeat(AGES, axis=2)
        fishing_if_open[-1] *= selectivity
        fishing = self.fished[:, :, None] * fishing_if_open
        total = fishing + SEASON_SHARE[:, None, None] * mortality

        # Equation 3.2: available fish face F and M, the others M alone.
        escaped = availability * np.exp(-fishing.sum(axis=0))
        not_caught = 1.0 - availability + escaped
        log_survival = np.log(not_caught) - mortality
        log_entrants = layout.log_entrants(vector)
        log_numbers = cohorts.log_numbers(log_entrants, vector[layout.first_year], log_survival)
        numbers = np.exp(log_numbers)

        # Equation 3.1: N = λ T. It meets the three fisheries in turn, and what is left spawns.
        period_survival = np.exp(-total)
        present = np.empty_like(total)
        present[0] = availability * numbers
        present[1] = present[0] * period_survival[0]
        present[2] = present[1] * period_survival[1]
        spawners = present[2] * period_survival[2]
        sampled = baranov_catch(fishing_if_open, total, present)

        return Stock(
            data=self.data,
            local=local,
            mortality=mortality[None].repeat(len(local), axis=0),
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
            sampled_millions=sampled,
            catch_millions=self.fished[:, :, None] * sampled,
            spawners_millions=spawners,
            spawning_biomass_t=np.vecdot(spawners, self.data.weight_g),
            q=float(factor[LOG_Q]),
            catchability=factor[LOG_Q] ** self.surface_era,
            held_classes=len(local) - layout.seen,
        )
