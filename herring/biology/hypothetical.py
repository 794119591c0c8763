"""Tanasichuk's (1999) experiment: one population without recruitment, under rival survival rates."""

import numpy as np

from herring.stock.data import Array

AGES_FOLLOWED = np.arange(4, 8)
FIRST_NUMBERS = np.array([10_000.0, 5_000.0, 2_500.0, 1_250.0])


def hypothetical_population(survival: Array) -> Array:
    """(year,) fish of ages 4 to 7 in years 1 to 4, from (age,) survival over those ages.

    Fish leave the count on reaching age 8. The report does not say so, but only this gives its ratios.
    """
    numbers, totals = FIRST_NUMBERS, []
    for _ in AGES_FOLLOWED:
        totals.append(numbers.sum())
        numbers = np.append(0.0, (numbers * survival)[:-1])
    return np.array(totals)


def ratio_to_others(fish: Array, *others: Array) -> Array:
    """A trajectory over the mean of the others."""
    return fish / np.mean(others, axis=0)
