"""Next season's fish before the fishery (section 4.2)."""

import numpy as np

from herring.asm.data import AGES, RECRUITS, Array
from herring.asm.dynamics import SEASON_SHARE, Stock

RECENT_YEARS = 10
ADULTS = slice(RECRUITS + 1, AGES)
"""Ages 3+ and older."""


def next_numbers_millions(stock: Stock) -> Array:
    """(age,) T at the start of the next season. The model knows nothing of its 1+ fish: they are 0."""
    survivors = stock.numbers_millions[-1] * np.exp(stock.log_survival[-1])
    numbers = np.concatenate([[0.0], survivors[:-1]])
    numbers[-1] += survivors[-1]
    return numbers


def prefishery_share(stock: Stock) -> Array:
    """(age,) the share of T that is there to be fished: exp(−0.95 M) × λ, its geometric mean of late."""
    availability = np.exp(np.log(stock.availability[-RECENT_YEARS:]).mean(axis=0))
    return np.exp(-SEASON_SHARE[0] * stock.mortality_at_age) * availability


def tonnes_per_million(stock: Stock) -> Array:
    """(age,) the pre-fishery biomass that a million fish of T bring, at the last year's weights."""
    return prefishery_share(stock) * stock.data.weight_g[-1]


def forecast_adults_t(stock: Stock) -> float:
    return float(next_numbers_millions(stock)[ADULTS] @ tonnes_per_million(stock)[ADULTS])


def forecast_from_age_1_t(stock: Stock) -> float:
    """The adults, and the recruits that the last year's 1+ fish become."""
    return float(next_numbers_millions(stock) @ tonnes_per_million(stock))


def thirds(years: int) -> Array:
    """(3, year) weights that average the lowest, middle and highest third of a sorted series.

    A year that straddles a boundary counts towards both thirds, so the three hold equal weight.
    """
    edges = np.arange(4)[:, None] * years / 3
    return np.diff(np.clip(edges - np.arange(years), 0.0, 1.0), axis=0) * 3 / years


def recruitment_levels_millions(stock: Stock) -> Array:
    """(3,) poor, average and good recruitment: the mean of each third of T at age 2+."""
    return thirds(len(stock.data.years)) @ np.sort(stock.recruits_millions)


def forecasts_by_recruitment_t(stock: Stock) -> Array:
    """(3,) the adults with poor, average and good recruitment."""
    return forecast_adults_t(stock) + recruitment_levels_millions(stock) * tonnes_per_million(stock)[RECRUITS]
