"""The levels of recruitment, what a harvest rests on, and the warnings on it."""

from herring.config.plan import BASE, called
from herring.states import Kind, Part, Severity

LEVELS = POOR, AVERAGE, GOOD = "poor", "average", "good"
LIMIT_SHARE = 0.3
"""DFO's limit reference point, as a share of unfished spawning biomass."""
ROUGH_CV = 0.5
"""An unfished biomass is poorly known if its cv, the standard deviation of its log, is above this."""


def source_note(scenario: str) -> list[str]:
    """Return the sentence that names the scenario that sets the advice, or none if it is the base."""
    told = f"The scenario {called(scenario)} sets the advice, in place of the base model."
    return [] if scenario == BASE else [told]


class Basis(Kind):
    """What a stock's forecast rests on. The ways of choosing recruitment are in order of precedence."""

    OVERRIDE = "override", Severity.NOTE, "recruitment is set in the config"
    TRAWL = (
        "trawl survey",
        Severity.FINE,
        "recruitment is forecast from the share of 2+ fish trawled in the summer",
    )
    BELOW_CUTOFF = "rule 1", Severity.FINE, "the last pre-fishery biomass was below the Cutoff"
    TWO_GOOD = "rule 2", Severity.FINE, "above the Cutoff, and the last two recruitments were good"
    OTHERWISE = "rule 3", Severity.FINE, "neither rule 1 nor rule 2 applies"
    MODEL = "model forecast"
    MINOR = "minor stock"
    MINOR_BY_AGE = "minor stock by age"


BASES = {basis: basis.wording for basis in Basis if basis.wording}
"""The meaning of each basis that needs explaining under a table."""


class Limit(Kind):
    """The part of the rule that sets the harvest."""

    RATE = "rate", Severity.FINE, "{rate} of the forecast"
    CUTOFF = "cutoff", Severity.NOTE, "held to the forecast less the Cutoff"
    ESCAPEMENT = "escapement", Severity.NOTE, "held to the forecast less the escapement"
    RAMP = "ramp", Severity.NOTE, "on the ramp, below the full rate of {rate}"
    CAP = "cap", Severity.NOTE, "held to the cap"
    CLOSED = "closed", Severity.NOTE, "closed"


class NoAdvice(Kind):
    """Why a stock has no advice, as the advice table says it."""

    NOT_CONVERGED = "not_converged", Severity.NOTE, "the fit did not converge ({why})"
    NO_CUTOFF = "no_cutoff", Severity.NOTE, "no Cutoff is set for this region"
    NO_RULE = "no_rule", Severity.NOTE, "no harvest rule is chosen for this region"
    NO_UNFISHED = "no_unfished_biomass", Severity.NOTE, "the balanced model gives no unfished biomass"
    NO_INDEX = "no_index", Severity.NOTE, "there is no spawn index for {year}{latest}"


class AdviceWarning(Kind):
    """The warnings on how a harvest was arrived at."""

    NO_INDEX = (
        "no_advice",
        Severity.WARNING,
        "There is no advice for {region}, as there is no spawn index for {year}. A minor stock's harvest "
        "rests on the last season's survey alone, so add that survey if there was one.",
    )
    NO_UNFISHED = (
        "no_unfished_biomass",
        Severity.GRAVE,
        "There is no advice for {region}, as its rule needs an unfished biomass and the balanced model gives "
        "none. Check the stock's data, or choose a rule that needs none.",
    )
    MIXTURE = (
        "mixed_models",
        Severity.WARNING,
        "{region}'s harvest mixes two models: the forecast is the age-structured model's, and the unfished "
        "biomass and limit are the balanced model's. Their scales can differ, so the harvest may be too high "
        "or too low. Let a balanced fit set the advice, with `advice.scenario`.",
    )
    ROUGH_UNFISHED = (
        "rough_unfished_biomass",
        Severity.WARNING,
        "{region}'s unfished biomass of {unfished_t:t} is poorly known, with a cv of {cv:.2f}. Its rule is "
        "in shares of that biomass, so the harvest may be too high or too low. Consider a lower rate.",
    )
    PERIOD_OUTSIDE = (
        "upper_reference_outside_data",
        Severity.WARNING,
        "{region}'s upper stock reference is set from {period:ranges}, but its data cover only "
        "{years:ranges}. The harvest is not affected, but the stock has no upper reference and no healthy "
        "zone. Choose a period within the data, in `advice.upper_reference`.",
    )
    RETIRED_RULE = (
        "retired_rule",
        Severity.WARNING,
        "DFO has replaced the Cutoff rule since 2018, but that rule sets the harvest here for "
        "{regions:and:stock}, on data to {last_year}. It usually allows far more than DFO's present rules. "
        "For those, use `config/today.yaml` or start a folder with `herring init --data`.",
    )
    IDLE_OVERRIDE = (
        "idle_override",
        Severity.WARNING,
        "The {level:term} recruitment that was set for {region} has no effect on the harvest, as its rule "
        "uses the balanced model's own forecast of recruits. Remove that setting.",
    )
    CALIBRATION = (
        "calibration",
        Severity.WARNING,
        "{region}'s recruitment depends on how the trawl survey is calibrated. It is {level:term} with "
        "{calibration:quoted}, which is in use, for a harvest of {harvest_t:about_t}; and {other_level:term} "
        "with {other:quoted}, which would give a harvest of {other_t:about_t}. Choose between them with "
        "`advice.trawl.calibration`.",
    )
    OPENS_OR_CLOSES = (
        "opens_or_closes",
        Severity.WARNING,
        "Whether {region}'s fishery opens depends on the model. {advised} {others:sentences} Judge which fit "
        "to believe before using this advice.",
    )


class OtherFits(Part):
    """The sentences of the warning that a fishery's opening depends on the model."""

    OPEN = "open", Severity.FINE, "It is open ({harvest_t:about_t}) under the {name:scenario} fit."
    CLOSED = "closed", Severity.FINE, "It is closed under the {name:scenario} fit."
    PAIRS_CLOSE = (
        "pairs_close",
        Severity.FINE,
        "It is closed at {count} of the {fitted} usable pairs of weights in the base model.",
    )
    PAIRS_OPEN = (
        "pairs_open",
        Severity.FINE,
        "It is open at {count} of the {fitted} usable pairs of weights in the base model.",
    )
    CAUTIONED = "cautioned", Severity.FINE, "Of those fits, {count} {count:has|have} a caution."
    SCENARIOS_CLOSE = "scenarios_close", Severity.FINE, "It is closed under {names:and:quoted}."
    SCENARIOS_OPEN = "scenarios_open", Severity.FINE, "It is open under {names:and:quoted}."
