"""Finds the estimates that lie outside what is biologically sensible.

No parameter has a hard bound, as each is on a scale where every value is legal. One that has run off towards
zero or infinity, held only by its weak prior, is named here.
"""

import numpy as np

from herring.models.population.dynamics import Stock
from herring.models.population.inputs import INFLECTION, LOG_OMEGA, LOG_Q, LOG_SLOPE, LOG_TAU
from herring.stock.data import FISHERIES

SENSIBLE = {
    "q": (LOG_Q, 0.05, 20.0),
    "availability slope": (LOG_SLOPE, 0.1, 20.0),
    "selectivity slope": (LOG_TAU, 0.1, 100.0),
    "selectivity exponent": (LOG_OMEGA, 0.05, 20.0),
}
SENSIBLE_M = (0.01, 2.0)
SENSIBLE_INFLECTION = (-1.0, 7.0)
HIGHEST_F = 5.0
"""At this F over 99% of the fully selected fish are caught."""


def at_limit(stock: Stock) -> tuple[str, ...]:
    """Name each of a stock's estimates that is outside its sensible range."""
    mortality = stock.mortality.mean(axis=1)
    ranges = [("M", extreme, *SENSIBLE_M) for extreme in sorted({mortality.min(), mortality.max()})]
    ranges += [(name, np.exp(stock.local[0, at]), low, high) for name, (at, low, high) in SENSIBLE.items()]
    found = [
        f"{name} {'near zero' if value < low else 'very large'}"
        for name, value, low, high in ranges
        if not low <= value <= high
    ]
    years, inflection = stock.data.years, stock.local[:, INFLECTION]
    outside = (inflection < SENSIBLE_INFLECTION[0]) | (inflection > SENSIBLE_INFLECTION[1])
    found += [f"availability inflection in {year}" for year in years[outside]]
    for fishery, year in zip(*np.nonzero(stock.fishing_mortality[:, :, -1] > HIGHEST_F), strict=True):
        found.append(f"{FISHERIES[fishery]} F in {years[year]}")
    return tuple(dict.fromkeys(found))
