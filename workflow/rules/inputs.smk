"""From the survey and the printed or the user's tables to one checked file for each region."""

from herring.steps.sources import INPUT_TABLES, check_paths, files_of, survey_of
from herring.config.checks import stray_regions

try:
    check_paths(plan)
    SURVEY = survey_of(plan)
except InputError as error:
    refuse(error)

PREPARED = [plan.prepared / f"{name}.csv" for name in INPUT_TABLES]
SPAWN_FILES = outputs("spawn_index") if SURVEY else []
INPUT_FILES = [plan.input_path(name) for name in INPUT_TABLES]
REGION_FILES = [plan.region_path(region) for region in plan.regions]
PRINTED_FILES = published("catch_at_age", "catch_fill", "reconstruction", "minor_stocks")
OWN_FILES = [path for source in (plan.data.assessment, plan.data.index) if source for path in files_of(source)]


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
            contents=contents(files_of(SURVEY)),
        localrule: True
        script:
            STEP


rule prepare:
    input:
        PRINTED_FILES,
    output:
        PREPARED,
    log:
        LOGS / "prepare.log",
    params:
        settings=settings(),
        contents=contents(PRINTED_FILES),
    localrule: True
    script:
        STEP


checkpoint inputs:
    input:
        OWN_FILES,
        [] if plan.data.assessment else PREPARED,
        plan.spawn_path("by_year") if SURVEY else [],
    output:
        INPUT_FILES,
        REGION_FILES,
        tables("notes"),
    log:
        LOGS / "inputs.log",
    params:
        settings=settings("regions", "data") | {"dive_from_year": plan.model.dive_from_year},
        warnings=[state.text for state in stray_regions(plan)],
        contents=contents(OWN_FILES),
    localrule: True
    script:
        STEP


HAD_INPUTS = all(Path(path).exists() for path in rules.inputs.output)
