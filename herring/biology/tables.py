"""The tables of productivity and of natural mortality."""

from herring.models.tables import PLAUSIBLE
from herring.tables import REGION, SCENARIO, YEAR, Fields, Table, date, flag, integer, number, text

STATUS = text(status="`ok`, or the reason for a null or a doubt")
STANDING = STATUS | text(state="`ok`, `doubtful` or `no_estimate`")
AGE = integer(age="Years since hatching, so the age class 2+ is age 3")
AGE_CLASS = text(age_class="The assessment's name for the age, from 1+ to 9++")
YEAR_CLASS = integer(year_class="The spring in which the fish were spawned")
FIT = text(fit="The Ricker curve's year-classes: `all`, or `without_chosen` for all but those excluded")
SPAN = integer(first_year="The first year with an estimate", last_year="The last such year")
SOURCE = text(source="`data`, for rows from this run's inputs")
STOCK = text(stock="A region, or `pooled` for `biology.pooled_regions` together")
P = number(p="The probability of so extreme a result if there were no effect")
NEGATIVES = integer(
    n_estimates="Estimates of M",
    n_negative="Those below zero",
    n_used="The rest, which the curve is fitted to",
) | number(
    mean_used="Mean M without the negative estimates",
    mean_with_negatives="Mean M with them",
    bias="How much dropping them raises the mean",
)

PRODUCTIVITY = Table(
    "productivity",
    "productivity",
    "The base fit's unfished biomass and the Cutoff that it implies, for each region and method. Harvest "
    "rules use neither, and take their unfished biomass from `reference_points`.",
    REGION,
    text(method="The approach, the pool's loss and any exclusion of year-classes, as one name"),
    number(
        unfished_biomass_t="The mean pre-fishery biomass of a simulated stock with no fishing",
        cutoff_t="`biology.cutoff_fraction` of that",
        cutoff_in_force_t="The Cutoff in `advice.cutoffs_t`",
        equilibrium_t="The unfished biomass by formula, as a check on the simulation",
        lower_95_t="The lower end of the bootstrap's 95% interval of unfished biomass",
        upper_95_t="Its upper end",
        year_lower_95_t="The lower end of the range of 95% of single unfished years",
        year_upper_95_t="Its upper end",
        loss_per_year="The share of its biomass that the dynamic pool loses",
        cutoff_lower_95_t="The lower end of the bootstrap's 95% interval of the Cutoff",
        cutoff_upper_95_t="Its upper end",
    ),
    STANDING,
    text(approach="`bootstrap` or `dynamic_pool`", loss="The pool's: `as_described` or `net_production`"),
    FIT,
    flag(credible="Whether it is from a plausible fit, has no doubt, and is near the stock's past sizes"),
)
GROWTH = Table(
    "growth",
    "productivity",
    "Long-term means for each region and age class.",
    REGION | AGE_CLASS,
    number(
        pct_at_age="Its percentage of the roe seine samples, or else the winter ones",
        mean_weight_g="Weight just before spawning",
        gonad_weight_g="0.049 × weight^1.32",
        growth_factor="The next age's weight over this age's weight less its gonad",
    ),
)
PRODUCTION_RATES = Table(
    "production_rates",
    "productivity",
    "The yearly rates behind each region's production budget.",
    REGION,
    number(
        weighted_growth_factor="The growth factors of ages 3+ to 5+, weighted by their shares of the samples",
        growth_rate="G, the logarithm of that",
        natural_mortality="The adults' M in the base fit, as a mean over years",
        spawn_fraction="The share of the spawning biomass that is shed as spawn",
        net_production_per_t="Adult growth less deaths, for each tonne of initial biomass",
    ),
    STANDING,
)
PRODUCTION = Table(
    "production",
    "productivity",
    "The adults' budget from one spawning's end to the next's, for each region with a base fit.",
    REGION | YEAR,
    number(
        initial_biomass_t="Last spring's spawners, less their spawn",
        mean_biomass_t="Their mean biomass through the year",
        adult_mortality_t="Their natural deaths",
        net_production_t="Their growth less their deaths",
        recruitment_t="The biomass of the fish of age 3+",
        new_biomass_t="Net production plus recruitment",
        prefishery_biomass_t="Spawning biomass plus catch",
        catch_t="The season's catch",
        spawning_biomass_t="The base fit's spawning biomass",
        spawn_t="The part of that which is shed",
        next_initial_biomass_t="Initial plus new biomass, less catch and spawn",
        unexplained_t="The base fit's next initial biomass, less that prediction",
        growth_factor="This year's weighted growth factor; the budget uses the long-term one",
    ),
)
PRODUCTION_AVERAGES = Table(
    "production_averages",
    "productivity",
    "The production budget's means over years.",
    REGION | text(quantity="A column of `production`, without its `_t`") | number(average_t="Its mean"),
)
RICKER = Table(
    "ricker",
    "productivity",
    "Each curve of recruitment R = a × SB × exp(−b × SB) on the spawning biomass SB of four years before.",
    REGION | FIT,
    text(excluded="The year-classes left out"),
    integer(n_year_classes="How many were fitted"),
    number(
        a="Tonnes of recruits from a tonne of spawners when spawners are few",
        b_per_kt="How fast that falls, for each 1,000 t of spawners",
        a_se="The standard error of a",
        b_per_kt_se="The standard error of b",
        rmse_t="The root mean square error, on n − 2 degrees of freedom",
        max_recruitment_t="Recruitment at the curve's peak",
        spawning_biomass_at_max_t="Spawning biomass at the peak",
    ),
    STANDING,
)
STOCK_RECRUIT = Table(
    "stock_recruit",
    "productivity",
    "The points of the Ricker curves, for each region with a base fit.",
    REGION | YEAR_CLASS,
    number(spawning_biomass_t="Its parents' biomass", recruitment_t="Its own biomass at age 3+"),
    flag(excluded="Whether `biology.exclude_year_classes` names it"),
)

