"""The tables that answer a review, with the rule and the thresholds behind them."""

from herring.advice.tables import CUTOFF, HARVEST_RULE, LEVEL, LIMITED_BY, SCREENED, SEASON
from herring.diagnostics.tables import HIGHEST_RHO
from herring.models.tables import PLAUSIBLE, WEIGHTS
from herring.tables import REGION, SCENARIO, Fields, Table, flag, integer, number, text

HIGHEST_RISK = 0.25
"""A harvest gets a warning if its chance of leaving less than the limit or the Cutoff is above this.

It is well under a half, as a harvest that is held to the Cutoff has about even odds of ending below it.
"""
DEEPEST_CUT = 0.25
"""A harvest gets a warning if adjusting for Mohn's rho would cut it by more than this share.

A rho that passes its check cannot cut so much from a harvest at the rule's full rate.
"""
GRAVE_RHO = 0.3
"""A harvest from a fit with a larger Mohn's rho than this, of either sign, gets a grave warning."""
WORST_FORECASTS = 2
"""A fit whose forecasts miss by more than this many times the last survey's error enters no range."""
FEWEST_FORECASTS = 5
"""With fewer forecasts than this, the last survey can win by luck, so a fit is not judged by them."""
BELIEF_RULE = (
    f"A choice is credible if Mohn's rho is within ±{HIGHEST_RHO} in every region, no fit to all the years "
    "has a caution, and every fit and peel converged with a plausible M. The credible choices are ranked by "
    "hindcast error, because a fit that merely follows the index also has a small rho."
)


MEASURES = {
    **number(worst_rho="The regions' Mohn's rho of spawning biomass that is furthest from zero"),
    **integer(implausible_fits="Converged fits and peels, in all regions, whose M is implausible"),
    **number(
        hindcast_error="`error` of `forecast_skill`: mean |ln predicted − ln observed| of each next index",
        index_residual="The root mean square of ln(observed / predicted index) in the fits to all years",
        last_survey_error="The hindcast error of repeating the last survey",
        smoothed_survey_error="The hindcast error of a weighted geometric mean of the last three surveys",
    ),
    **text(worst_rho_region="The region with that rho"),
    **flag(passes_rho=f"Whether every region has a rho within ±{HIGHEST_RHO}; null without peels"),
    **integer(
        cautions="Regions whose fit to all the years converged with a caution",
        unconverged_fits="Fits and peels, in all regions, that did not converge",
        indices_used="The predicted indices in the hindcast error",
    ),
    **flag(credible="Whether it meets the rule above; null without peels"),
    **integer(
        rank="Its place among the credible rows by hindcast error, with 1 the best",
        hindcast_rank="The same among all rows",
    ),
}
WEIGHT_SUMMARY = Table(
    "weight_summary",
    "skill",
    f"A row for each pair of weights in the grid, across all regions. {BELIEF_RULE}",
    WEIGHTS | MEASURES | flag(is_base="Whether these are the base model's own weights"),
)
SCENARIO_SUMMARY = Table(
    "scenario_summary",
    "skill",
    f"A row for each scenario, across all regions. {BELIEF_RULE}",
    SCENARIO | MEASURES | flag(sets_advice="Whether this scenario sets the advice"),
)
FIT_SCREENING = Table(
    "fit_screening",
    "skill",
    "A row for each fit to all the years, with whether it is sound enough to enter a range of results. It is "
    "not if it is implausible, if most of its peels are, or if it forecasts over twice as badly as the last "
    f"survey, on {FEWEST_FORECASTS} or more forecasts.",
    SCENARIO | REGION | WEIGHTS | SCREENED,
    integer(peels_used="The converged peels", implausible_peels="Those whose M is implausible"),
    number(error="As in `forecast_skill`", last_survey_error="As in `forecast_skill`"),
    integer(indices_used="The predicted indices in those errors"),
)
HARVEST_OPTIONS = Table(
    "harvest_options",
    "advice",
    "A row for each stock and each named rule that is an option for it, from the fit that sets the advice.",
    REGION | text(rule="The rule's name") | number(harvest_t="Next season's harvest under that rule"),
    number(p_below_limit="The balanced model's chance that this harvest leaves less than the limit"),
    flag(chosen="Whether `advice.rule` chooses this rule, so that this is the advice"),
    SEASON | number(forecast_t="The forecast that the rule was applied to") | LIMITED_BY,
    text(description="The rule in words", kind="`no_fishing`, `cutoff`, `escapement` or `hockey_stick`"),
    number(
        rate="The most that the rule takes, as a share of the forecast",
        share="The share of unfished biomass at or below which there is no fishing",
        upper_share="The share of unfished biomass at which a ramp reaches its rate",
        cap_t="The largest harvest that the rule allows",
    ),
    flag(listed_by_dfo="Whether DFO lists this rule for this stock today"),
)


def _harvests(name: str, among: str) -> Fields:
    ends = {f"{name}_lowest_t": f"The lowest harvest among {among}", f"{name}_highest_t": "The highest"}
    return number(**ends) | integer(**{f"{name}_fits": "The fits in that range"})


ADVICE_RISKS = Table(
    "advice_risks",
    "risks",
    "A row for each major stock with advice, and what that advice risks. An open fishery gets a warning if "
    f"a chance of ending below its limit or Cutoff is over {HIGHEST_RISK}, if rho is beyond ±{GRAVE_RHO} or "
    f"adjusting for it cuts the harvest by over {DEEPEST_CUT:.0%}, or if the re-estimated Cutoff is above "
    "the forecast.",
    REGION | text(scenario="The scenario that sets the advice") | LEVEL,
    number(forecast_t="Next season's biomass before the fishery") | CUTOFF,
    number(harvest_rate="The share of the forecast that may be taken", harvest_t="The advised harvest"),
    PLAUSIBLE,
    number(
        p_below_cutoff="The chance that exactly this harvest leaves less than the Cutoff, at that level",
        p_below_cutoff_unfished="The same with no catch",
        rho="`mohn_rho` of the fit that sets the advice",
        rho_adjusted_forecast_t="The forecast / (1 + rho)",
        rho_adjusted_harvest_t="What the harvest rule gives for that forecast",
    ),
    text(balanced_scenario="The first balanced scenario, or the one that sets the advice"),
    number(
        balanced_forecast_t="Its forecast, by the same rules",
        balanced_harvest_t="Its harvest",
        balanced_p_below_cutoff="Its own chance that its own harvest leaves less than the Cutoff",
    ),
    flag(balanced_plausible="Whether its fit is plausible"),
    _harvests("grid", "the fits of the weight grid that are `in_range`"),
    _harvests("scenarios", "the scenarios that are `in_range`, `base` included"),
    _harvests("credible", "the pairs of weights that `weight_summary` finds credible"),
    number(reestimated_cutoff_t="The bootstrap's Cutoff in `productivity`, if the base fit is plausible"),
    HARVEST_RULE,
    number(
        p_below_limit="The balanced model's chance that the advised harvest leaves less than the limit",
        p_below_limit_unfished="The same with no catch",
        balanced_p_below_cutoff_advised="The balanced model's chance that it leaves less than the Cutoff",
        balanced_p_below_cutoff_unfished="The same with no catch",
        balanced_rho="`mohn_rho` of the balanced fit",
    ),
)
