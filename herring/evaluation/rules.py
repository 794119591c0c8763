"""The quota that each kind of rule sets from a biomass."""

from typing import NamedTuple

from herring.advice.harvest import harvest_t
from herring.config.evaluation import HarvestRule


class References(NamedTuple):
    """What managers hold fixed for a region, at today's values."""

    cutoff_t: float
    harvest_rate: float
    unfished_biomass_t: float


def quota_t(rule: HarvestRule, biomass_t: float, references: References) -> float:
    """The config has checked that a rule has the keys that its kind needs."""
    rate = references.harvest_rate if rule.rate is None else rule.rate
    lower_t, upper_t = (
        (share or 0.0) * references.unfished_biomass_t for share in (rule.share, rule.upper_share)
    )
    match rule.kind:
        case "no_fishing":
            quota = 0.0
        case "cutoff":
            quota = harvest_t(biomass_t, references.cutoff_t, rate)
        case "escapement":
            quota = harvest_t(biomass_t, lower_t, rate)
        case "hockey_stick":
            quota = rate * min(max((biomass_t - lower_t) / (upper_t - lower_t), 0.0), 1.0) * biomass_t
    return quota if rule.cap_t is None else min(quota, rule.cap_t)
