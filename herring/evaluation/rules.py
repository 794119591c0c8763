"""The quota that each kind of rule sets from a biomass."""

from typing import NamedTuple

from herring.advice.harvest import harvest_t
from herring.config.rules import HarvestRule


class References(NamedTuple):
    """What managers hold fixed for a region, at today's values."""

    cutoff_t: float
    harvest_rate: float
    unfished_biomass_t: float


def quota_t(rule: HarvestRule, biomass_t: float, references: References) -> float:
    own = rule.for_stock(rule.kind, references.cutoff_t, references.harvest_rate)
    return harvest_t(own, biomass_t, references.unfished_biomass_t)
