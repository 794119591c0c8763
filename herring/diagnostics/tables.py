"""The tables of diagnostics, with the thresholds and cautions that their readers need."""

from functools import partial

from herring.config.model import Model
from herring.diagnostics.states import Sampling
from herring.models.tables import FITS, PEEL, PLAUSIBLE, SERIES, WEIGHTS
from herring.stock.tables import STATE
from herring.tables import REGION, SCENARIO, YEAR, Fields, Table, flag, integer, number, text

HIGHEST_R_HAT = 1.01
LOWEST_ESS = 400
HIGHEST_RHO = 0.2
HIGHEST_BIAS = 0.1
SAME_OPTIMUM = 1e-3
"""Two fits whose objectives differ by less than this are taken to have found the same optimum."""
Z_95 = 1.959963984540054
RISE_95 = Z_95**2 / 2
"""A profile's 95% limits are where the objective has risen by this, 1.92."""
RISE_SHOWN = 5.0
SMOOTHING = (0.6, 0.28, 0.12)
"""The weights of the last three log indices, the latest first, in the smoothed survey."""
DEFINITION = (
    "Mohn's rho is the mean over converged peels of (peel − full) / full, where peel is the estimate for a "
    "peel's own last year and full is the estimate for that year from all the data. For the forecast, peel "
    "is the pre-fishery biomass forecast for the following year from the 1+ fish. Above zero, estimates "
    "were later revised downwards."
)
NARROW = (
    "These intervals take the penalty weights and the age samples' sizes as true variances, and so are too "
    "narrow."
)
CAUTION = f"{NARROW} The spread across the weight grid shows part of what they leave out."


def caution(model: Model) -> str | None:
    """Return why a model's intervals are too narrow, or None for one that estimates its variances."""
    return CAUTION if model.kind == "asm" else None


def of_fits(*names: str) -> Fields:
    """Return the definitions of columns that mean what they do in `fits` or `series`."""
    return {name: (FITS.columns | SERIES.columns)[name] for name in names}


def _by_region(step: str, name: str, about: str, *fields: Fields) -> Table:
    return Table(name, step, about, REGION, *fields, by_region=True, by_scenario=True)


_examined, _sampled = partial(_by_region, "diagnose"), partial(_by_region, "posterior")
ESTIMATES = of_fits("objective", "natural_mortality", "current_biomass_t", "q", "forecast_adults_t")
AGE = integer(age="The age class: 1 is 1+, and the highest includes all older fish")
SAMPLE = text(fishery="`winter`, `seine` or `gillnet`") | YEAR
DATA_SERIES = text(series="`index`, or the fishery whose catch it is")
QUANTITY = text(quantity="What is estimated, by its column's name in `series` or `posterior_draws`")
ANY_YEAR = number(year="The year of a quantity that has a value for each")
ESTIMATE = number(estimate="The fit's value")
ERROR = number(standard_error="The standard error, from the objective's curvature; 0 for a fixed value")
LIMITS_95 = number(lower_95="The lower 95% limit", upper_95="The upper 95% limit")
TOO_NARROW = text(caution="Why the uncertainty is greater than shown; null for the balanced model")
IMPLAUSIBLE = integer(implausible_fits="The converged fits, peels included, whose M is implausible")

