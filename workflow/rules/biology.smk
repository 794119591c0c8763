"""Estimates productivity, from which the Cutoffs come, and natural mortality by age."""


rule productivity:
    input:
        needs("productivity", lambda wildcards: fits_of(plan.regions)),
    output:
        outputs("productivity"),
    log:
        LOGS / "productivity.log",
    params:
        settings=settings("regions", "model", "biology") | {"cutoffs_t": plan.advice.cutoffs_t},
    localrule: True
    run:
        run_step(rule, wildcards, log)


rule mortality:
    input:
        needs("mortality", lambda wildcards: fits_of(plan.regions), named_tables(plan.biology)),
    output:
        outputs("mortality"),
    log:
        LOGS / "mortality.log",
    params:
        settings=settings("regions", "model", "biology"),
    localrule: True
    run:
        run_step(rule, wildcards, log)
