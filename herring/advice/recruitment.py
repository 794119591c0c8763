"""Poor, average and good recruitment, and the choice among them (Schweigert 2005, section 4)."""

from typing import NamedTuple

import numpy as np

from herring.advice.states import AVERAGE, GOOD, POOR, Basis
from herring.stock.data import Array


class Choice(NamedTuple):
    """A level of recruitment, and what chose it."""

    level: str
    basis: Basis


def breakpoints(recruits: Array) -> Array:
    """Return the two numbers that part poor, average and good, with a third of the years in each."""
    return np.quantile(recruits, [1 / 3, 2 / 3])


def category(number: float, limits: Array, sampled: bool = True) -> str:
    """Return the level of a number of recruits. A number that is on a breakpoint is average.

    A year class that was never `sampled` is never good, as its size is only the model's guess.
    """
    if number < limits[0]:
        return POOR
    return GOOD if number > limits[1] and sampled else AVERAGE


def choose(
    current_biomass_t: float,
    cutoff_t: float,
    recruits: Array,
    trawl_level: str | None = None,
    override: str | None = None,
    sampled: bool = True,
) -> Choice:
    """Return the level to assume next season.

    `recruits` is (year,) up to the season of `current_biomass_t`. `sampled` says whether the year classes of
    its last two years were both sampled.
    """
    if override is not None:
        return Choice(override, Basis.OVERRIDE)
    if trawl_level is not None:
        return Choice(trawl_level, Basis.TRAWL)
    if current_biomass_t < cutoff_t:
        return Choice(POOR, Basis.BELOW_CUTOFF)
    limits = breakpoints(recruits)
    if current_biomass_t > cutoff_t and all(
        category(number, limits, sampled) == GOOD for number in recruits[-2:]
    ):
        return Choice(GOOD, Basis.TWO_GOOD)
    return Choice(AVERAGE, Basis.OTHERWISE)
