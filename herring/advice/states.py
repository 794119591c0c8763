"""The levels of recruitment, and what a harvest rests on."""

from herring.config.plan import BASE, called
from herring.states import Kind, Severity

LEVELS = POOR, AVERAGE, GOOD = "poor", "average", "good"


def source_note(scenario: str) -> list[str]:
    """What a reader is told of the scenario that sets the advice: nothing, if it is the usual one."""
    told = f"The scenario {called(scenario)} sets the advice, in place of the base model."
    return [] if scenario == BASE else [told]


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


class Limit(Kind):
    """The part of the rule that sets the harvest."""

    RATE = "rate", Severity.FINE, "{rate} of the forecast"
    CUTOFF = "cutoff", Severity.NOTE, "held to the forecast less the Cutoff"
    CLOSED = "closed", Severity.NOTE, "not above the Cutoff"


class NoAdvice(Kind):
    NOT_CONVERGED = "not_converged", Severity.GRAVE, "the fit did not converge ({why})"
    NO_CUTOFF = "no_cutoff", Severity.GRAVE, "no Cutoff is set for this region"
    NO_INDEX = "no_index", Severity.GRAVE, "there is no spawn index for {year}{latest}"


class Doubt(Kind):
    NO_ADVICE = "no_advice", Severity.GRAVE, "There is no advice for {region}, as {why}."
    CALIBRATION = (
        "calibration",
        Severity.WARNING,
        "{region}'s recruitment depends on how the trawl survey is calibrated. It is {outcomes}.",
    )
    OPENS_OR_CLOSES = (
        "opens_or_closes",
        Severity.WARNING,
        "Whether {region}'s fishery opens depends on the model. It is {state} under the {name} fit, but "
        "{other} {where}.",
    )
