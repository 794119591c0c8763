"""The tables of harvest advice."""

from herring.models.tables import KEY, PLAUSIBLE
from herring.tables import REGION, YEAR, Table, flag, integer, number, text

SEASON = integer(year="The season forecast")
SUMMER = integer(year="The summer of the survey")
LEVEL = text(recruitment="The level of recruitment assumed: `poor`, `average` or `good`")
FORECAST = number(
    forecast_t="Next season's biomass before the fishery. Where `rule` is `model forecast`, it is spawning "
    "biomass with no fishing, and for a minor stock it is the last season's"
)
CUTOFF = number(cutoff_t="The biomass below which the Cutoff rule allows no fishing")
HARVEST = number(harvest_t="What the stock's harvest rule gives for that forecast")
SELECTED = flag(selected="Whether this row is the advice. A region with advice has exactly one such row")
RULE = text(
    rule="What the forecast rests on: `override`, `trawl survey`, `rule 1` to `rule 3`, `model forecast`, or "
    "a minor stock's survey"
)
HARVEST_RULE = text(harvest_rule="The name of the harvest rule; null for a minor stock")
UNDER_RULE = HARVEST_RULE | number(
    unfished_biomass_t="The balanced model's unfished spawning biomass, which a rule in shares uses",
    limit_t="The limit reference point, which is 0.3 of unfished biomass",
)
SCREENED = flag(in_range="Whether the fit is sound enough to enter a range of results or raise a warning")
SCREENED |= text(left_out="Why not: `not_converged`, `implausible`, `implausible_peels` or `poor_forecasts`")
LIMITED_BY = text(
    limited_by="What set the harvest: `rate`, `cutoff`, `escapement`, `ramp`, `cap` or `closed`"
)
NO_ADVICE = text(no_advice="Why there is no advice, in words")
NO_ADVICE_KIND = text(
    no_advice_kind="Why there is no advice: `not_converged`, `no_cutoff`, `no_rule`, `no_index` or "
    "`no_unfished_biomass`"
)
ADULTS = number(adults_t="The part of the forecast that is of ages 3+ and older")
PARTS = ADULTS | number(
    recruits_t="The part that is of age 2+", recruits_millions="All fish of age 2+, available or not"
)
CURRENT = number(current_biomass_t="Pre-fishery biomass in the last year")
FIT_STATUS = text(fit_status="The fit's outcome and any cautions, in words")
STATES = NO_ADVICE_KIND | integer(fit_severity="0 is a sound fit, 2 has a caution, and 3 gave no result")
WARNED = text(warnings="Each warning of the run that concerns the region, the gravest first")
WARNED |= integer(warning_severity="The gravest: 0 is none, 2 is a warning, and 3 may be far wrong")
MODEL_FORECAST = number(
    model_forecast_t="The balanced model's own forecast of pre-fishery biomass, with its own recruits",
    model_forecast_cv="The sd of its logarithm",
    model_harvest_t="The harvest that it would give under the Cutoff rule",
)

DRAFT_ADVICE = Table(
    "advice",
    "advice",
    "Each stock's advice. Under the Cutoff rule or the ASM, a major stock has a row for each level of "
    "recruitment. Any other stock has one row.",
    REGION | LEVEL | FORECAST | CUTOFF | HARVEST | SELECTED | SEASON | RULE | LIMITED_BY | NO_ADVICE,
    number(harvest_rate="The share of the forecast that may be taken"),
    PARTS | CURRENT | FIT_STATUS | STATES | WARNED,
    text(scenario="The scenario that sets the advice; null for a minor stock") | MODEL_FORECAST,
    UNDER_RULE,
)
ADVICE = DRAFT_ADVICE.amended("warnings")
"""The finished advice table, which gets its warnings once the peels and the posterior are in."""
FORECAST_FROM_AGE_1 = Table(
    "forecast_from_age_1",
    "advice",
    "Each region's forecast with the last year's 1+ fish as the source of recruits. It sets no advice.",
    REGION | SEASON | FORECAST | PARTS,
    text(recruitment="Whether that many recruits are `poor`, `average` or `good`"),
    CUTOFF | HARVEST | LIMITED_BY | NO_ADVICE | STATES,
    number(poor_below_millions="Fewer recruits are poor", good_above_millions="More recruits are good"),
)
MINOR_STOCKS = Table(
    "minor_stocks",
    "advice",
    "A row for each minor stock and season with a survey or a catch.",
    REGION | YEAR,
    flag(surveyed="Whether the season has a spawn index"),
    number(
        spawn_surface_t="The part of the index from surface surveys",
        spawn_macrocystis_t="The part from dives on giant kelp",
        spawn_dive_t="The part from dives on the understory",
        spawn_total_t="The spawn index",
        catch_winter_t="The winter fishery's catch",
        catch_seine_t="The seine catch, ponds included",
        catch_gillnet_t="The gillnet catch",
        ponds_t="The herring that spawn-on-kelp ponds are taken to remove",
        catch_total_t="The three catches together",
        total_stock_t="Spawn plus catch; the catch alone if there was no survey",
        spawn_by_age_t="The index worked again from the fecundity and weight at each age",
        total_stock_by_age_t="That spawn plus the catch",
    ),
)

