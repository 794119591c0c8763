"""Each region's base fit examined, and the findings joined."""

from herring.steps.region_tables import DIAGNOSE, POSTERIOR


rule diagnose:
    input:
        lambda wildcards: base_fits([region_of(wildcards)], plan.peels),
    output:
        parts(*DIAGNOSE),
    log:
        LOGS / "diagnose/{region}.log",
    params:
        settings=settings("diagnostics"),
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    script:
        STEP


def posterior_settings(wildcards):
    """Another region's Cutoff is no reason to sample again."""
    advice = plan.advice
    cutoff_t = advice.cutoffs_t.get(region_of(wildcards))
    return settings("posterior") | {"cutoff_t": cutoff_t, "harvest_rate": advice.harvest_rate}


rule posterior:
    input:
        lambda wildcards: base_fits([region_of(wildcards)]),
    output:
        parts(*POSTERIOR),
    log:
        LOGS / "posterior/{region}.log",
    params:
        settings=posterior_settings,
    priority: 1  # The longest jobs, so they start as soon as they can.
    resources:
        mem_mb=growing(1500),
        runtime=growing(30),
    script:
        STEP


DIAGNOSTIC_TABLES = tables("diagnostics", "uncertainty", *DIAGNOSE, *POSTERIOR)


rule review:
    input:
        parts(*DIAGNOSE, *POSTERIOR, regions=REGIONS),
        plan.table_path("fits"),
        plan.table_path("retrospective"),
    output:
        DIAGNOSTIC_TABLES,
    log:
        LOGS / "review.log",
    params:
        settings=settings("diagnostics", "posterior"),
    localrule: True
    script:
        STEP
