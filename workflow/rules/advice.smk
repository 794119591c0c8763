"""Harvest advice from the base fits, and how it fares across the other fits."""

from herring.config.checks import advice_faults

ADVICE_FILES = list(plan.advice.table_paths().values())
# The readers are slow to import, and every job on a cluster reads this file, so only those who need them wait.
if ADVICE_FILES or any(advice_faults(plan)):
    from herring.advice.inputs import check_advice_inputs
    from herring.files.tables import table_file

    try:
        check_advice_inputs(plan)
    except InputError as error:
        refuse(error)
    ADVICE_FILES = list(dict.fromkeys(map(table_file, ADVICE_FILES)))

PRINTED_TRAWL = published(
    "trawl_tows_2003", "recruit_regression_sog", "recruit_forecast_sog", "recruit_forecast_wcvi"
)
BASE_ADVICE_TABLES = tables(
    "advice",
    "forecast_from_age_1",
    "minor_stocks",
    "trawl_tows",
    "trawl_survey",
    "trawl_forecast",
    "harvest_history",
    "published_advice",
)
ADVICE_CHECK_TABLES = tables("advice_grid", "advice_scenarios", "forecast_peels", "trawl_retrospective")
ADVICE_TABLES = BASE_ADVICE_TABLES + ADVICE_CHECK_TABLES


rule advice:
    input:
        lambda wildcards: base_fits(plan.regions),
        [plan.input_path(name) for name in ("index", "catch")],
        plan.spawn_path("by_year") if SURVEY else [],
        ADVICE_FILES,
        PRINTED_TRAWL,
        published("forecast_2004", "harvest_history", "cutoffs", "minor_stocks"),
    output:
        BASE_ADVICE_TABLES,
    log:
        LOGS / "advice.log",
    params:
        settings=settings("regions", "model", "advice"),
        contents=contents(ADVICE_FILES),
    localrule: True
    script:
        STEP


def advice_check_fits(wildcards):
    """Every fit to all the years, and the base model's peels."""
    keys = plan.fit_keys()
    return fit_files([key for key in keys if key.peel == 0 or key == plan.key(key.region, key.peel)])


rule advice_checks:
    input:
        advice_check_fits,
        ADVICE_FILES,
        PRINTED_TRAWL,
        published("forecast_check_2003"),
    output:
        ADVICE_CHECK_TABLES,
    log:
        LOGS / "advice_checks.log",
    params:
        settings=settings("regions", "peels", "spawn_weights", "catch_weights", "model", "scenarios", "advice"),
        contents=contents(ADVICE_FILES),
    localrule: True
    script:
        STEP