SAMPLE_NUMBERS = Table(
    "sample_numbers",
    "mortality",
    "Numbers of fish from age samples, catch and the spawn index, with no model.",
    REGION | YEAR | AGE | AGE_CLASS,
    text(sample="The sample that stands for the stock: `seine`, `winter` or `none`"),
    number(
        prefishery_millions="Fish before the fishery",
        caught_millions="Fish caught",
        spawning_millions="The rest, which is negative if the catch exceeds the estimate",
    ),
    STATUS,
)
APPARENT_SURVIVAL = Table(
    "apparent_survival",
    "mortality",
    "Each cohort's survival from one spring to the next, under the year and age at which that ends.",
    REGION | YEAR | AGE | AGE_CLASS | YEAR_CLASS,
    number(
        apparent_survival="Its numbers before the fishery, over those of a year earlier",
        survival_from_spawning="The same numbers, over its spawners of a year earlier",
    ),
    text(status="`ok`, or why the step gives no estimate of M"),
)
APPARENT_SURVIVAL_SUMMARY = Table(
    "apparent_survival_summary",
    "mortality",
    "How often cohorts seem to grow, which in recruited ages is a sign of biased samples or surveys.",
    REGION | text(period="`before`, `within` or `after` the years that the regressions use") | AGE | SPAN,
    integer(n_estimates="Estimates of apparent survival", n_above_one="Those above 1"),
    number(prop_above_one="Their share", median_apparent_survival="The median of all the estimates"),
)
MORTALITY = Table(
    "mortality",
    "mortality",
    "Each estimate of M from the samples, under the year and age at which its interval ends.",
    REGION | YEAR | AGE,
    number(natural_mortality="M from one spawning to the next year's fishery"),
    AGE_CLASS | YEAR_CLASS,
    flag(
        in_window="Whether the year is from `biology.first_year` to `biology.last_year`",
        negative="Whether the estimate is below zero",
        used="Whether it is in the window and not negative, so that the regression uses it",
    ),
)
MORTALITY_REGRESSION = Table(
    "mortality_regression",
    "mortality",
    "Each stock's curve M = intercept × exp(slope × age), by least squares with weights of 1 / age.",
    STOCK | text(regions="The regions that gave estimates") | SPAN | NEGATIVES,
    number(
        intercept="The curve's M at age 0",
        slope="The rise in ln M with each year of age",
        intercept_se="The intercept's standard error",
        slope_se="The slope's standard error",
    ),
    integer(degrees_of_freedom="The estimates used, less 2"),
    number(
        slope_p="The two-sided p of a slope of zero",
        adjusted_r_squared="The share of the weighted variance that the curve explains",
        intercept_with_negatives="The intercept if the negative estimates are kept",
        slope_with_negatives="The slope if they are kept",
    ),
    STANDING,
)
MORTALITY_BY_AGE = Table(
    "mortality_by_age",
    "mortality",
    "Each stock's estimates and curves of M, age by age.",
    STOCK | AGE | NEGATIVES,
    number(fitted="M on the curve", fitted_with_negatives="M on the curve that keeps the negative estimates"),
)
MORTALITY_DIFFERENCE = Table(
    "mortality_difference",
    "mortality",
    "Tests of whether two regions share one curve of M on age.",
    REGION | text(other_region="The region compared with it", test="`intercept`, `slope` or `joint`"),
    integer(degrees_of_freedom="The estimates used, less 4"),
    number(statistic="t, or for the joint test F with 2 degrees of freedom in the numerator") | P | STATUS,
    flag(pooled="Whether both regions are in the pooled regression"),
)
SAMPLING_GAP_YEARS = Table(
    "sampling_gap_years",
    "mortality",
    "Each season in `biology.sample_dates` or `biology.spawn_dates`.",
    REGION | YEAR,
    date(first_sample="The day of the first sample", last_sample="The day of the last sample"),
    date(first_spawn="The day of the first spawn", last_spawn="The day of the last spawn"),
    number(gap_days="From the last sample to the first spawn; positive if sampling stopped first"),
)
SAMPLING_GAP = Table(
    "sampling_gap",
    "mortality",
    "The gap from the last sample to the first spawn before, within and after the years of the regressions.",
    REGION | SOURCE | SPAN,
    integer(n_years="Seasons with a gap"),
    number(mean_difference_days="The mean gap", two_se_days="Twice its standard error") | P,
)
PARTIAL_CORRELATIONS = Table(
    "partial_correlations",
    "mortality",
    "Whether M follows age, or else size or another covariate.",
    REGION,
    text(
        variable="What M is correlated with: `age`, `mass` (the weights at age) or one of your covariates",
        held_constant="The variable whose effect is removed",
        spring="The end of M's interval at which the covariate is taken: `preceding` or `following`",
    ),
    integer(n="Estimates of M that have a value of the covariate"),
    number(partial_correlation="The partial correlation, from −1 to 1") | P | STATUS,
)
SURPLUS_ENERGY = Table(
    "surplus_energy",
    "mortality",
    "How fish divide their surplus between gonad and growth. Both sexes take the region's mean weights.",
    REGION | SOURCE | text(sex="`female` or `male`") | AGE,
    number(
        total_mass_g="Weight just before spawning",
        gonad_mass_g="The ovaries or testes",
        somatic_mass_g="The rest of the body",
        somatic_gain_g="Its gain by the next age",
        surplus_energy_g="That gain plus the gonad",
        prop_surplus_as_gonad="The gonad's share of the surplus",
    ),
)
SURVIVAL = Table(
    "survival",
    "mortality",
    "Yearly survival from natural mortality, exp(−M), at ages 4 to 7.",
    REGION | AGE,
    number(
        survival_regression="From the region's own curve of M on age",
        survival_age_structured_model="From the base fit's M, as a mean over years",
    ),
)
HYPOTHETICAL_POPULATION = Table(
    "hypothetical_population",
    "mortality",
    "One population of ages 4 to 7 with no recruits, under each set of survival rates.",
    REGION | SOURCE | text(rates="The column of `survival` that gives the rates, by the end of its name"),
    integer(year="The year of the projection, from 1 to 4"),
    number(fish="Fish left at ages 4 to 7", ratio_to_others="That, over the mean under the other rates"),
)


