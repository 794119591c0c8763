"""The harvest that a rule gives. The advice, its options and risks, and the closed loop all call this."""

from typing import NamedTuple

from herring.advice.states import Limit
from herring.config.rules import StockRule


class Harvest(NamedTuple):
    """A harvest, and the part of the rule that set it."""

    harvest_t: float
    limited_by: Limit


def harvest(rule: StockRule, biomass_t: float, unfished_t: float | None = None) -> Harvest:
    """Apply a rule to a forecast of biomass, B. A rule in shares also needs the unfished biomass, B₀.

    cutoff        H = min(rate × B, B − Cutoff), as in Schweigert (2004, section 4.3)
    escapement    H = min(rate × B, B − share × B₀)
    hockey_stick  H = rate × B × min(1, (B / B₀ − share) / (upper_share − share))

    No harvest is below zero, and any cap applies last.
    """
    closed_t = closed_below_t(rule, unfished_t)
    if biomass_t <= closed_t:
        return Harvest(0.0, Limit.CLOSED)
    full_t = rule.rate * biomass_t
    if rule.kind == "hockey_stick":
        assert rule.upper_share is not None and unfished_t is not None
        reached = (biomass_t - closed_t) / (rule.upper_share * unfished_t - closed_t)
        reduced = Harvest(full_t * reached, Limit.RAMP)
    else:
        reduced = Harvest(biomass_t - closed_t, Limit.CUTOFF if rule.kind == "cutoff" else Limit.ESCAPEMENT)
    capped = [] if rule.cap_t is None else [Harvest(rule.cap_t, Limit.CAP)]
    return min([Harvest(full_t, Limit.RATE), reduced, *capped], key=lambda each: each.harvest_t)


def harvest_t(rule: StockRule, biomass_t: float, unfished_t: float | None = None) -> float:
    """Return only the tonnes of `harvest`."""
    return harvest(rule, biomass_t, unfished_t).harvest_t


def closed_below_t(rule: StockRule, unfished_t: float | None) -> float:
    """Return the biomass at or below which a rule closes the fishery."""
    if rule.kind == "no_fishing":
        return float("inf")
    if rule.share is not None and unfished_t is not None:
        return rule.share * unfished_t
    if rule.kind == "cutoff" and rule.cutoff_t is not None:
        return rule.cutoff_t
    raise ValueError(f"the rule {rule.name} lacks the stock's Cutoff or its unfished biomass")
