"""The population model, which goes from parameters to numbers, catches and spawners.

Numbers are in millions and weights in grams, so their product is in tonnes. The functions take any leading
axes, so they serve one year as well as all years at once.

They also serve a *stack*: several stocks with the same data and different parameters, such as a sampler's
chains. That is faster than one stock at a time. Every array of a stack has one more axis, which comes after
the fishery axis if there is one, and otherwise first.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Self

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
    constant,
)
from herring.models.reconstruction import WINTER_SHARE, Reconstruction
from herring.stock.data import Array, RegionData

ALL_AVAILABLE_FROM_AGE = 6
LEAST_SURVIVAL = 1e-200
"""A floor on survival. A slip in a catch can call for an F of thousands, which would round it to 0.

Zero has no logarithm.
"""
REFERENCE_LOG_WEIGHT = np.log(140.0)
"""The log weight on which selectivity is centred.

Centring leaves the curve as printed, and makes its parameters ρ and τ nearly independent.
"""


@dataclass(repr=False, eq=False)
class Stock(Reconstruction):
    """A reconstruction of a stock, together with the intermediate results that its derivatives need."""

    local: Array
    """(year, local) each year's parameters, as `inputs` names them."""
    availability_logit: Array
    weight_effect: Array
    """The part of the logit of selectivity that depends on weight."""
    fishing_mortality: Array
    """(fishery, year, age) F on the available fish."""
    sampled_millions: Array
    """(fishery, year, age) what an age sample is drawn from: C, or for a closed fishery C / F as F → 0."""
    total_mortality: Array
    """(fishery, year, age) Z = F + the period's share of M."""
    dying_share: Array
    """(fishery, year, age) 1 − exp(−Z), the share of the available fish that die in that period."""
    escapement_share: Array
    """Of the fish alive at the end of a season, the share that spawned."""
    log_numbers: Array

    def unstacked(self) -> Iterator[Self]:
        """Yield each stock of a stack, which is several stocks that were computed together."""
        arrays = {
            name: value.swapaxes(0, 1) if value.ndim > self.local.ndim else value
            for name, value in vars(self).items()
            if isinstance(value, np.ndarray)
        }
        for q, *own in zip(np.ravel(self.q).tolist(), *arrays.values(), strict=True):
            yield replace(self, q=q, **dict(zip(arrays, own, strict=True)))


def per_fishery(local: Array) -> Any:
    """Return the index that gives data by fishery the extra axis of a stack, if `local` belongs to one."""
    return np.s_[:, None] if local.ndim > 2 else np.s_[:]


@cache
def age_classes(ages: int) -> Array:
    """Return the number j of each age class, counting from 1."""
    return np.arange(1.0, ages + 1)


@cache
def _young(ages: int) -> Array:
    return (age_classes(ages) < ALL_AVAILABLE_FROM_AGE).astype(float)


@cache
def season_shares(fisheries: int) -> Array:
    """Return the share of the year's M in each fishery's period. The later ones split what winter leaves."""
    left = np.linspace(1.0 - WINTER_SHARE, 0.0, fisheries) if fisheries > 1 else 0.0
    return -np.diff(np.append(1.0, left))


def logistic_when_young(logit: Array) -> Array:
    """Turn logits into shares: 1 / (1 + exp(−logit)) up to age 5+, and 1 from age 6+."""
    young = _young(logit.shape[-1])
    return 1.0 / (1.0 + young * np.exp(-young * logit))


def availability_logit(slope: Array | float, inflection: Array, ages: int) -> Array:
    """Return the logit of the share of each age that joins the spawning run: logit λ = δ (j − γ)."""
    return slope * (age_classes(ages) - inflection[..., None])


def weight_effect(tau: Array | float, omega: Array | float, relative_log_weight: Array) -> Array:
    """Return the part of the logit of gillnet selectivity that depends on a fish's log weight g.

    The printed logit b = τ g^ω − ρ is written τ g₀ ((g / g₀)^ω − 1) − ρ, around a reference log weight g₀.
    """
    return tau * REFERENCE_LOG_WEIGHT * (relative_log_weight**omega - 1.0)


def fishing_at_age(log_f: Array, selectivity: Array) -> Array:
    """Return F (fishery, …, age). For seines it is exp(α) at every age, and for gillnets exp(α) b."""
    fishing = np.exp(log_f)[..., None].repeat(selectivity.shape[-1], axis=-1)
    fishing[-1] *= selectivity
    return fishing


