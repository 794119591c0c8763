"""Runs one job for each fit, and gathers the fits into tables."""

from herring.models.tables import FITS, SERIES


def fit_data(wildcards):
    """Return the file of the data that a fit job reads."""
    key = plan.key_named(wildcards)
    return [plan.region_path(key.region, key.scenario)]


def fit_priority(wildcards):
    """Rank first the fits that the posterior waits for, as its jobs can be the longest."""
    key = plan.key_named(wildcards)
    return 3 if key.scenario in plan.examined and key == plan.key(key.region, 0, key.scenario) else 0


# Fits share Slurm jobs, and a profile may regroup them. Inside such a job they are plain local jobs: as members of a
# group, the Slurm plugin would start another Snakemake for each, which costs far more than the fit.
IN_SLURM_JOB = workflow.remote_exec


rule fit:
    input:
        needs("fit", fit_data),
    output:
        f"{plan.folder}/fits/{{scenario}}/{{region}}/peel{{peel}}_spawn{{spawn_weight}}_catch{{catch_weight}}.parquet",
    log:
        LOGS / "fit/{scenario}/{region}/peel{peel}_spawn{spawn_weight}_catch{catch_weight}.log",
    priority: fit_priority
    group:
        None if IN_SLURM_JOB else "fits_{region}_{peel}"
    localrule: IN_SLURM_JOB
    resources:
        **request(work.fit, grouped=True),
    run:
        run_step(rule, wildcards, log)


rule gather:
    input:
        needs("gather", lambda wildcards: fit_files(plan.fit_keys())),
    output:
        outputs("gather"),
    log:
        LOGS / "gather.log",
    params:
        settings=settings("regions", "peels", "spawn_weights", "catch_weights", "model", "scenarios") | PLAUSIBLE,
    localrule: True
    run:
        run_step(rule, wildcards, log)


rule summarise:
    input:
        needs("summarise", paths(FITS, SERIES)),
    output:
        outputs("summarise"),
    log:
        LOGS / "summarise.log",
    params:
        settings=settings("model"),
    localrule: True
    run:
        run_step(rule, wildcards, log)
