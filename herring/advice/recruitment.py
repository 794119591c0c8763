"""Poor, average and good recruitment, and the choice among them (Schweigert 2005, section 4)."""

from typing import NamedTuple

import numpy as np

from herring.states import Kind, Severity
from herring.stock.data import Array

LEVELS = POOR, AVERAGE, GOOD = "poor", "average", "good"


class Rule(Kind):
    """What a stock's forecast rests on. Those that choose a level are in order of precedence."""

    OVERRIDE = "override", Severity.NOTE, "recruitment is set in the config"
    TRAWL = (
        "trawl survey",
        Severity.FINE,
        "recruitment is forecast from the share of 2+ fish trawled in the summer",
    )
    BELOW_CUTOFF = "rule 1", Severity.FINE, "the last pre-fishery biomass was below the Cutoff"
    TWO_GOOD = "rule 2", Severity.FINE, "above the Cutoff, and the last two recruitments were good"
    OTHERWISE = "rule 3", Severity.FINE, "neither rule 1 nor rule 2 applies"
    MINOR = "minor stock"
    MINOR_BY_AGE = "minor stock by age"


RULES = {rule: rule.wording for rule in Rule if rule.wording}
"""Those that need explaining under a table."""


class Choice(NamedTuple):
    level: str
    rule: Rule


def breakpoints(recruits: Array) -> Array:
    """(2,) the numbers that part poor, average and good, with a third of the years in each."""
    return np.quantile(recruits, [1 / 3, 2 / 3])


def category(number: float, limits: Array) -> str:
    """A number that is on a breakpoint is average."""
    if number < limits[0]:
        return POOR
    return GOOD if number > limits[1] else AVERAGE


def choose(
    current_biomass_t: float,
    cutoff_t: float,
    recruits: Array,
    trawl_level: str | None = None,
    override: str | None = None,
) -> Choice:
    """The level to assume next season. `recruits` is (year,) up to the season of `current_biomass_t`."""
    if override is not None:
        return Choice(override, Rule.OVERRIDE)
    if trawl_level is not None:
        return Choice(trawl_level, Rule.TRAWL)
    if current_biomass_t < cutoff_t:
        return Choice(POOR, Rule.BELOW_CUTOFF)
    limits = breakpoints(recruits)
    if current_biomass_t > cutoff_t and all(category(number, limits) == GOOD for number in recruits[-2:]):
        return Choice(GOOD, Rule.TWO_GOOD)
    return Choice(AVERAGE, Rule.OTHERWISE)
