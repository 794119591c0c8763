"""Settings that do not suit a stock's data."""

import numpy as np

from herring.config.model import USUAL_DIVE_YEAR, Unstated
from herring.states import Kind, Severity, State
from herring.stock.data import RegionData
from herring.text import year_ranges

USUAL_CUTOFF_SHARE = 1 / 3
"""Of the index in a good year. A Cutoff is a quarter of the unfished biomass, and DFO's are 0.2 to 0.6."""
CUTOFF_FACTOR = 5


class Unsuited(Kind):
    CUTOFF = (
        "suspect_cutoff",
        Severity.GRAVE,
        "{region}'s Cutoff for {year} is {cutoff_t:,.10g} t, but its index table reaches {good_t:,.0f} t "
        "in good years, and a Cutoff is usually about a third of that. {guess}",
    )
    DIVE_YEAR = (
        "dive_year_outside_data",
        Severity.WARNING,
        "`dive_from_year` is {year}, outside the years of {region}'s index table ({span}), so {effect}.",
    )


def good_year_t(index_t: np.ndarray) -> float:
    """The index that one survey in ten exceeds: a measure of the stock that outlasts a collapse."""
    return float(np.nanquantile(index_t, 0.9, method="lower"))


def check_cutoff(data: RegionData, cutoff_t: float | None, dive_q: float = 1.0) -> list[State]:
    """A warning if the Cutoff and the index seem to differ in unit. A Cutoff of zero has none.

    A Cutoff may be on the scale of the index, as DFO's are, or of the biomass, which is the index ÷ `dive_q`.
    """
    if not cutoff_t or np.isnan(data.spawn_index_t).all():
        return []
    good_t = good_year_t(data.spawn_index_t)
    ratio = cutoff_t / (USUAL_CUTOFF_SHARE * good_t)
    if any(1 / CUTOFF_FACTOR <= ratio * q <= CUTOFF_FACTOR for q in (1.0, dive_q)):
        return []
    if ratio < 1 / 200:
        guess = "Is the Cutoff in thousands of tonnes (kt), or the index in kilograms? Both must be tonnes."
    elif ratio > 200:
        guess = "Is the Cutoff in kilograms (kg), or the index in thousands of tonnes? Both must be tonnes."
    else:
        guess = f"Has the Cutoff a digit too {'many' if ratio > 1 else 'few'}?"
    details = {"cutoff_t": cutoff_t, "good_t": good_t, "guess": guess}
    return [Unsuited.CUTOFF.state(data.region, table="index", year=data.last_year + 1, row=None, **details)]


def check_dive_year(data: RegionData, dive_from_year: int) -> list[State]:
    """A warning if a chosen year, `Model.dive_from_year`, leaves the index with only one kind of survey."""
    surveyed = data.years[~np.isnan(data.spawn_index_t)]
    if not len(surveyed) or dive_from_year == data.first_dive_year:
        return []
    # A series that starts after the coast's usual year is rightly all dive surveys.
    if dive_from_year < min(data.years[0], USUAL_DIVE_YEAR):
        effect = "every survey counts as a dive survey, whose q is not estimated"
    elif dive_from_year > surveyed[-1] and not isinstance(dive_from_year, Unstated):
        effect = "no survey counts as a dive survey, and none fixes the scale of the biomass"
    else:
        return []
    span = year_ranges(range(surveyed[0], surveyed[-1] + 1))
    return [
        Unsuited.DIVE_YEAR.state(data.region, table="index", year=dive_from_year, span=span, effect=effect)
    ]
