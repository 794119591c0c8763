"""A starting point read off the data by rough arithmetic. It depends on no earlier fit and on no region."""

import numpy as np

from herring.models.asm.dynamics import (
    AGE,
    SEASON_SHARE,
    availability_logit,
    logistic_when_young,
    weight_effect,
)
from herring.models.asm.objective import Objective
from herring.models.asm.parameters import LOG_SLOPE, LOG_TAU
from herring.models.asm.priors import TYPICAL, TYPICAL_INFLECTION, TYPICAL_M
from herring.stock.data import AGES, Array

BORROWED_FISH = 20.0
"""Each year's age sample is topped up with this many fish of a typical composition."""


def starting_point(objective: Objective) -> Array:
    """Take the spawn index as the spawning biomass, split it by the seine samples and trace cohorts back."""
    data, layout, dynamics = objective.data, objective.layout, objective.dynamics
    years = len(data.years)
    level = TYPICAL_M if objective.model.estimate_mortality else 1.0
    mortality = level * dynamics.mortality_shape
    availability = logistic_when_young(
        availability_logit(np.exp(TYPICAL[LOG_SLOPE]), np.array([TYPICAL_INFLECTION]))
    )
    selectivity = logistic_when_young(
        weight_effect(np.exp(TYPICAL[LOG_TAU]), 1.0, dynamics.relative_log_weight)
    )

    typical = availability * np.exp(-TYPICAL_M * AGE)
    aged = data.fish_aged[:-1].sum(axis=0) + BORROWED_FISH * typical / typical.sum()
    shares = aged / aged.sum(axis=1, keepdims=True)
    mean_weight_g = np.vecdot(shares, data.weight_g)

    surveyed = objective.surveyed
    spawners_t = np.exp(np.interp(data.years, data.years[surveyed], objective.log_index[surveyed]))
    # Biomass before each fishery, then after the last.
    biomass_t = spawners_t + np.vstack([data.catch_t[::-1].cumsum(axis=0)[::-1], np.zeros(years)])
    fishing = np.log(biomass_t[:-1] / biomass_t[1:])
    available = shares * (biomass_t[0] / mean_weight_g)[:, None]
    log_numbers = np.log(available / availability) + SEASON_SHARE[0] * mortality

    # Each cell gives its cohort's strength on entry; the well-sampled cells count most.
    log_survival = (
        np.log(1.0 - availability + availability * np.exp(-fishing.sum(axis=0))[:, None]) - mortality
    )
    since_entry = np.zeros((years, AGES))
    for age in range(1, AGES):
        since_entry[1:, age] = since_entry[:-1, age - 1] + log_survival[:-1, age - 1]
    cohort = (np.arange(years)[:, None] - np.arange(AGES) + AGES - 1).ravel()
    trust = (np.sqrt(aged) * availability).ravel()
    strength = np.bincount(cohort, trust * (log_numbers - since_entry).ravel()) / np.bincount(cohort, trust)

    fishing[-1] *= mean_weight_g / np.vecdot(shares * selectivity, data.weight_g)
    vector = objective.priors.centre.copy()
    vector[layout.entrants] = strength[AGES - 1 :][: layout.seen]
    vector[layout.first_year] = strength[AGES - 2 :: -1]
    vector[layout.log_f] = np.log(fishing[layout.fishery, layout.fished_year])
    return vector