RETROSPECTIVE = Table(
    "retrospective",
    "summarise",
    f"A row for each scenario, region and pair of weights. {DEFINITION}",
    SCENARIO | REGION | WEIGHTS,
    number(mohn_rho="Mohn's rho of spawning biomass"),
    integer(peels_used="The converged peels in that mean"),
    number(mohn_rho_recruits="Rho of the 2+ fish", mohn_rho_forecast="Rho of the forecast from the 1+ fish"),
    flag(plausible="Whether the fit to all the years is plausible") | IMPLAUSIBLE,
    number(mohn_rho_plausible="`mohn_rho` without the implausible peels; null if the full fit is one"),
)
RETROSPECTIVE_PEELS = Table(
    "retrospective_peels",
    "summarise",
    "Each peel's estimates for its own last year, beside those from all the data.",
    SCENARIO | REGION | WEIGHTS | PEEL,
    of_fits("last_year", "converged", "forecast_from_age_1_t", "spawning_biomass_t", "recruits_millions"),
    number(
        full_spawning_biomass_t="That year's spawning biomass in the fit to all the data",
        full_recruits_millions="That year's 2+ fish in the fit to all the data",
    ),
    integer(forecast_year="The year after the peel's last"),
    number(
        full_prefishery_biomass_t="The forecast year's pre-fishery biomass in the fit to all the data",
        spawning_biomass_error="(peel − full) / full",
        recruits_error="(peel − full) / full",
        forecast_error="The peel's forecast over the full fit's pre-fishery biomass, less 1",
    ),
    PLAUSIBLE,
)
PENALTY_WEIGHTS = Table(
    "penalty_weights",
    "summarise",
    "Fits to all years, with one penalty weight at its base value while the other varies.",
    REGION | text(held="The weight that is at its base value") | WEIGHTS,
    ESTIMATES | of_fits("converged", "status", "plausible"),
)
OBJECTIVE_FALLS = Table(
    "objective_falls",
    "summarise",
    "Fits whose objective falls when a weight is raised, which shows them to be local optima.",
    REGION | PEEL | WEIGHTS | of_fits("objective"),
    text(raised="The weight that was raised")
    | number(objective_when_raised="The objective at its next higher value"),
    PLAUSIBLE,
)

AT_AGE = _examined(
    "at_age",
    "The fit that sets the advice, by year and age.",
    YEAR | AGE,
    number(
        numbers_millions="All fish at the start of the season",
        spawners_millions="The available fish that survived to spawn",
        availability="The share of the fish that join the spawning run",
        gillnet_selectivity="Gillnet fishing mortality relative to that of the oldest fish",
        weight_g="The weight of a fish",
        natural_mortality="The yearly rate of natural mortality, M",
    ),
)
RESIDUALS = _examined(
    "residuals",
    "A row for each spawn index and catch in the fit that sets the advice.",
    DATA_SERIES | YEAR | text(unit="`t` or `millions`, whichever was fitted"),
    number(
        observed="The recorded value",
        predicted="The model's value",
        residual="ln(observed / predicted)",
        standardised="The residual over the standard deviation that the model assumes",
    ),
)
RUNS_TESTS = _examined(
    "runs_tests",
    "The pattern and size of each series of residuals.",
    DATA_SERIES | integer(count="Residuals in the series", runs="Runs of one sign"),
    number(
        p_value="The chance of so few runs in a random order; it needs 8 residuals",
        rmse="The root mean square residual",
        standardised_rmse="That of the standardised residuals; 1 is what the model assumes",
    ),
)
AGE_RESIDUALS = _examined(
    "age_residuals",
    "A row for each age in each sample of the fit that sets the advice.",
    SAMPLE | AGE,
    number(
        observed_share="This age's share of the fish aged",
        predicted_share="This age's share of the model's catch",
        residual="Observed less predicted, in binomial standard deviations",
    ),
)
AGE_LACK_OF_FIT = _examined(
    "age_lack_of_fit",
    "A row for each age sample of the fit that sets the advice.",
    SAMPLE | number(sample_size="The fish that it counts as", lack_of_fit="V, its part of the objective"),
    integer(degrees_of_freedom="What 2V would be near, were the fish independent draws"),
)
JITTER = _examined(
    "jitter",
    "The fit that sets the advice, repeated from scattered starting points.",
    integer(start="Counted from 1"),
    of_fits("converged", "objective", "natural_mortality", "current_biomass_t"),
    number(change="The objective less that of the fit itself"),
    flag(reached_best=f"Whether it is within {SAME_OPTIMUM} of the lowest objective found"),
)
SELF_TEST = _examined(
    "self_test",
    "Fits to synthetic data drawn from the advising fit. An error is (estimate − truth) / truth.",
    integer(replicate="Counted from 1") | of_fits("converged"),
    number(
        natural_mortality_error="The error in M, if it is estimated",
        q_error="The error in q, if it is estimated",
        current_biomass_error="The error in the last year's pre-fishery biomass",
        spawning_biomass_error="The error in spawning biomass, as the median over the years",
    ),
)
HINDCAST = _examined(
    "hindcast",
    "Each peel's prediction of the next year's spawn index.",
    PEEL | YEAR,
    number(
        observed_t="That year's index",
        predicted_t="The predicted index, given that year's catch. The ASM assumes average recruitment",
        naive_t="The last index that the peel had",
        smoothed_t="The geometric mean of its last three indices, weighted {}, {} and {}".format(*SMOOTHING),
        predicted_cv="The sd of the logarithm of `predicted_t`, the survey's own error included",
    ),
)
PARAMETERS = _examined(
    "parameters",
    "The parameters of the fit that sets the advice.",
    text(parameter="Its name, with any year"),
    ESTIMATE | ERROR,
)
STANDARD_ERRORS = _examined(
    "standard_errors",
    "Each estimate's standard error by the delta method, with a 95% interval that is symmetric in logs.",
    QUANTITY | ANY_YEAR | ESTIMATE | ERROR | LIMITS_95,
)
PROFILES = _examined(
    "profiles",
    "The lowest objective that can be had with a quantity held at each of many values.",
    QUANTITY,
    number(
        value="The value at which the quantity is held",
        change="The objective less that of the fit itself",
        change_ages="The age samples' part of that change",
        change_catch="The catches' part",
        change_spawn="The spawn index's part",
        change_priors="The priors' part",
    ),
)
PROFILE_LIMITS = _examined(
    "profile_limits", "Where each profile has risen by 1.92, if it does.", QUANTITY | ESTIMATE | LIMITS_95
)

