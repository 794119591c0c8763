"""From the survey and the printed or the user's tables to one checked file for each region."""

from herring.steps.sources import INPUT_TABLES, check_paths, files_of, survey_of

DATA = plan["data"]
SPAWN_TABLES = ("by_spawn", "by_year", "audit", "intervals", "sensitivity")
try:
    check_paths(plan)
    SURVEY = survey_of(plan)
except InputError as error:
    refuse(error)

PREPARED = [plan.prepared / f"{name}.csv" for name in INPUT_TABLES]
SPAWN_FILES = [plan.spawn_path(name) for name in SPAWN_TABLES] if SURVEY else []
INPUT_FILES = [plan.input_path(name) for name in INPUT_TABLES]


if SURVEY:

    rule spawn_index:
        input:
            files_of(SURVEY),
        output:
            SPAWN_FILES,
        log:
            LOGS / "spawn_index.log",
        params:
            settings=settings("spawn"),
        localrule: True
        script:
            STEP


rule prepare:
    input:
        published("catch_at_age", "catch_fill", "reconstruction", "minor_stocks"),
    output:
        PREPARED,
    log:
        LOGS / "prepare.log",
    params:
        settings=settings(),
    localrule: True
    script:
        STEP


checkpoint inputs:
    input:
        files_of(DATA["assessment"]) if DATA["assessment"] else PREPARED,
        plan.spawn_path("by_year") if SURVEY else DATA["index"] or [],
    output:
        INPUT_FILES,
        [plan.region_path(region) for region in plan.regions],
        tables("notes"),
    log:
        LOGS / "inputs.log",
    params:
        settings=settings("regions", "data") | {"dive_from_year": plan.base_model.dive_from_year},
    localrule: True
    script:
        STEP
