"""The population model: from parameters to numbers, catches and spawners.

Numbers are in millions and weights in grams, so their product is in tonnes. The functions take any leading
axes, so they serve one year as well as all years at once.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from herring.config.model import Model
from herring.models.population import cohorts
from herring.models.population.inputs import (
    INFLECTION,
    LOG_F,
    LOG_M,
    LOG_OMEGA,
    LOG_Q,
    LOG_SLOPE,
    LOG_TAU,
    OFFSET,
    Inputs,
)
from herring.models.reconstruction import WINTER_SHARE, Reconstruction
from herring.stock.data import Array, RegionData

ALL_AVAILABLE_FROM_AGE = 6
LEAST_SURVIVAL = 1e-200
"""A slip in a catch can call for an F of thousands, at which survival would round to 0 and have no log."""
REFERENCE_LOG_WEIGHT = np.log(140.0)
"""Selectivity is centred here, which leaves its curve as printed and makes ρ and τ nearly independent."""


@dataclass(repr=False, eq=False)
class Stock(Reconstruction):
    """A reconstruction, with the workings that the derivatives need again."""

    local: Array
    """(year, local) as in `inputs`."""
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


@cache
def age_classes(ages: int) -> Array:
    """(age,) j, from 1."""
    return np.arange(1.0, ages + 1)


@cache
def _young(ages: int) -> Array:
    return (age_classes(ages) < ALL_AVAILABLE_FROM_AGE).astype(float)


@cache
def season_shares(fisheries: int) -> Array:
    """(fishery,) the share of the year's M in each one's period. The later ones split what winter leaves."""
    left = np.linspace(1.0 - WINTER_SHARE, 0.0, fisheries) if fisheries > 1 else 0.0
    return -np.diff(np.append(1.0, left))


def logistic_when_young(logit: Array) -> Array:
    """1 / (1 + exp(−logit)) up to age 5+, and 1 from age 6+."""
    young = _young(logit.shape[-1])
    return 1.0 / (1.0 + young * np.exp(-young * logit))


def availability_logit(slope: float, inflection: Array, ages: int) -> Array:
    """logit λ = δ (j − γ)"""
    return slope * (age_classes(ages) - inflection[..., None])


def weight_effect(tau: float, omega: float, relative_log_weight: Array) -> Array:
    """logit b = τ g^ω − ρ, written τ g₀ ((g / g₀)^ω − 1) − ρ around the reference log weight g₀."""
    return tau * REFERENCE_LOG_WEIGHT * (relative_log_weight**omega - 1.0)


def fishing_at_age(log_f: Array, selectivity: Array) -> Array:
    """(fishery, …, age) Seines take all available ages alike: F = exp(α). For gillnets F = exp(α) b."""
    fishing = np.exp(log_f)[..., None].repeat(selectivity.shape[-1], axis=-1)
    fishing[-1] *= selectivity
    return fishing


def total_mortality(fishing: Array, mortality: Array) -> Array:
    """(fishery, …, age) Z = F + the period's share of M"""
    return fishing + np.multiply.outer(season_shares(len(fishing)), mortality)


def survival(availability: Array, fishing: Array, mortality: Array) -> tuple[Array, Array]:
    """Equation 3.2: ln survival = ln(1 − λ + λ exp(−ΣF)) − M. Also the share of survivors that spawned."""
    escaped = availability * np.exp(-fishing.sum(axis=0))
    not_caught = 1.0 - availability + escaped + LEAST_SURVIVAL
    return np.log(not_caught) - mortality, escaped / not_caught


def through_the_season(available: Array, total: Array) -> tuple[Array, Array]:
    """Equation 3.1: N = λ T meets each fishery in turn. The fish present for each, and those that spawn."""
    left = np.empty((len(total) + 1, *total.shape[1:]))
    left[0] = available
    for fishery, period_survival in enumerate(np.exp(-total)):
        np.multiply(left[fishery], period_survival, out=left[fishery + 1])
    return left[:-1], left[-1]


def baranov_catch(fishing: Array, total: Array, numbers: Array) -> Array:
    """C = F / Z × (1 − exp(−Z)) × N"""
    return fishing / total * -np.expm1(-total) * numbers


class Dynamics:
    """The population model, bound to one region's data."""

    def __init__(self, data: RegionData, model: Model) -> None:
        self.data = data
        self.fished = (data.catch_t > 0).astype(float)
        self.relative_log_weight = np.log(data.weight_g) / REFERENCE_LOG_WEIGHT
        schedule = np.array(model.mortality_at_age or np.ones(data.weight_g.shape[1]))
        self.mortality_shape = schedule / schedule.mean() if model.estimate_mortality else schedule
        self.fixed_q = np.where(data.years < model.dive_from_year, 1.0, model.dive_q)
        """(year,) multiplies exp(LOG_Q), which is 1 in the years of dive surveys."""

    def reconstruct(self, inputs: Inputs) -> Stock:
        local = inputs.local
        factor = np.exp(local[0])
        mortality = np.exp(local[:, LOG_M, None]) * self.mortality_shape

        logit = availability_logit(factor[LOG_SLOPE], local[:, INFLECTION], mortality.shape[1])
        availability = logistic_when_young(logit)
        effect = weight_effect(factor[LOG_TAU], factor[LOG_OMEGA], self.relative_log_weight)
        selectivity = logistic_when_young(effect - local[0, OFFSET])

        fishing_if_open = fishing_at_age(local[:, LOG_F].T, selectivity)
        fishing = self.fished[:, :, None] * fishing_if_open
        total = total_mortality(fishing, mortality)

        log_survival, escapement_share = survival(availability, fishing, mortality)
        log_numbers = cohorts.log_numbers(inputs.log_entrants, inputs.log_first_year, log_survival)
        numbers = np.exp(log_numbers)
        present, spawners = through_the_season(availability * numbers, total)
        sampled = baranov_catch(fishing_if_open, total, present)

        return Stock(
            data=self.data,
            local=local,
            mortality=mortality,
            availability_logit=logit,
            availability=availability,
            weight_effect=effect,
            selectivity=selectivity,
            fishing_mortality=fishing,
            total_mortality=total,
            escapement_share=escapement_share,
            log_survival=log_survival,
            log_numbers=log_numbers,
            numbers_millions=numbers,
            sampled_millions=sampled,
            catch_millions=self.fished[:, :, None] * sampled,
            spawners_millions=spawners,
            spawning_biomass_t=np.vecdot(spawners, self.data.weight_g),
            q=float(self.fixed_q[0] * factor[LOG_Q]),
            catchability=self.fixed_q * np.exp(local[:, LOG_Q]),
        )
