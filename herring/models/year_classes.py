"""Warn of year classes that the age samples hardly show, or that are of an implausible size.

A year class is named by the year in which it is aged 1+.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from herring.config.model import Model
from herring.models.cautions import Remarked
from herring.models.reconstruction import Reconstruction
from herring.states import Kind, Severity
from herring.stock.data import AGES, RECRUITS, Array, RegionData
from herring.stock.samples import fitted_samples
from herring.text import ENGLISH

SPREADS = 3.0
"""A year class is far above the others if its log is this many robust standard deviations over the median."""
LEAST_FACTOR, SURE_FACTOR = 10.0, 100.0
"""The bounds on the limit that SPREADS sets, as multiples of the median class. Real ones reach 15 to 50."""
SD_PER_MEDIAN_DEVIATION = 1.4826
FEWEST_FISH = 30
"""A year with fewer fish aged from winter and seine samples says little of the young."""
YEARS_BEFORE_GILLNETS = 3
"""The years before a year class shows in gillnet samples, as gillnets take few fish under age 4+."""

_CHECK = "Such an estimate can distort the forecast, so check the ages, index and catch from then on."


class YearClass(Kind):
    """The warnings on a fit's year classes."""

    HELD = (
        "year_classes_held",
        Severity.WARNING,
        "{region}: no ages are fitted after {last_aged}, so the 1+ fish of {years:ranges} are not estimated "
        "but held at the geometric mean of the other year classes. The forecast is wrong if they were strong "
        "or weak. Add later age samples if there are any.",
    )
    UNSEEN = (
        "year_classes_unseen",
        Severity.WARNING,
        "{region}: no ages are fitted after {last_aged}, so the 1+ fish of {years:ranges} were never "
        "sampled. Their numbers rest on the spawn index alone, and the forecast may be far off. Add later "
        "age samples if there are any.",
    )
    BARELY_SEEN = (
        "year_classes_barely_seen",
        Severity.WARNING,
        "{region}: the ages fitted in {years:ranges} are few or from gillnets alone, so the young fish are "
        "barely seen and their part of the forecast may be far off. Add winter or seine samples if there are "
        "any.",
    )
    FAR_ABOVE = (
        "year_class_outlying",
        Severity.WARNING,
        "{region}: the 1+ fish of {years:ranges} are far above the other year classes, at up to {size:g} "
        "times their median. " + _CHECK,
    )
    FAR_BELOW = (
        "year_class_near_zero",
        Severity.WARNING,
        "{region}: the 1+ fish of {years:ranges} are far below the other year classes, at as little as "
        "{size:g} times their median. " + _CHECK,
    )


_OUTLYING = (
    "the 1+ fish of {years:ranges} are far {side} the other year classes, at {sizes} times their median "
    "(check the ages, index and catch from then on)"
)
REMARKS = {
    YearClass.HELD: "no ages are fitted after {last_aged}, so the 1+ fish of {years:ranges} are not "
    "estimated but held at the geometric mean of the other year classes",
    YearClass.UNSEEN: "no ages are fitted after {last_aged}, so the 1+ fish of {years:ranges} were never "
    "sampled",
    YearClass.BARELY_SEEN: "the ages fitted in {years:ranges} are few or from gillnets alone, so the young "
    "fish are barely seen and may be far off",
    YearClass.FAR_ABOVE: _OUTLYING,
    YearClass.FAR_BELOW: _OUTLYING,
}
"""The same cautions as a fit's status gives them."""


def sampled_recruits(data: RegionData, model: Model) -> Array:
    """Mark each year whose recruits (age 2+) are of a year class that a fitted age sample could hold."""
    aged = data.years[fitted_samples(data, model).any(axis=0)]
    age_index = aged - data.years[:, None] + RECRUITS
    # In the plus group a class is mixed with the older ones.
    return np.asarray(((age_index >= 0) & (age_index < AGES - 1)).any(axis=1))


def year_class_cautions(stock: Reconstruction, model: Model) -> Iterator[Remarked]:
    """Report the year classes that were never or barely sampled, and those far from the others in size."""
    data = stock.data

    def caution(kind: YearClass, named: Array, table: str | None = None, **details: Any) -> Remarked:
        year = int(named[0]) if len(named) == 1 else None
        state = kind.state(data.region, table=table, year=year, years=named, **details)
        return Remarked(state, ENGLISH.say(REMARKS[kind], years=named, **details))

    fitted = fitted_samples(data, model)
    last_aged = int(data.years[fitted.any(axis=0)][-1])
    if last_aged < data.last_year:
        kind = YearClass.HELD if stock.held_classes else YearClass.UNSEEN
        yield caution(kind, data.years[data.years > last_aged], "ages", last_aged=last_aged)
    aged = (data.fish_aged.sum(axis=2) * fitted)[:-1].sum(axis=0)
    last_well_aged = data.years[aged >= FEWEST_FISH].max(initial=last_aged - YEARS_BEFORE_GILLNETS)
    if last_well_aged < last_aged:
        yield caution(YearClass.BARELY_SEEN, np.arange(last_well_aged, last_aged) + 1, "ages")

    estimated = slice(len(data.years) - stock.held_classes)
    years, entrants = data.years[estimated], stock.numbers_millions[estimated, 0]
    size = entrants / np.median(entrants)
    spread = SD_PER_MEDIAN_DEVIATION * np.median(np.abs(np.log(size)))
    above = size > np.clip(np.exp(SPREADS * spread), LEAST_FACTOR, SURE_FACTOR)
    # A class born in a closure often comes out near zero, which matters only while it is in the forecast.
    below = (size < 1 / SURE_FACTOR) & (years > data.last_year - AGES)
    for kind, side, outside in ((YearClass.FAR_ABOVE, "above", above), (YearClass.FAR_BELOW, "below", below)):
        if outside.any():
            least, most = (float(f"{end:.2g}") for end in np.sort(size[outside])[[0, -1]])
            sizes = f"{least:g}" if least == most else f"{least:g} to {most:g}"
            yield caution(
                kind, years[outside], side=side, sizes=sizes, size=most if side == "above" else least
            )