def total_mortality(fishing: Array, mortality: Array) -> Array:
    """Return Z (fishery, …, age), which is F plus the share of M that falls in that fishery's period."""
    return fishing + np.multiply.outer(season_shares(len(fishing)), mortality)


def survival(availability: Array, fishing: Array, mortality: Array) -> tuple[Array, Array]:
    """Return the log of survival through a year, and the share of the survivors that spawned.

    Equation 3.2: ln survival = ln(1 − λ + λ exp(−ΣF)) − M
    """
    escaped = availability * np.exp(-fishing.sum(axis=0))
    not_caught = 1.0 - availability + escaped + LEAST_SURVIVAL
    return np.log(not_caught) - mortality, escaped / not_caught


def through_the_season(available: Array, total: Array) -> tuple[Array, Array]:
    """Return the fish present at the start of each fishery, and those that are left to spawn.

    Equation 3.1: the available fish, N = λ T, meet each fishery in turn.
    """
    left = np.empty((len(total) + 1, *total.shape[1:]))
    left[0] = available
    for fishery, period_survival in enumerate(np.exp(-total)):
        np.multiply(left[fishery], period_survival, out=left[fishery + 1])
    return left[:-1], left[-1]


def baranov_catch(fishing: Array, total: Array, numbers: Array) -> Array:
    """Return the catch in numbers by Baranov's equation, C = F / Z × (1 − exp(−Z)) × N."""
    return _caught(fishing, total, -np.expm1(-total), numbers)


def _caught(fishing: Array, total: Array, dying_share: Array, numbers: Array) -> Array:
    return fishing / total * dying_share * numbers


class Dynamics:
    """The population model, bound to one region's data."""

    def __init__(self, data: RegionData, model: Model) -> None:
        self.data = data
        self.fished = (data.catch_t > 0).astype(float)
        self.estimate_exponent = model.estimate_exponent
        self.relative_log_weight = np.log(data.weight_g) / REFERENCE_LOG_WEIGHT
        schedule = np.array(model.mortality_at_age or np.ones(data.weight_g.shape[1]))
        self.mortality_shape = schedule / schedule.mean() if model.estimate_mortality else schedule
        self.fixed_q = np.where(data.years < model.dive_from_year, 1.0, model.dive_q)
        """(year,) multiplies exp(LOG_Q), which is 1 in the years of dive surveys."""

    def reconstruct(self, inputs: Inputs) -> Stock:
        """Run the equations through all the years, for one stock or for a stack."""
        local = inputs.local
        mortality = np.exp(local[..., LOG_M, None]) * self.mortality_shape

        slope, tau = np.exp(constant(local, LOG_SLOPE)), np.exp(constant(local, LOG_TAU))
        omega = np.exp(constant(local, LOG_OMEGA)) if self.estimate_exponent else 1.0
        logit = availability_logit(slope, local[..., INFLECTION], mortality.shape[-1])
        availability = logistic_when_young(logit)
        effect = weight_effect(tau, omega, self.relative_log_weight)
        selectivity = logistic_when_young(effect - constant(local, OFFSET))

        fished = self.fished[per_fishery(local)][..., None]
        fishing_if_open = fishing_at_age(local[..., LOG_F].T.swapaxes(1, -1), selectivity)
        fishing = fished * fishing_if_open
        total = total_mortality(fishing, mortality)

        log_survival, escapement_share = survival(availability, fishing, mortality)
        log_numbers = cohorts.log_numbers(inputs.log_entrants, inputs.log_first_year, log_survival)
        numbers = np.exp(log_numbers)
        present, spawners = through_the_season(availability * numbers, total)
        dying_share = -np.expm1(-total)
        sampled = _caught(fishing_if_open, total, dying_share, present)
        catchability = self.fixed_q * np.exp(local[..., LOG_Q])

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
            dying_share=dying_share,
            escapement_share=escapement_share,
            log_survival=log_survival,
            log_numbers=log_numbers,
            numbers_millions=numbers,
            sampled_millions=sampled,
            catch_millions=fished * sampled,
            spawners_millions=spawners,
            spawning_biomass_t=np.vecdot(spawners, self.data.weight_g),
            q=catchability[..., 0].tolist(),
            catchability=catchability,
        )
