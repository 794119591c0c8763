"""One job for each fit, and the tables gathered from them."""

import json

from herring.models.tables import FITS, SERIES

PYTHON = sys.executable


def fit_data(wildcards):
    key = plan.key_named(wildcards)
    return [plan.region_path(key.region, key.scenario)]


def fit_arguments(wildcards):
    key = plan.key_named(wildcards)
    return [key.scenario, wildcards.peel, json.dumps(plan.model_of(key).values()), frozen.fit_code(key.scenario).sha256]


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
    params:
        arguments=fit_arguments,
    group:
        None if IN_SLURM_JOB else "fits_{region}_{peel}"
    localrule: IN_SLURM_JOB
    resources:
        **request(work.fit, grouped=True),
    shell:
        "{PYTHON:q} -m herring.steps.fit {input:q} {output:q} {params.arguments:q} > {log:q} 2>&1"
        " || {{ echo exit=$? >> {log:q}; exit 1; }}"  # Tells the fit at fault from the rest of its group.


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
    script:
        STEP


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
    script:
        STEP