def _interval(name: str, unit: str = "") -> Fields:
    """Return the columns of an estimate's 5th and 95th percentiles."""
    ends = {"lower": "5th", "upper": "95th"}
    return number(**{f"{name}_{end}{unit}": f"The {ends[end]} percentile of `{name}{unit}`" for end in ends})


DEPLETION = number(depletion="Spawning biomass as a share of unfished biomass") | _interval("depletion")
REFERENCE_POINTS = Table(
    "reference_points",
    "status",
    "Each stock's status and reference points in the balanced model. This unfished biomass, from a "
    "Beverton-Holt curve through that model's estimates, is the one that harvest rules use. There are no "
    "rows without a balanced scenario; of several, the one that sets the advice is used, or else the first.",
    REGION,
    number(
        unfished_biomass_t="Spawning biomass with no fishing, at the mean M, weights and availability",
        limit_t="DFO's limit reference point, 0.3 of that",
        p_below_limit="The chance that spawning biomass in `year` was below it, given the errors of both",
        steepness="Recruitment at a fifth of unfished biomass, as a share of unfished recruitment",
        unfished_biomass_cv="The sd of the log of unfished biomass",
        spawning_biomass_t="The spawning biomass in `year`",
    ),
    integer(year="The last year of the data") | SCENARIO | STANDING,
    number(
        upper_reference_t="The upper stock reference; null unless the data cover `advice.upper_reference`",
        p_above_upper_reference="The chance that spawning biomass in `year` was at or above it",
    ),
    text(zone="`critical`, `cautious` or `healthy` in `year`; null above the limit with no upper reference"),
    number(
        next_spawning_biomass_t="The forecast of next season's spawning biomass with no fishing",
        next_p_below_limit="The chance that it will be below the limit",
        next_p_above_upper_reference="The chance that it will be at or above the upper reference",
        next_spawning_biomass_cv="The sd of its logarithm",
        next_depletion_cv="The sd of the logarithm of its ratio to unfished biomass",
    ),
    DEPLETION | _interval("spawning_biomass", "_t") | _interval("next_spawning_biomass", "_t"),
    _interval("unfished_biomass", "_t") | PLAUSIBLE,
)
STOCK_STATUS = Table(
    "stock_status",
    "status",
    "Each stock's history in the same balanced fit as `reference_points`, with 90% intervals.",
    REGION | YEAR,
    number(
        catch_t="The recorded catch of all fisheries",
        spawn_index_t="The spawn index; null where there was no survey",
        predicted_index_t="The index that the fit predicts",
    ),
    flag(dive_survey="Whether the year counts as one of dive surveys"),
    number(spawning_biomass_t="The biomass that spawned") | _interval("spawning_biomass", "_t") | DEPLETION,
    number(harvest_rate="Catch / (catch + spawning biomass)") | _interval("harvest_rate"),
    number(surplus_production_t="Next year's spawning biomass and catch, less this year's spawning biomass"),
    _interval("surplus_production", "_t"),
    number(recruits_millions="Fish of age 2+, which DFO calls age 3") | _interval("recruits", "_millions"),
    number(natural_mortality="M a year, as a mean over ages") | _interval("natural_mortality"),
)
