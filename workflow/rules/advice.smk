"""Harvest advice from the fits of `advice.scenario`, and how it fares across the other fits."""

from herring.config.checks import advice_faults
from herring.spawn.tables import BY_SCENARIO, BY_YEAR
from herring.stock.tables import CATCH, INDEX, NOTES

if any(advice_faults(plan)):
    check_or_refuse()

ADVICE_FILES = named_tables(plan.advice)
STAND_INS = files_of(plan.published) if plan.published else []


rule advice:
    input:
        needs(
            "advice",
            advising_fits,
            paths(INDEX, CATCH, NOTES),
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
        settings=settings("regions", "model", "advice") | PLAUSIBLE,
    localrule: True
    script:
        STEP


def advice_check_fits(wildcards):
    """Every fit to all the years, and the peels of those that set the advice."""
    keys = plan.fit_keys()
    return fit_files([key for key in keys if key.peel == 0 or key == plan.advising(key.region, key.peel)])


rule advice_checks:
    input:
        needs("advice_checks", advice_check_fits, ADVICE_FILES, STAND_INS),
    output:
        outputs("advice_checks"),
    log:
        LOGS / "advice_checks.log",
    params:
        settings=settings("regions", "peels", "spawn_weights", "catch_weights", "model", "scenarios", "advice") | PLAUSIBLE,
    localrule: True
    script:
        STEP
