"""Makes one checked data file for each region, from the survey and the printed or the user's tables."""

from dataclasses import asdict

from herring.config.tonnes import settings_in_tonnes
from herring.spawn.tables import BY_AREA, BY_SCENARIO, BY_YEAR, SCENARIO_AREAS, SCENARIO_NOTES, SURVEY_NOTES
from herring.steps.sources import assessment_files, check_paths, files_of, states_of_settings, survey_of
from herring.stock.tables import INPUTS

try:
    check_paths(plan)
    SURVEY = survey_of(plan)
except InputError as error:
    refuse(error)

SPAWN_FILES = outputs("spawn_index") if SURVEY else []
PREPARED = [plan.prepared / f"{table.name}.csv" for table in INPUTS]
REGION_FILES = plan.region_paths
PRINTED_FILES = [
    Path(plan.data.published, f"{name}.csv") for name in ("catch_at_age", "catch_fill", "reconstruction", "minor_stocks")
]
OWN_FILES = assessment_files(plan.data.assessment) if plan.data.assessment else []
OWN_FILES += files_of(plan.data.index) if plan.data.index else []
CHECKED_WITH_DATA = ("kind", "samples_without_catch", "dive_from_year", "dive_q")


if SURVEY:

    rule spawn_index:
        input:
            needs("spawn_index", files_of(SURVEY)),
        output:
            SPAWN_FILES,
        log:
            LOGS / "spawn_index.log",
        params:
            settings=settings("spawn"),
        localrule: True
        run:
            run_step(rule, wildcards, log)


if plan.spawns:

    rule scenario_spawn:
        input:
            needs("scenario_spawn", files_of(SURVEY)),
        output:
            outputs("scenario_spawn"),
        log:
            LOGS / "scenario_spawn.log",
        params:
            settings={"spawns": {name: asdict(spawn) for name, spawn in plan.spawns.items()}},
        localrule: True
        run:
            run_step(rule, wildcards, log)


rule prepare:
    input:
        needs("prepare", PRINTED_FILES),
    output:
        PREPARED,
    log:
        LOGS / "prepare.log",
    params:
        settings=settings(),
    localrule: True
    run:
        run_step(rule, wildcards, log)


rule inputs:
    input:
        needs(
            "inputs",
            OWN_FILES,
            [] if plan.data.assessment else PREPARED + PRINTED_FILES,
            paths(BY_YEAR, BY_AREA, SURVEY_NOTES) if SURVEY else [],
            paths(BY_SCENARIO, SCENARIO_AREAS, SCENARIO_NOTES) if plan.spawns else [],
        ),
    output:
        outputs("inputs"),
        REGION_FILES,
    log:
        LOGS / "inputs.log",
    params:
        settings=settings("regions", "data")
        | {"dive_from_year": [model.values()["dive_from_year"] for model in plan.models.values()]}
        | {"advising_model": {name: plan.models[plan.advice.scenario].values()[name] for name in CHECKED_WITH_DATA}}
        | {"advising_index": plan.advice.scenario if plan.advice.scenario in plan.spawns else BASE}
        | {"cutoffs_t": plan.advice.cutoffs_t, "minor_regions": plan.minor_regions}
        | {"checked_tonnes": settings_in_tonnes(plan)}
        | {"upper_reference": plan.values["advice"]["upper_reference"]}
        | {"warnings": [state.text for state in states_of_settings(plan)]},
    localrule: True
    run:
        run_step(rule, wildcards, log)
