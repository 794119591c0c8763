"""Works out each stock's status and harvest advice, and how that advice fares across the other fits."""

from herring.advice.tables import DRAFT_ADVICE
from herring.biology.tables import REFERENCE_POINTS
from herring.config.checks import advice_faults
from herring.diagnostics.new_data.tables import NEW_SURVEY, refits_path, refitted_scenarios
from herring.diagnostics.verdicts.tables import FIT_SCREENING
from herring.spawn.tables import BY_SCENARIO, BY_YEAR
from herring.stock.tables import CATCH, INDEX

if any(advice_faults(plan)):
    check_or_refuse()

ADVICE_FILES = named_tables(plan.advice)
STAND_INS = files_of(plan.published) if plan.published else []
RULES = settings("advice") | {"evaluation_rules": plan.values["evaluation"]["rules"], "balanced": plan.balanced}
"""The settings that say which harvest rules there are, and which is each stock's."""


rule status:
    input:
        needs("status", lambda wildcards: fits_of(plan.regions, scenarios=plan.balanced[:1])),
    output:
        outputs("status"),
    log:
        LOGS / "status.log",
    params:
        settings=settings("regions")
        | {"upper_reference": plan.values["advice"]["upper_reference"], "balanced": plan.balanced[:1]}
        | PLAUSIBLE,
    localrule: True
    run:
        run_step(rule, wildcards, log)


rule advice:
    input:
        needs(
            "advice",
            advising_fits,
            paths(INDEX, CATCH, REFERENCE_POINTS),
            paths(BY_YEAR) if SURVEY else [],
            paths(BY_SCENARIO) if plan.advice.scenario in plan.spawns else [],
            ADVICE_FILES,
            STAND_INS,
        ),
    output:
        outputs("advice"),
    log:
        LOGS / "advice.log",
    params:
        settings=settings("regions", "model") | RULES | PLAUSIBLE,
    localrule: True
    run:
        run_step(rule, wildcards, log)


def advice_check_fits(wildcards):
    """Return every fit to all the years, and the peels of those that set the advice or the unfished biomass."""
    peeled = fits_of(plan.regions, plan.peels, [plan.advice.scenario, *plan.balanced[:1]])
    return list(dict.fromkeys([*fit_files([key for key in plan.fit_keys() if key.peel == 0]), *peeled]))


rule advice_checks:
    input:
        needs("advice_checks", advice_check_fits, paths(FIT_SCREENING), ADVICE_FILES, STAND_INS),
    output:
        outputs("advice_checks"),
    log:
        LOGS / "advice_checks.log",
    params:
        settings=settings("regions", "peels", "spawn_weights", "catch_weights", "model", "scenarios") | RULES | PLAUSIBLE,
    localrule: True
    run:
        run_step(rule, wildcards, log)


REFITTED = refitted_scenarios(plan)
REFITTED_DATA = list(dict.fromkeys(plan.region_path(region, name) for name in REFITTED for region in plan.regions))


rule new_data_fits:
    input:
        needs("new_data_fits", advising_fits, REFITTED_DATA),
    output:
        outputs("new_data_fits"),
        refits_path(plan),
    log:
        LOGS / "new_data_fits.log",
    params:
        settings=settings("regions") | {"models": {name: plan.models[name].values() for name in REFITTED}},
    localrule: True
    run:
        run_step(rule, wildcards, log)


rule new_data:
    input:
        needs("new_data", paths(NEW_SURVEY, DRAFT_ADVICE), [refits_path(plan)], REFITTED_DATA, ADVICE_FILES, STAND_INS),
    output:
        outputs("new_data"),
    log:
        LOGS / "new_data.log",
    params:
        settings=settings("regions") | RULES,
    localrule: True
    run:
        run_step(rule, wildcards, log)
