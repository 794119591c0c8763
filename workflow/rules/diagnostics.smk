"""Each region's fits examined, and the findings joined."""

from herring.advice.tables import ADVICE, ADVICE_GRID, ADVICE_SCENARIOS, TRAWL_FORECAST
from herring.biology.tables import PRODUCTIVITY
from herring.diagnostics.tables import HARVEST_RISKS, JITTER, OBJECTIVE_FALLS, RETROSPECTIVE, SAMPLER
from herring.diagnostics.verdicts.tables import ADVICE_RISKS, WEIGHT_SUMMARY
from herring.models.tables import FITS, SERIES
from herring.stock.tables import NOTES

ADVISING = {"advising_scenario": plan.advice.scenario}
EXAMINING = {name: value for name, value in plan.values["diagnostics"].items() if name not in PLAUSIBLE}


rule diagnose:
    input:
        needs("diagnose", lambda wildcards: fits_of([region_of(wildcards)], plan.peels, plan.examined)),
    output:
        outputs("diagnose"),
    log:
        LOGS / "diagnose/{region}.log",
    params:
        settings={"diagnostics": EXAMINING},
    resources:
        **request(work.diagnose),
    script:
        STEP


def posterior_settings(wildcards):
    """Another region's Cutoff is no reason to sample again."""
    advice = plan.advice
    cutoff_t = advice.cutoffs_t.get(region_of(wildcards))
    return settings("posterior") | {"cutoff_t": cutoff_t, "harvest_rate": advice.harvest_rate}


rule posterior:
    input:
        needs("posterior", lambda wildcards: fits_of([region_of(wildcards)], scenarios=plan.examined)),
    output:
        outputs("posterior"),
    log:
        LOGS / "posterior/{region}.log",
    params:
        settings=posterior_settings,
    priority: 1  # The longest jobs, so they start as soon as they can.
    resources:
        **request(work.posterior),
    script:
        STEP


rule skill:
    input:
        needs("skill", lambda wildcards: fit_files(plan.fit_keys()), paths(FITS, SERIES, RETROSPECTIVE)),
    output:
        outputs("skill"),
    log:
        LOGS / "skill.log",
    params:
        settings=settings("regions", "peels", "model", "scenarios") | {"balanced": plan.balanced} | ADVISING,
    resources:
        **resources_for(lambda wildcards: work.skill(plan)),
    localrule: True
    script:
        STEP


rule review:
    input:
        needs(
            "review",
            paths(*catalogue.written_by("diagnose"), *catalogue.written_by("posterior"), FITS, RETROSPECTIVE),
            lambda wildcards: fit_files([key for key in plan.fit_keys() if key.scenario == BASE and key.peel == 0]),
        ),
    output:
        outputs("review"),
    log:
        LOGS / "review.log",
    params:
        settings=settings("diagnostics", "posterior") | ADVISING,
    localrule: True
    script:
        STEP


rule risks:
    input:
        needs(
            "risks",
            paths(ADVICE_GRID, ADVICE_SCENARIOS, HARVEST_RISKS, PRODUCTIVITY, RETROSPECTIVE, WEIGHT_SUMMARY),
        ),
    output:
        outputs("risks"),
    log:
        LOGS / "risks.log",
    params:
        settings=settings("advice") | {"balanced": plan.balanced},
    localrule: True
    script:
        STEP


rule warnings:
    input:
        needs(
            "warnings",
            paths(NOTES, ADVICE, TRAWL_FORECAST, ADVICE_GRID, ADVICE_SCENARIOS, ADVICE_RISKS),
            paths(FITS, RETROSPECTIVE, OBJECTIVE_FALLS, JITTER, SAMPLER),
            advising_fits,
        ),
    output:
        outputs("warnings"),
    log:
        LOGS / "warnings.log",
    params:
        settings=settings("regions", "model") | ADVISING | PLAUSIBLE,
    localrule: True
    script:
        STEP
