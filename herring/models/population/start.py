"""The starting values of a search, which are read roughly off the data or taken from an earlier fit."""

import numpy as np

from herring.models.fit import Fit
from herring.models.population.dynamics import (
    Stock,
    age_classes,
    availability_logit,
    logistic_when_young,
    weight_effect,
)
from herring.models.population.inputs import (
    INFLECTION,
    LOG_F,
    LOG_SLOPE,
    LOG_TAU,
    TYPICAL,
    TYPICAL_M,
    Inputs,
)
from herring.models.population.objective import DataTerms
from herring.models.reconstruction import WINTER_SHARE
from herring.stock.data import RegionData

BORROWED_FISH = 20.0
"""Each year's age sample is topped up with this many fish of a typical composition."""


def can_start(earlier: Fit | None, data: RegionData) -> bool:
    """Say whether a search can start from an earlier fit, which must have converged and cover year one."""
    return earlier is not None and isinstance(earlier.stock, Stock) and data.years[0] in earlier.data.years


def starting_inputs(objective: DataTerms, earlier: Fit | None = None) -> Inputs:
    """Return starting values from the earlier fit if it can be used, and otherwise from the data."""
    rough = _from_data(objective)
    if earlier is None or not isinstance(earlier.stock, Stock) or not can_start(earlier, objective.data):
        return rough
    return _carried_over(objective, rough, earlier.stock)


def _carried_over(objective: DataTerms, rough: Inputs, earlier: Stock) -> Inputs:
    """Take the earlier estimates for the years that they cover. Later years go on from the last of them."""
    data, (log_entrants, _, local) = objective.data, rough
    first = int(data.years[0] - earlier.data.years[0])
    kept = min(len(data.years), len(earlier.local) - first)
    old = slice(first, first + kept)
    log_entrants[:kept] = earlier.log_numbers[old, 0]
    log_entrants[kept:] = log_entrants[:kept].mean()
    local[:kept, INFLECTION] = earlier.local[old, INFLECTION]
    local[kept:, INFLECTION] = local[:kept, INFLECTION].mean()
    for each in objective.layout.estimated:
        local[:kept, each], local[kept:, each] = earlier.local[old, each], earlier.local[old, each][-1]
    known = np.zeros(data.catch_t.shape, bool)
    known[:, :kept] = earlier.data.catch_t[:, old] > 0
    local[:, LOG_F][known.T] = earlier.local[old, LOG_F][known.T[:kept]]
    inputs = Inputs(log_entrants, earlier.log_numbers[first, 1:], local)

    # A new catch's rough F took the index for the biomass. Scale it to the biomass that is carried over.
    if (new := (data.catch_t > 0) & ~known).any():
        catch_t = np.vecdot(objective.dynamics.reconstruct(inputs).catch_millions, data.weight_g)
        local[:, LOG_F].T[new] += np.clip(np.log(data.catch_t[new] / catch_t[new]), -1.0, 1.0)
    return inputs


def _from_data(objective: DataTerms) -> Inputs:
    """Take the spawn index for the spawning biomass, split it by the seine samples and trace cohorts back."""
    data, dynamics = objective.data, objective.dynamics
    years, ages = data.weight_g.shape
    level = TYPICAL_M if objective.model.estimate_mortality else 1.0
    mortality = level * dynamics.mortality_shape
    availability = logistic_when_young(
        availability_logit(np.exp(TYPICAL[LOG_SLOPE]), TYPICAL[[INFLECTION]], ages)
    )
    selectivity = logistic_when_young(
        weight_effect(np.exp(TYPICAL[LOG_TAU]), 1.0, dynamics.relative_log_weight)
    )

    typical = availability * np.exp(-TYPICAL_M * age_classes(ages))
    aged = data.fish_aged[:-1].sum(axis=0) + BORROWED_FISH * typical / typical.sum()
    shares = aged / aged.sum(axis=1, keepdims=True)
    mean_weight_g = np.vecdot(shares, data.weight_g)

    surveyed = objective.surveyed
    spawners_t = np.exp(np.interp(data.years, data.years[surveyed], objective.log_index[surveyed]))
    spawners_t /= dynamics.fixed_q
    # Biomass before each fishery, then after the last.
    biomass_t = spawners_t + np.vstack([data.catch_t[::-1].cumsum(axis=0)[::-1], np.zeros(years)])
    fishing = np.log(biomass_t[:-1] / biomass_t[1:])
    available = shares * (biomass_t[0] / mean_weight_g)[:, None]
    log_numbers = np.log(available / availability) + WINTER_SHARE * mortality

    # Each cell gives its cohort's strength on entry; the well-sampled cells count most.
    log_survival = (
        np.log(1.0 - availability + availability * np.exp(-fishing.sum(axis=0))[:, None]) - mortality
    )
    since_entry = np.zeros((years, ages))
    for age in range(1, ages):
        since_entry[1:, age] = since_entry[:-1, age - 1] + log_survival[:-1, age - 1]
    cohort = (np.arange(years)[:, None] - np.arange(ages) + ages - 1).ravel()
    trust = (np.sqrt(aged) * availability).ravel()
    strength = np.bincount(cohort, trust * (log_numbers - since_entry).ravel()) / np.bincount(cohort, trust)

    fishing[-1] *= mean_weight_g / np.vecdot(shares * selectivity, data.weight_g)
    local = np.zeros((years, LOG_F.start + len(fishing)))
    for each in (INFLECTION, *objective.layout.estimated):
        local[:, each] = TYPICAL[each]
    local[:, LOG_F] = np.log(np.where(data.catch_t > 0, fishing, 1.0)).T
    return Inputs(strength[ages - 1 :], strength[ages - 2 :: -1], local)
