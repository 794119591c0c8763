"""Word the cautions on a fit that has an estimate at a limit, or that is otherwise in doubt."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from herring.states import Kind, Part, Severity, State


class Remarked(NamedTuple):
    """A caution as a full warning, and as the short phrase that a fit's status carries."""

    state: State
    remark: str


class Caution(Kind):
    """The warnings on how a fit was reached."""

    UNSETTLED = (
        "unsettled",
        Severity.WARNING,
        "The weights that {region}'s fit gives to the age samples (Francis's method) had not settled, so "
        "more rounds could change its biomass. Compare it with a fit that does not reweight the samples.",
    )
    NOT_POSITIVE_DEFINITE = (
        "not_positive_definite",
        Severity.WARNING,
        "The data do not determine every parameter of {region}'s fit (its Hessian is not positive definite). "
        "Another biomass may fit as well, and the intervals cannot be trusted. Look for gaps in the data.",
    )
    AT_LIMIT = (
        "at_limit",
        Severity.WARNING,
        "{region}'s fit needs {limits:and}. An estimate at such a limit means that the model cannot match "
        "the data, so its biomass may be wrong. Check the data, and compare the fit with another model's.",
    )
    UNSCALED = (
        "unscaled",
        Severity.WARNING,
        "{region} has no catch and no dive survey, so nothing sets the stock's size. Its biomass rests on "
        "the assumption that surveys see all the spawn. Check the catch table and the first dive year.",
    )


class AtLimit(Part):
    """The phrases that name an estimate which has run to a limit."""

    FISHING = (
        "limit_fishing",
        Severity.FINE,
        "an implausibly high {fishery:term} fishing mortality in {years:ranges}",
    )
    MATURING = "limit_maturing", Severity.FINE, "an implausible age of joining the spawners in {years:ranges}"
    LOW = "limit_low", Severity.FINE, "a value near zero for its {parameter:term}"
    HIGH = "limit_high", Severity.FINE, "an extreme value for its {parameter:term}"


REMARKS = {
    Caution.UNSETTLED: "the Francis weights had not settled",
    Caution.NOT_POSITIVE_DEFINITE: "the Hessian is not positive definite",
    Caution.AT_LIMIT: "at a limit: {limits}",
    Caution.UNSCALED: "with no catch and no dive survey nothing sets the stock's size, so q rests on its "
    "prior of 1",
}
YEARLY_LIMIT = re.compile(r"(?:(\w+) F|availability inflection) in (\d+)")


def remarked(kind: Caution, region: str, at_limit: Sequence[str]) -> Remarked:
    """Word one caution. `at_limit` holds the names under which a fit stores its estimates at a limit."""
    return Remarked(
        kind.state(region, limits=_limits(at_limit)), REMARKS[kind].format(limits=", ".join(at_limit))
    )


def _limits(names: Sequence[str]) -> list[State]:
    """Put the stored names into words, with all the years of one estimate together."""
    parts, yearly = [], dict[str | None, list[int]]()
    for name in names:
        if match := YEARLY_LIMIT.fullmatch(name):
            yearly.setdefault(match[1], []).append(int(match[2]))
        else:
            kind = AtLimit.LOW if name.endswith(" near zero") else AtLimit.HIGH
            parts.append(kind.state(parameter=name.removesuffix(" near zero").removesuffix(" very large")))
    for fishery, years in yearly.items():
        parts.append((AtLimit.FISHING if fishery else AtLimit.MATURING).state(fishery=fishery, years=years))
    return parts