SAMPLER = _sampled(
    "sampler",
    "How the sampling of each region's posterior went.",
    text(status="How the sampling ended, in words"),
    integer(
        chains="Independent chains",
        draws="The draws in each chain",
        divergences="Draws whose path broke down",
    ),
    number(max_r_hat="The largest R-hat in `posterior`", min_ess="The smallest effective sample size there"),
    text(slowest_parameter="The parameter with the smallest effective sample size"),
    number(slowest_r_hat="Its R-hat", slowest_ess="Its effective sample size"),
    text(state=f"The status as a code: {', '.join(Sampling)}"),
    integer(
        evaluations="Gradient evaluations used by all chains, tuning included",
        tuning_evaluations="Those used in tuning",
        most_evaluations="The budget",
    ),
    flag(budget_ran_out="Whether the budget ended the chains; they may have mixed all the same"),
)
POSTERIOR = _sampled(
    "posterior",
    "The posterior of each quantity but the yearly recruits.",
    QUANTITY | ANY_YEAR | number(median="The median of the draws") | LIMITS_95,
    number(
        r_hat="Near 1 if the chains agree",
        ess_bulk="The effective sample size for the median",
        ess_tail="The effective sample size for the limits",
    ),
)
POSTERIOR_DRAWS = _sampled(
    "posterior_draws",
    "Every draw of the quantities that are not yearly.",
    integer(chain="Counted from 0", draw="Counted from 0") | flag(diverging="Whether its path broke down"),
    of_fits("natural_mortality", "q", "current_biomass_t", "forecast_adults_t", "forecast_from_age_1_t"),
    number(
        forecast_poor_t="Next season's pre-fishery biomass with poor recruitment",
        forecast_average_t="The same with average recruitment",
        forecast_good_t="The same with good recruitment",
    ),
    of_fits("forecast_t"),
)
RECRUIT_DRAWS = Table(
    "recruit_draws",
    "posterior",
    "A row for each draw in `posterior_draws` and each year, in that order, for the decision table.",
    REGION | number(recruits_t="What that year's recruits would add to next season's biomass"),
    by_region=True,
    by_scenario=True,
    draft=True,
)
DECISION_TABLE = Table(
    "decision_table",
    "risks",
    "The risks of each of a range of catches next season.",
    REGION,
    text(recruitment="`poor`, `average`, `good`, `any` past year class, or `from_age_1`"),
    number(
        catch_t="The catch considered",
        cutoff_t="The region's Cutoff",
        p_below_cutoff="The chance that the forecast less the catch is below the Cutoff",
        harvest_rate="The full rate of the stock's harvest rule",
        p_above_harvest_rate="The chance that the catch is more than that share",
    ),
    TOO_NARROW,
    number(
        p_below_limit="The balanced model's chance that this catch leaves less than the limit, at any level"
    ),
    by_scenario=True,
)
HARVEST_RISKS = Table(
    "harvest_risks",
    "risks",
    "The decision table at exactly the harvest that the rule gives for each level of recruitment.",
    REGION,
    text(recruitment="`poor`, `average` or `good`") | number(harvest_t="What the rule gives at that level"),
    number(
        p_below_cutoff="The chance that the forecast less this harvest is below the Cutoff",
        p_below_cutoff_unfished="The same with no catch",
    ),
    by_scenario=True,
)

