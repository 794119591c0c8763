"""Estimates unfished biomass by resampling recruitment.

It is Schweigert's method, which the review committee, PSARC, adopted (Ware 1997). T is the number of fish at
age at the start of a season, λ their availability to the fishery, and W their weight.
"""

from typing import NamedTuple

import numpy as np

from herring.models.reconstruction import WINTER_SHARE, Reconstruction
from herring.stock.data import RECRUITS, Array

INTERVAL = (0.025, 0.975)
BURN_IN_YEARS = 50


class Schedule(NamedTuple):
    """A stock's long-term mortality, availability and weight. Arrays are (age,), from 1+ to 9++."""

    mortality: Array
    availability: Array
    weight_g: Array

    @property
    def tonnes_per_million(self) -> Array:
        """Return the pre-fishery biomass that a million fish of each age give: exp(−0.95 M) λ W."""
        return np.exp(-WINTER_SHARE * self.mortality) * self.availability * self.weight_g


def long_term_schedule(stock: Reconstruction) -> Schedule:
    """Return a stock's mortality, availability and weight at age, each averaged over all years."""
    return Schedule(
        *(each.mean(axis=0) for each in (stock.mortality, stock.availability, stock.data.weight_g))
    )


def numbers_per_recruit(mortality: Array) -> Array:
    """Return the fish at each age in an unfished stock that gains one recruit, at 2+, every year."""
    log_numbers = -np.cumsum(np.append(0.0, mortality[:-1]))
    numbers = np.exp(log_numbers - log_numbers[RECRUITS])
    numbers[-1] /= -np.expm1(-mortality[-1])
    return numbers


class Unfished(NamedTuple):
    """The bootstrap's estimate of unfished biomass. The `year_` limits are for a single year's biomass."""

    unfished_biomass_t: float
    equilibrium_t: float
    """The value that the estimate nears with more replicates: mean recruitment × biomass per recruit."""
    lower_95_t: float
    upper_95_t: float
    """This and the lower limit hold 95% of the simulated means, each over as many years as the data."""
    year_lower_95_t: float
    year_upper_95_t: float


def bootstrap_unfished(recruits_millions: Array, schedule: Schedule, replicates: int, seed: int) -> Unfished:
    """Project unfished stocks whose every year-class is drawn, with replacement, from `recruits_millions`."""
    random = np.random.default_rng(seed)
    per_recruit, survival = numbers_per_recruit(schedule.mortality), np.exp(-schedule.mortality)
    tonnes = schedule.tonnes_per_million
    level = recruits_millions.mean() * per_recruit
    numbers = np.tile(level, (replicates, 1))
    biomass = np.empty((BURN_IN_YEARS + len(recruits_millions), replicates))
    for year in range(len(biomass)):
        survivors = numbers * survival
        numbers[:, 1:] = survivors[:, :-1]
        numbers[:, -1] += survivors[:, -1]
        # A year-class enters a year early, at 1+, as the assessment's biomass counts available 1+ fish.
        numbers[:, 0] = random.choice(recruits_millions, replicates) * per_recruit[0]
        biomass[year] = numbers @ tonnes
    kept = biomass[BURN_IN_YEARS:]
    intervals = *np.quantile(kept.mean(axis=0), INTERVAL), *np.quantile(kept, INTERVAL)
    return Unfished(kept.mean(), level @ tonnes, *intervals)
