"""What is to be said of a fit's year classes. Each is named by the year in which it is aged 1+."""

from typing import Any

import numpy as np

from herring.config.model import Model
from herring.models.reconstruction import Reconstruction
from herring.states import Kind, Severity, State
from herring.stock.data import AGES, Array
from herring.stock.samples import fitted_samples
from herring.text import year_ranges

SPREADS = 3.0
"""A class is far above the others beyond this many robust standard deviations of their logs."""
LEAST_FACTOR, SURE_FACTOR = 10.0, 100.0
"""Bounds on that limit, as multiples of the median class. Real classes reach 15 to 50 times it."""
SD_PER_MEDIAN_DEVIATION = 1.4826
FEWEST_FISH = 30
"""A year with fewer fish aged from winter and seine samples says little of the young."""
YEARS_BEFORE_GILLNETS = 3
"""Gillnets take few fish under age 4+."""


class YearClass(Kind):
    HELD = (
        "year_classes_held",
        Severity.WARNING,
        "no ages are fitted after {last_aged}, so the 1+ fish of {years} are not estimated but held at the "
        "geometric mean of the other year classes",
    )
    BARELY_SEEN = (
        "year_classes_barely_seen",
        Severity.WARNING,
        "the ages fitted in {years} are few or from gillnets alone, so the young fish are barely seen "
        "and may be far off",
    )
    OUTLYING = (
        "year_class_outlying",
        Severity.WARNING,
        "the 1+ fish of {years} are far {side} the other year classes, at {sizes} times their median "
        "(check the ages, index and catch from then on)",
    )


def year_class_cautions(stock: Reconstruction, model: Model) -> list[State]:
    seen = len(stock.data.years) - stock.held_classes
    years, held = np.split(stock.data.years, [seen])

    def state(kind: YearClass, named: Array, table: str | None = None, **details: Any) -> State:
        year = int(named[0]) if len(named) == 1 else None
        return kind.state(stock.data.region, table=table, year=year, years=year_ranges(named), **details)

    found = [state(YearClass.HELD, held, "ages", last_aged=years[-1])] if len(held) else []
    aged = (stock.data.fish_aged.sum(axis=2) * fitted_samples(stock.data, model))[:-1, :seen].sum(axis=0)
    last_well_aged = years[aged >= FEWEST_FISH].max(initial=years[-1] - YEARS_BEFORE_GILLNETS)
    if last_well_aged < years[-1]:
        found.append(state(YearClass.BARELY_SEEN, years[years > last_well_aged], "ages"))

    size = stock.numbers_millions[:seen, 0] / _median(stock.numbers_millions[:seen, 0])
    spread = SD_PER_MEDIAN_DEVIATION * _median(np.abs(np.log(size)))
    above = size > np.clip(np.exp(SPREADS * spread), LEAST_FACTOR, SURE_FACTOR)
    # A class born in a closure often comes out near zero, which matters only while it is in the forecast.
    below = (size < 1 / SURE_FACTOR) & (years > stock.data.last_year - AGES)
    for side, outside in (("above", above), ("below", below)):
        if outside.any():
            ends = dict.fromkeys(f"{float(f'{end:.2g}'):g}" for end in np.sort(size[outside])[[0, -1]])
            found.append(state(YearClass.OUTLYING, years[outside], side=side, sizes=" to ".join(ends)))
    return found


def _median(values: Array) -> float:
    """numpy's own imports its masked arrays, which would slow every fit job."""
    return float(np.sort(values)[[(len(values) - 1) // 2, len(values) // 2]].mean())
