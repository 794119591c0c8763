"""The tables that answer a review, with the rule and the thresholds behind them."""

from herring.advice.tables import CUTOFF, LEVEL
from herring.diagnostics.tables import HIGHEST_RHO
from herring.models.tables import PLAUSIBLE, WEIGHTS
from herring.states import Kind, Severity
from herring.tables import REGION, SCENARIO, Fields, Table, flag, integer, number, text

HIGHEST_RISK = 0.25
"""Well under a half, as a harvest that is held to the Cutoff has about even odds of ending below it."""
DEEPEST_CUT = 0.25
"""More than a rho that passes can take from a harvest which the rate sets."""
BELIEF_RULE = (
    f"A choice is credible if Mohn's rho is within ±{HIGHEST_RHO} in every region, no fit to all the years "
    "has a caution, and every fit and peel converged with a plausible M. The credible choices are ranked by "
    "hindcast error, because a fit that merely follows the index also has a small rho."
)


class Risk(Kind):
    BELOW_CUTOFF = (
        "likely_below_cutoff",
        Severity.WARNING,
        "{region}'s harvest of {harvest_t:,.0f} t has a {p_below_cutoff:.0%} chance of leaving the stock "
        "below its Cutoff. With no catch the chance is {p_below_cutoff_unfished:.0%}.",
    )
    RHO_CLOSES = (
        "rho_closes",
        Severity.WARNING,
        "Adjusting {region}'s forecast for its rho of {rho:.2f} would close the fishery, for which "
        "{harvest_t:,.0f} t is advised.",
    )
    RHO_CUTS = (
        "rho_cuts",
        Severity.WARNING,
        "Adjusting {region}'s forecast for its rho of {rho:.2f} would cut the harvest from {harvest_t:,.0f} "
        "t to {rho_adjusted_harvest_t:,.0f} t.",
    )
    CUTOFF_ABOVE_FORECAST = (
        "cutoff_above_forecast",
        Severity.WARNING,
        "{region}'s Cutoff, re-estimated from the base fit, is {reestimated_cutoff_t:,.0f} t, which is above "
        "the forecast of {forecast_t:,.0f} t and would close the fishery. The advice uses {cutoff_t:,.0f} t.",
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


def _harvests(name: str, among: str) -> Fields:
    ends = {f"{name}_lowest_t": f"The lowest harvest among {among}", f"{name}_highest_t": "The highest"}
    return number(**ends) | integer(**{f"{name}_fits": "The fits in that range"})


ADVICE_RISKS = Table(
    "advice_risks",
    "risks",
    "A row for each major stock with advice, and what that advice risks. An open fishery gets a warning if "
    f"`p_below_cutoff` is over {HIGHEST_RISK}, if adjusting for rho cuts the harvest by over "
    f"{DEEPEST_CUT:.0%}, or if the re-estimated Cutoff is above the forecast.",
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
    _harvests("grid", "the plausible fits of the weight grid"),
    _harvests("scenarios", "the plausible fits of the scenarios, `base` included"),
    _harvests("credible", "the pairs of weights that `weight_summary` finds credible"),
    number(reestimated_cutoff_t="The bootstrap's Cutoff in `productivity`, if the base fit is plausible"),
)