ONE_LINE = {
    **KEY | SEASON | LEVEL | RULE | FORECAST | CUTOFF | HARVEST | LIMITED_BY | NO_ADVICE,
    **FIT_STATUS | CURRENT | ADULTS,
    **{
        name: field
        for what in ("forecast", "harvest")
        for level in ("poor", "average", "good")
        for name, field in number(**{f"{what}_{level}_t": f"The {what} with {level} recruitment"}).items()
    },
    **number(forecast_from_age_1_t="The forecast whose recruits come from the last year's 1+ fish"),
}
"""The columns for one fit's advice at the level of recruitment that it selects, and at the other levels."""
BESIDE_ADVICE = {
    **flag(is_base="Whether this is the base model at its own weights"),
    **number(
        forecast_change_t="The forecast less that of the advice",
        harvest_change_t="The harvest less that of the advice",
    ),
    **flag(recruitment_changed="Whether the level of recruitment differs from that of the advice"),
    **STATES | flag(sets_advice="Whether this is the fit that sets the advice"),
}
ADVICE_GRID = Table(
    "advice_grid",
    "advice_checks",
    "The base model's advice at each pair of weights.",
    ONE_LINE,
    BESIDE_ADVICE,
    PLAUSIBLE | SCREENED | UNDER_RULE,
)
ADVICE_SCENARIOS = Table(
    "advice_scenarios",
    "advice_checks",
    "The advice under each scenario.",
    ONE_LINE,
    BESIDE_ADVICE,
    MODEL_FORECAST | PLAUSIBLE | SCREENED | UNDER_RULE,
)
FORECAST_PEELS = Table(
    "forecast_peels",
    "advice_checks",
    "The advice from each peel, with the same rule and no override, and what the full fit says followed.",
    ONE_LINE,
    number(
        observed_biomass_t="That season's pre-fishery biomass in the full fit",
        catch_t="That season's catch",
        roe_catch_t="Its seine and gillnet part, with spawn on kelp",
        escapement_t="That season's spawning biomass in the full fit",
    ),
    text(observed_recruitment="That season's level of recruitment in the full fit"),
    number(
        forecast_error="Forecast / observed − 1",
        forecast_average_error="The same for the forecast with average recruitment",
        forecast_from_age_1_error="The same for the forecast from 1+ fish",
        advised_rate="The harvest as a share of the observed biomass",
    ),
    STATES | MODEL_FORECAST | PLAUSIBLE | UNDER_RULE,
)

RECORDED_SHARE = number(recorded_prop_age_2="The share of 2+ fish as the input gives it")
TRAWL_TOWS = Table(
    "trawl_tows",
    "advice",
    "A row for each tow of the summer trawl survey.",
    SUMMER,
    text(tow="The tow's name or number"),
    number(
        cpue_kg_per_m3="Catch per unit of effort", prop_age_2="The share of 2+ fish, by length if measured"
    ),
    flag(used_in_forecast="Whether the tow counts towards the summer's share"),
    number(fish_measured="Fish with a length", fish_outside_key="Those of a length at which none was aged"),
    RECORDED_SHARE,
)
TRAWL_SURVEY = Table(
    "trawl_survey",
    "advice",
    "A row for each summer of the trawl survey.",
    SUMMER,
    number(prop_age_2="The share of 2+ fish: the tows' mean weighted by CPUE, or else as recorded"),
    integer(tows_used="The tows in that mean"),
    RECORDED_SHARE,
)
RECRUIT_FORECAST = {
    **REGION | SEASON,
    **text(calibration="The source of past shares of recruits: `recorded` where there are any, or the `fit`"),
    **flag(in_use="Whether the advice uses this calibration"),
    **number(
        prop_trawled="The share of 2+ fish trawled in the summer before",
        prop_recruits="The forecast share of recruits in the run",
        prop_lower_95="Its lower 95% prediction limit",
        prop_upper_95="Its upper 95% prediction limit",
    ),
    **integer(pairs="The earlier summers in the regression"),
    **number(
        slope="The least-squares slope, on logits",
        slope_se="Its standard error",
        slope_p="Its p-value",
        intercept="The least-squares intercept",
        gmr_slope="The slope of the geometric mean regression, which makes the forecast",
        gmr_intercept="That regression's intercept",
        r_squared="The share of the variance that least squares explains",
        adults_millions="Forecast fish of 3+ and older in the pre-fishery run",
        recruits_millions="Forecast fish of 2+ in that run",
        recruits_lower_95_millions="Their lower 95% limit",
        recruits_upper_95_millions="Their upper 95% limit",
        poor_below_millions="Fewer recruits than this are poor",
        good_above_millions="More recruits than this are good",
    ),
    **text(category="The forecast level of recruitment", no_forecast="Why there is no forecast, in words"),
}
NO_FORECAST_KIND = text(
    no_forecast_kind="Why there is no forecast: `not_converged`, `no_survey`, `too_few_surveys` or `no_rise`"
)
TRAWL_FORECAST = Table(
    "trawl_forecast",
    "advice",
    "Next season's recruits as the trawl survey forecasts them, for each region and calibration.",
    RECRUIT_FORECAST | NO_FORECAST_KIND,
)
TRAWL_RETROSPECTIVE = Table(
    "trawl_retrospective",
    "advice_checks",
    "Each past summer's forecast of recruits, and what the full fit says followed.",
    RECRUIT_FORECAST,
    integer(peel="The peel that ends in that summer. Without one there are shares but no numbers of fish"),
    number(
        observed_prop_recruits="The share of recruits that followed",
        observed_adults_millions="The adults in the run that followed",
        observed_recruits_millions="The recruits in that run",
    ),
    text(observed_category="The level of recruitment that followed"),
    flag(
        within_limits="Whether the share that followed lay within the prediction limits",
        category_correct="Whether the forecast level was the one that followed",
    ),
    NO_FORECAST_KIND,
)
