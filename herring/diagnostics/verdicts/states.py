"""The wording of the warnings on what a harvest risks, and the reasons for leaving a fit out of a range."""

from herring.states import Kind, Part, Severity


class Risk(Kind):
    """The warnings on an open fishery."""

    BIASED_FIT = (
        "biased_fit",
        Severity.GRAVE,
        "{region}'s harvest of {harvest_t:,.0f} t comes from a fit whose past estimates were later revised a "
        "great deal: its Mohn's rho is {rho:.2f}, beyond ±{highest:g}. The harvest may be far wrong. "
        "{alternative}",
    )
    BELOW_CUTOFF = (
        "likely_below_cutoff",
        Severity.WARNING,
        "{region}'s harvest of {harvest_t:,.0f} t may well leave the stock below its Cutoff. {chances} The "
        "decision table gives the risks of smaller catches.",
    )
    BELOW_LIMIT = (
        "likely_below_limit",
        Severity.WARNING,
        "In the balanced model, {region}'s harvest of {harvest_t:,.0f} t has a {p_below_limit:.0%} chance of "
        "leaving the stock below its limit reference point, against {p_below_limit_unfished:.0%} with no "
        "catch. The harvest options give the risks of other rules.",
    )
    RHO_CLOSES = (
        "rho_closes",
        Severity.WARNING,
        "Adjusting {region}'s forecast for its rho of {rho:.2f} would close the fishery, for which "
        "{harvest_t:,.0f} t is advised. Consider keeping it closed.",
    )
    RHO_CUTS = (
        "rho_cuts",
        Severity.WARNING,
        "Adjusting {region}'s forecast for its rho of {rho:.2f} would cut the harvest from {harvest_t:,.0f} "
        "t to {rho_adjusted_harvest_t:,.0f} t. Consider the smaller harvest.",
    )
    CUTOFF_ABOVE_FORECAST = (
        "cutoff_above_forecast",
        Severity.WARNING,
        "{region}'s Cutoff, re-estimated from the base fit, is {reestimated_cutoff_t:,.0f} t, which is above "
        "the forecast of {forecast_t:,.0f} t and would close the fishery. The advice uses {cutoff_t:,.0f} t, "
        "so review that Cutoff.",
    )


class Chances(Part):
    """The sentence that gives the chance of ending below the Cutoff."""

    BOTH = (
        "both",
        Severity.FINE,
        "The chance is {p_below_cutoff:.0%} in the age-structured model and "
        "{balanced_p_below_cutoff_advised:.0%} in the balanced model. With no catch it is "
        "{p_below_cutoff_unfished:.0%} and {balanced_p_below_cutoff_unfished:.0%}.",
    )
    BALANCED = (
        "balanced",
        Severity.FINE,
        "The chance is {balanced_p_below_cutoff_advised:.0%} in the balanced model. With no catch it is "
        "{balanced_p_below_cutoff_unfished:.0%}.",
    )
    UNCHECKED = (
        "unchecked",
        Severity.FINE,
        "No chance is given, as the age-structured model's is overconfident and this run has no balanced "
        "model's to set beside it.",
    )


class Alternative(Part):
    """The sentence that says what to use in place of a fit with a large retrospective bias."""

    BALANCED = (
        "balanced",
        Severity.FINE,
        "The balanced model has a rho of {balanced_rho:z.2f} and gives {balanced_harvest_t:,.0f} t under the "
        "same rule. To use it, set `advice.scenario` to {balanced_scenario:quoted}.",
    )
    ADJUSTED = (
        "adjusted",
        Severity.FINE,
        "The balanced model's rho is large too. The alternative is to adjust the forecast for rho, which "
        "gives {rho_adjusted_harvest_t:,.0f} t.",
    )
    NO_BALANCED = (
        "no_balanced",
        Severity.FINE,
        "The alternative is the balanced model, which usually has little of this bias. Add a scenario of "
        "that kind, and name it in `advice.scenario`.",
    )


class LeftOut(Kind):
    """Why a fit enters no range of results, and raises no warning."""

    NOT_CONVERGED = "not_converged", Severity.NOTE, "it did not converge"
    IMPLAUSIBLE = "implausible", Severity.NOTE, "its natural mortality is implausibly low"
    IMPLAUSIBLE_PEELS = "implausible_peels", Severity.NOTE, "most of its peels are implausible"
    POOR_FORECASTS = "poor_forecasts", Severity.NOTE, "it forecasts over twice as badly as the last survey"