JOINED_ERRORS, JOINED_LIMITS, JOINED_POSTERIOR = (
    each.amended("review", TOO_NARROW) for each in (STANDARD_ERRORS, PROFILE_LIMITS, POSTERIOR)
)
DIAGNOSTICS = Table(
    "diagnostics",
    "review",
    "Each check of each fit that sets the advice. A `look` asks for judgement, and stops nothing.",
    REGION | text(group="The family of checks", check="What is checked") | number(value="What was found"),
    text(threshold="What passes", verdict="`pass`, `look` or `not available`", code="The check's fixed name"),
    text(series="For a check made of each series of residuals, `index` or the fishery"),
    by_scenario=True,
)
UNCERTAINTY = Table(
    "uncertainty",
    "review",
    "The delta method's interval beside the others, for each estimate that is not yearly.",
    REGION | QUANTITY | ESTIMATE | ERROR | LIMITS_95,
    number(**{f"profile_{name}": "From the profile" for name in LIMITS_95}),
    number(**{f"posterior_{name}": "From the posterior" for name in ("median", *LIMITS_95)}),
    number(grid_lowest="The lowest among the grid's fits that are `in_range`", grid_highest="The highest"),
    integer(grid_fits="Those fits in the grid, which only `base` has") | TOO_NARROW,
    integer(grid_implausible_fits="The converged fits that its range leaves out"),
    by_scenario=True,
)
WARNINGS = Table("warnings", "warnings", "A row for each warning of the run, the gravest first.", STATE)

VARIANCES = Table(
    "variances",
    "skill",
    "Each sd and cap that a balanced scenario estimates from all the years, and what it amounts to.",
    SCENARIO | REGION | text(name="Its column in `fits`") | number(estimate="The sd, or the cap in fish"),
    number(
        penalty_weight="For an sd, 1 / (2 sd²): the weight that gives it in the ASM's objective",
        fish_aged="For a cap, the fish in the median sample that it applies to",
        effective_fish="The independent fish that such a sample counts as: N × cap / (N + cap)",
    ),
)
ALL_REGIONS = "all"
FORECAST_SKILL = Table(
    "forecast_skill",
    "skill",
    "How well each scenario's peels predicted the next spawn index, given that year's catch. The region "
    "`all` pools the others.",
    SCENARIO | REGION,
    number(
        error="Mean |ln predicted − ln observed|",
        last_survey_error="The same for repeating the last survey, over the same years",
        smoothed_survey_error="The same for the smoothed survey, which is `smoothed_t` in `hindcast`",
        bias="Mean ln predicted − ln observed",
        inside_50="The share of the indices inside the 50% interval",
        inside_95="The share inside the 95% interval",
        mohn_rho="As in `retrospective`; for `all`, the region's that is furthest from zero",
    ),
    integer(
        peels="The peels that were fitted",
        peels_used="Those that converged, which rho rests on",
        indices_used="Those with a prediction and a survey in the next year, which the errors rest on",
    ),
    IMPLAUSIBLE,
)
