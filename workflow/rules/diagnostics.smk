"""Examines each region's fits, and joins the findings into verdicts, risks and warnings."""

from herring.advice.tables import ADVICE_GRID, ADVICE_SCENARIOS, DRAFT_ADVICE, TRAWL_FORECAST
from herring.biology.tables import PRODUCTIVITY, REFERENCE_POINTS
from herring.diagnostics.tables import JITTER, OBJECTIVE_FALLS, POSTERIOR_DRAWS, RECRUIT_DRAWS, RETROSPECTIVE, SAMPLER
from herring.diagnostics.verdicts.tables import ADVICE_RISKS, FIT_SCREENING, WEIGHT_SUMMARY
from herring.models.tables import FITS, SERIES
from herring.stock.tables import NOTES

ADVISING = {"advising_scenario": plan.advice.scenario}
EXAMINING = {name: value for name, value in plan.values["diagnostics"].items() if name not in PLAUSIBLE}
SAMPLING = {"posterior": {name: value for name, value in plan.values["posterior"].items() if name != "catches_t"}}


rule diagnose:
    input:
        needs("diagnose", lambda wildcards: fits_of([region_of(wildcards)], plan.peels, plan.examined)),
    output:
        outputs("diagnose"),
    log:
        LOGS / "diagnose/{region}.log",
    params:
        settings={"diagnostics": EXAMINING},
    priority: -1  # These keep the other cores busy while the steps that follow the last fit run one by one.
    resources:
        **request(work.diagnose),
    run:
        run_step(rule, wildcards, log)


rule posterior:
    input:
        needs("posterior", lambda wildcards: fits_of([region_of(wildcards)], scenarios=plan.examined)),
    output:
        outputs("posterior"),
    log:
        LOGS / "posterior/{region}.log",
    params:
        settings=SAMPLING,
    priority: 2  # These are the longest jobs, so they start as soon as they can.
    resources:
        **request(work.posterior),
    run:
        run_step(rule, wildcards, log)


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
    run:
        run_step(rule, wildcards, log)


rule review:
    input:
        needs(
            "review",
            paths(*catalogue.written_by("diagnose"), *catalogue.written_by("posterior")),
            paths(FITS, RETROSPECTIVE, FIT_SCREENING),
            lambda wildcards: fit_files([key for key in plan.fit_keys() if key.scenario == BASE and key.peel == 0]),
        ),
    output:
        outputs("review"),
    log:
        LOGS / "review.log",
    params:
        settings=settings("diagnostics") | SAMPLING | ADVISING,
    localrule: True
    run:
        run_step(rule, wildcards, log)


rule risks:
    input:
        needs(
            "risks",
            paths(ADVICE_GRID, ADVICE_SCENARIOS, PRODUCTIVITY, RETROSPECTIVE, WEIGHT_SUMMARY),
            paths(POSTERIOR_DRAWS, RECRUIT_DRAWS, REFERENCE_POINTS),
            lambda wildcards: fits_of(plan.regions, scenarios=plan.examined),
        ),
    output:
        outputs("risks"),
    log:
        LOGS / "risks.log",
    params:
        settings=settings("posterior") | RULES,
    localrule: True
    run:
        run_step(rule, wildcards, log)


rule warnings:
    input:
        needs(
            "warnings",
            paths(NOTES, DRAFT_ADVICE, TRAWL_FORECAST, ADVICE_GRID, ADVICE_SCENARIOS, ADVICE_RISKS),
            paths(FITS, RETROSPECTIVE, OBJECTIVE_FALLS, JITTER, SAMPLER, FIT_SCREENING, REFERENCE_POINTS),
            advising_fits,
            ADVICE_FILES,
            STAND_INS,
            named_tables(plan.biology),
        ),
    output:
        outputs("warnings"),
    log:
        LOGS / "warnings.log",
    params:
        settings=settings("regions", "model") | RULES | PLAUSIBLE,
    localrule: True
    run:
        run_step(rule, wildcards, log)
