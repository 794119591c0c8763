"""Draws up the yearly production budget of the adult stock (Ware 1997, equations 1 to 6).

IB is the initial biomass, just after spawning. B is the year's mean biomass, and SB the spawning biomass.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from herring.models.reconstruction import WINTER_SHARE, Reconstruction
from herring.stock.data import Array

RECRUIT_SPAWNERS = 2
"""The index of age 3+. Ware's recruits are a year older than the assessment's."""
RECRUITMENT_LAG_YEARS = 4
"""Fish spawned in spring 1951 are 0+ in the season that ends in 1952, and 3+ in 1955."""


class Rates(NamedTuple):
    """The rates of growth, death and spawning that drive the budget."""

    growth: float
    """The instantaneous growth rate G, per year."""
    mortality: float
    """The natural mortality rate M, per year."""
    spawn_fraction: float
    """The share of the spawning biomass that is shed as spawn."""

    @property
    def dying(self) -> float:
        """Return the share of the mean biomass that dies in a year: 1 − exp(−M) (equation 1)."""
        return -float(np.expm1(-self.mortality))

    @property
    def mean_to_initial(self) -> float:
        """Return B / IB = (exp(G − M) − 1) / (G − M), which is 1 where G = M (equation 2)."""
        return float(exprel(self.growth - self.mortality))

    @property
    def net_production(self) -> float:
        """Return the adults' net production as a share of IB: exp(G − M) − 1 (equation 3)."""
        return float(np.expm1(self.growth - self.mortality))


class Budget(NamedTuple):
    """The gains and losses of each year, from the end of one spawning to the next. Arrays are (year − 1,)."""

    initial_biomass_t: Array
    mean_biomass_t: Array
    adult_mortality_t: Array
    net_production_t: Array
    recruitment_t: Array
    new_biomass_t: Array
    prefishery_biomass_t: Array
    catch_t: Array
    spawning_biomass_t: Array
    spawn_t: Array
    next_initial_biomass_t: Array
    unexplained_t: Array


def production_budget(
    spawning_biomass_t: Array, catch_t: Array, recruitment_t: Array, rates: Rates
) -> Budget:
    """Return the budget, from yearly series. The first year only supplies the second's initial biomass.

    Equation 4: spawn = fraction × SB
    Equation 5: new biomass = adult net production + recruitment
    Equation 6: IB′ = IB + new biomass − catch − spawn
    """
    spawn = rates.spawn_fraction * spawning_biomass_t
    spent = spawning_biomass_t - spawn
    initial = spent[:-1]
    mean = rates.mean_to_initial * initial
    net_production = rates.net_production * initial
    new = net_production + recruitment_t[1:]
    next_initial = initial + new - catch_t[1:] - spawn[1:]
    return Budget(
        initial_biomass_t=initial,
        mean_biomass_t=mean,
        adult_mortality_t=rates.dying * mean,
        net_production_t=net_production,
        recruitment_t=recruitment_t[1:],
        new_biomass_t=new,
        prefishery_biomass_t=(spawning_biomass_t + catch_t)[1:],
        catch_t=catch_t[1:],
        spawning_biomass_t=spawning_biomass_t[1:],
        spawn_t=spawn[1:],
        next_initial_biomass_t=next_initial,
        unexplained_t=spent[1:] - next_initial,
    )


def recruit_biomass_t(stock: Reconstruction, *, at_season_start: bool = False) -> Array:
    """Return each year's biomass of 3+ recruits: numbers × availability × weight.

    It is reduced by that year's deaths before the roe fishery, unless `at_season_start`. Availability is the
    long-term mean, as a year-class that was slow to appear in the samples is no weaker for it.
    """
    survival = 1.0 if at_season_start else np.exp(-WINTER_SHARE * stock.mortality)
    biomass_t = stock.numbers_millions * stock.availability.mean(axis=0) * stock.data.weight_g * survival
    return biomass_t[:, RECRUIT_SPAWNERS]


def adult_mortality(stock: Reconstruction) -> float:
    """Return the long-term M of fish that have spawned at 3+ or older, weighted by their spawning biomass."""
    at_age = stock.mortality.mean(axis=0)
    following = np.append(at_age[1:], at_age[-1])
    biomass = (stock.spawners_millions * stock.data.weight_g).sum(axis=0)
    return float(np.average(following[RECRUIT_SPAWNERS:], weights=biomass[RECRUIT_SPAWNERS:]))
