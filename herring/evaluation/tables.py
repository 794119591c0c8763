"""The tables of the closed-loop test. Only `make evaluate` writes them."""

from enum import StrEnum

from herring.states import Kind, Severity
from herring.tables import REGION, YEAR, Fields, Table, flag, integer, number, text

STEP, BLOCK_STEP = "measure", "simulate"
QUANTILES = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}
SAMPLED_REPLICATES = 3


class Knowledge(StrEnum):
    ASSESSED = "assessed"
    PERFECT = "perfect"


class Coverage(Kind):
    """Whether a region's rules were tested and, if not, why."""

    EVALUATED = "evaluated", Severity.FINE, "{region} was evaluated."
    NOT_CHOSEN = "not_chosen", Severity.NOTE, "{region} was not evaluated, as `evaluation.regions` omits it."
    NO_CUTOFF = (
        "no_cutoff",
        Severity.WARNING,
        "{region} was not evaluated, as it has no Cutoff in `advice.cutoffs_t` and so gets no advice.",
    )
    FIT_FAILED = (
        "fit_failed",
        Severity.WARNING,
        "{region} was not evaluated, as its {fit} fit did not converge.",
    )
    NO_LIMIT = (
        "no_limit",
        Severity.WARNING,
        "{region} was not evaluated, as its {fit} fit lacks the unfished biomass or the covariance from "
        "which true stocks are drawn.",
    )
    IMPLAUSIBLE = (
        "implausible",
        Severity.WARNING,
        "{region}'s evaluation may be far wrong, as its {fit} fit has an implausible M.",
    )

    @property
    def evaluated(self) -> bool:
        return self in (Coverage.EVALUATED, Coverage.IMPLAUSIBLE)


CASE = REGION | text(operating_model="How the true M goes on", rule="Its name in `evaluation.rules`")
KNOWLEDGE = text(knowledge="`assessed` if the rule is given the forecast; `perfect` if the true biomass")
TRAJECTORY = {
    **CASE,
    **KNOWLEDGE,
    **integer(replicate="Counted from 0. Every rule meets the same random draws in a replicate"),
    **YEAR,
    **number(
        spawning_biomass_t="The true spawning biomass, after the fishery",
        prefishery_biomass_t="The true biomass before the fishery",
        forecast_t="The biomass that the rule was given; null if it needs none",
        quota_t="What the rule allowed",
        catch_t="What was taken, which is less than the quota where `largest_f` binds",
        limit_t="0.3 of this replicate's true unfished biomass",
    ),
    **flag(fit_failed="Whether the assessment behind this year's quota failed, so that the fallback set it"),
}
EVALUATION_YEARS = Table(
    "evaluation_years",
    BLOCK_STEP,
    "A row for each simulated year, in a file for each region, operating model and block of replicates.",
    TRAJECTORY,
    folder="evaluation",
)

MEASURES = {
    "p_above_limit": "The share of replicate-years with true spawning biomass at or above the limit",
    "mean_catch_t": "The mean yearly catch",
    "catch_variability": "Σ abs(change in catch between simulated years) / Σ catch, each summed over all "
    "replicates; null if nothing is caught",
    "share_closed": "The share of replicate-years with no catch",
}
PERFECT, COST = "perfect_", "error_cost_"
COSTED = ("p_above_limit", "mean_catch_t")


def _with_errors(meanings: dict[str, str]) -> Fields:
    error = "Its Monte Carlo standard error, from the spread among replicates"
    return number(**{k: v for name, own in meanings.items() for k, v in ((name, own), (f"{name}_se", error))})


EVALUATION = Table(
    "evaluation",
    STEP,
    "A row for each region, operating model and rule, with the quota set from a yearly assessment.",
    CASE | integer(replicates="The simulated futures"),
    _with_errors(MEASURES),
    flag(
        meets_conservation="Whether `p_above_limit` is at least `evaluation.lowest_p_above_limit`",
        conservation_in_doubt="Whether it lies within two standard errors of that objective",
        meets_variability="Whether `catch_variability` is under `evaluation.highest_catch_variability`",
    ),
    integer(fits="The years whose quota needed an assessment", failed_fits="Those in which it failed"),
    _with_errors({PERFECT + name: f"`{name}` when the rule is given the true biomass" for name in MEASURES}),
    _with_errors({COST + name: f"`{PERFECT}{name}` less `{name}`, under the same draws" for name in COSTED}),
)
EVALUATION_QUANTILES = Table(
    "evaluation_quantiles",
    STEP,
    "A row for each region, operating model, rule, knowledge and year, with quantiles among the replicates.",
    CASE | KNOWLEDGE | YEAR,
    *(
        number(
            **{pattern.format(name): f"The {share:.0%} quantile of {of}" for name, share in QUANTILES.items()}
        )
        for pattern, of in (("biomass_{}_t", "true spawning biomass"), ("catch_{}_t", "the catch"))
    ),
    number(limit_t="The median of the replicates' limits", p_above_limit="The share at or above their own"),
)
EVALUATION_SAMPLES = Table(
    "evaluation_samples",
    STEP,
    f"Every simulated year of the first {SAMPLED_REPLICATES} replicates.",
    TRAJECTORY,
)
EVALUATION_REGIONS = Table(
    "evaluation_regions",
    STEP,
    "A row for each region of the run, which says whether it was evaluated.",
    REGION | flag(evaluated="Whether the other tables have rows for it"),
    text(
        kind=f"One of {', '.join(Coverage)}",
        text="The same as a sentence",
        balanced_scenario="The scenario from whose fit the true stocks are drawn; null if the config has "
        "no balanced one, and a balanced fit with the settings of `model` stood in",
        advising_scenario="The scenario that is refitted in each simulated year",
    ),
)
RESULTS = (EVALUATION, EVALUATION_QUANTILES, EVALUATION_SAMPLES, EVALUATION_REGIONS)
