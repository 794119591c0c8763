"""The tables of the closed-loop test of harvest rules. Only the target `evaluate` writes them."""

from enum import StrEnum

from herring.states import Kind, Severity
from herring.tables import REGION, YEAR, Fields, Table, flag, integer, number, text

STEP, BLOCK_STEP = "measure", "simulate"
QUANTILES = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}
ENVELOPE = {"index_lower_t": 0.025, "index_median_t": 0.5, "index_upper_t": 0.975}
"""The quantiles of a future survey that are stored. A survey outside the outer two is exceptional."""
SAMPLED_REPLICATES = 3


class Knowledge(StrEnum):
    """Whether a rule is given an assessment's estimates, or the simulated stock's true values."""

    ASSESSED = "assessed"
    PERFECT = "perfect"


class Coverage(Kind):
    """Whether a region's rules were tested and, if not, why."""

    EVALUATED = "evaluated", Severity.FINE, "{region} was evaluated."
    NOT_CHOSEN = "not_chosen", Severity.NOTE, "{region} was not evaluated, as `evaluation.regions` omits it."
    NO_CUTOFF = (
        "no_cutoff",
        Severity.WARNING,
        "{region} was not evaluated, as it has no Cutoff and so gets no advice from the Cutoff rule. To test "
        "it, give it a Cutoff in `advice.cutoffs_t` or another rule in `advice.rule`.",
    )
    NO_RULE = (
        "no_rule",
        Severity.NOTE,
        "{region} was not evaluated, as `advice.rule` gives it no rule and so it gets no advice.",
    )
    FIT_FAILED = (
        "fit_failed",
        Severity.WARNING,
        "{region} was not evaluated, as its {fit:scenario} fit did not converge. Its harvest rule is "
        "therefore untested. Check that fit's data and settings.",
    )
    NO_LIMIT = (
        "no_limit",
        Severity.WARNING,
        "{region} was not evaluated, as its {fit:scenario} fit lacks the unfished biomass or the covariance "
        "from which simulated stocks are drawn. Its harvest rule is therefore untested. Check that fit's "
        "data and settings.",
    )
    IMPLAUSIBLE = (
        "implausible",
        Severity.WARNING,
        "{region}'s {fit:scenario} fit has an implausibly low natural mortality, so the test of its harvest "
        "rules may be far wrong. Do not rely on the test until that fit has been checked.",
    )

    @property
    def evaluated(self) -> bool:
        """Whether the region has results."""
        return self in (Coverage.EVALUATED, Coverage.IMPLAUSIBLE)


RULE = text(rule="Its name in `advice.rules` or `evaluation.rules`")
CHOSEN = flag(chosen="Whether this rule sets the stock's advice")
CASE = REGION | text(operating_model="How the true M goes on") | RULE
KNOWLEDGE = text(
    knowledge="`assessed` if the rule is given the assessment's estimates; `perfect` if the true values"
)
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
    **flag(fit_failed="Whether the assessment behind this year's quota failed, so that the last quota stood"),
    **number(
        unfished_biomass_t="The unfished biomass that the rule was given; null if it needs none",
        no_fishing_biomass_t="The true spawning biomass in the same future with no fishing in any year",
        expected_index_t="The median of that year's survey, given the true spawning biomass",
        index_cv="The sd of the log of that survey about its median",
    ),
}
EVALUATION_YEARS = Table(
    "evaluation_years",
    BLOCK_STEP,
    "A row for each simulated year, in a file for each region, operating model and block of replicates. "
    "Each rate of `evaluation.tune` has files of its own.",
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


FITS = integer(
    fits="The quotas that needed a simulated assessment. The first year's come from the real fit",
    failed_fits="Those whose assessment failed",
)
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
    FITS,
    _with_errors({PERFECT + name: f"`{name}` when the rule is given the true values" for name in MEASURES}),
    _with_errors({COST + name: f"`{PERFECT}{name}` less `{name}`, under the same draws" for name in COSTED}),
    CHOSEN,
    number(first_quota_t="The quota of the first simulated year, which is the rule's real harvest"),
    _with_errors(
        {
            "p_above_upper_reference": "The share of replicate-years with true spawning biomass at or above "
            "that replicate's upper reference; null if the stock has none",
            "no_fishing_p_above_limit": "`p_above_limit` in the same futures with no fishing",
            "added_risk": "The share of years below the limit, less that share with no fishing",
        }
    ),
    flag(
        meets_upper_reference="Whether `p_above_upper_reference` is at least "
        "`evaluation.lowest_p_above_upper_reference`"
    ),
    number(
        no_fishing_depletion="The median among replicates of the last year's spawning biomass with no "
        "fishing, as a share of unfished biomass"
    ),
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
        arguments="The sentence's wording and raw values, as JSON",
    ),
    number(
        depletion_at_recent_weights="The share of unfished biomass at which the balanced fit's stock settles "
        "with no fishing and no chance events, at the last ten years' weights",
        depletion_at_recent_weights_and_m="The same, with the last ten years' M as well",
    ),
)
EVALUATION_ENVELOPE = Table(
    "evaluation_envelope",
    STEP,
    "A row for each region, rule and future year, with the 95% range of that year's spawn index over all "
    "operating models. The survey's own error is included.",
    REGION | RULE | YEAR,
    number(**{name: f"The {share:.1%} quantile of the spawn index" for name, share in ENVELOPE.items()}),
    CHOSEN,
)
RULE_TUNING = Table(
    "rule_tuning",
    STEP,
    "A row for each region and rate of `evaluation.tune`. It has no rows without that setting.",
    REGION | RULE | number(rate="The rule's largest harvest rate"),
    text(operating_model="The worst operating model, which is the one with the lowest `p_above_limit`"),
    _with_errors(
        {
            "p_above_limit": f"{MEASURES['p_above_limit']}, in the worst operating model",
            "mean_catch_t": "The mean yearly catch, over all operating models",
            "no_fishing_p_above_limit": "The lowest `p_above_limit` of any operating model with no fishing",
            "added_risk": "The most that fishing adds to the share of years below the limit, in any "
            "operating model",
            "p_above_upper_reference": "The lowest share of years at or above the upper reference in any "
            "operating model",
        }
    ),
    FITS,
    flag(
        safe="Whether `p_above_limit` less two standard errors meets the objective in every operating model",
        best="Whether this is the highest rate that is safe along with all those below it",
    ),
)
RESULTS = (
    EVALUATION,
    EVALUATION_QUANTILES,
    EVALUATION_SAMPLES,
    EVALUATION_REGIONS,
    EVALUATION_ENVELOPE,
    RULE_TUNING,
)
