"""Defines the tables that set the advice beside the printed advice."""

from herring.advice import tables as ours
from herring.tables import REGION, YEAR, Fields, Table, flag, integer, number, text


def _printed(table: Table, names: str) -> Fields:
    return {
        f"printed_{name}": table.columns[name]._replace(meaning=f"`{name}` as printed")
        for name in names.split()
    }


MINOR_STOCKS = ours.MINOR_STOCKS.amended(
    "published",
    _printed(ours.MINOR_STOCKS, "spawn_total_t catch_seine_t catch_gillnet_t"),
    number(printed_catch_other_t="The printed catch by other gear, which `catch_seine_t` includes"),
    _printed(ours.MINOR_STOCKS, "total_stock_t"),
)
FORECAST_PEELS = ours.FORECAST_PEELS.amended(
    "published",
    number(printed_forecast_biomass_t="The forecast for 2003 in Table 4.1"),
    _printed(ours.FORECAST_PEELS, "observed_biomass_t roe_catch_t escapement_t"),
    text(printed_forecast_recruitment="The level that the printed forecast assumed"),
    _printed(ours.FORECAST_PEELS, "observed_recruitment"),
    before="no_advice_kind",
)
RECRUITS = _printed(
    ours.TRAWL_FORECAST,
    "prop_recruits prop_lower_95 prop_upper_95 adults_millions recruits_millions category",
)
TRAWL_FORECAST = ours.TRAWL_FORECAST.amended("published", RECRUITS, before="no_forecast_kind")
TRAWL_RETROSPECTIVE = ours.TRAWL_RETROSPECTIVE.amended(
    "published",
    RECRUITS,
    _printed(
        ours.TRAWL_RETROSPECTIVE,
        "observed_prop_recruits observed_adults_millions observed_recruits_millions observed_category",
    ),
    before="no_forecast_kind",
)
HARVEST_HISTORY = Table(
    "harvest_history",
    "published",
    "Each region and season of the printed Table 4.2, set against the harvest rule.",
    REGION | YEAR,
    number(
        forecast_t="The printed forecast",
        recommended_yield_t="The printed recommendation",
        roe_quota_t="The printed quota of the roe fishery",
        roe_catch_t="Its printed catch",
        cutoff_t="The latest Cutoff printed by then, or else the first",
    ),
    integer(cutoff_year="The season that this Cutoff is printed for"),
    number(rule_harvest_t="What the rule makes of the forecast", departure_t="The recommendation less that"),
    flag(
        departed="Whether the departure is more than rounding explains",
        catch_above_rule="Whether the roe catch was above the rule's harvest by more than rounding",
    ),
    ours.LIMITED_BY,
    text(note="The printed footnotes"),
)
PUBLISHED_ADVICE = Table(
    "published_advice",
    "published",
    "Our advice for 2004 beside the printed Table 4.3, for each region and level of recruitment.",
    REGION | ours.LEVEL | ours.SELECTED | ours.FORECAST | _printed(ours.ADVICE, "forecast_t"),
    number(forecast_difference="Ours / printed − 1"),
    ours.HARVEST | _printed(ours.ADVICE, "harvest_t cutoff_t"),
    number(rule_on_printed_t="What the harvest rule makes of the printed forecast and Cutoff"),
    number(
        forecast_from_age_1_t="Our forecast with recruits from the 1+ fish, the same at every level",
        profile_lower_95_t="Its lower profile limit, if the model that sets the advice has profiles",
        profile_upper_95_t="Its upper limit",
        printed_profile_lower_95_t="The printed lower limit, which is of the same forecast",
        printed_profile_upper_95_t="The printed upper limit",
    ),
)
ADOPTED_ADVICE = Table(
    "adopted_advice",
    "published",
    "Our advice for 2004 beside what the review committee, PSARC, adopted (Table 4.2 of the 2005 framework).",
    REGION | YEAR | ours.LEVEL | ours.FORECAST | ours.HARVEST,
    text(adopted_recruitment="The level whose forecast in Table 4.3 rounds to the adopted one"),
    number(
        adopted_forecast_t="The forecast that was adopted, to 100 t",
        adopted_harvest_t="The yield that was recommended, to 100 t",
        roe_quota_t="The quota that managers then set for the roe fishery, to 100 t",
        harvest_difference_t="Our harvest less the recommended yield",
        harvest_at_adopted_level_t="Our harvest with the adopted level of recruitment",
    ),
)
