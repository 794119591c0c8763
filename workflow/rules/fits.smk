"""One job for each fit, and the tables gathered from them."""

import json
from collections import Counter

from herring.config import FitKey

PYTHON = sys.executable
SCENARIO_NAMED = {slug(name): name for name in plan.scenarios}


def fit_arguments(wildcards):
    scenario = SCENARIO_NAMED[wildcards.scenario]
    weights = float(wildcards.spawn_weight), float(wildcards.catch_weight)
    key = FitKey(scenario, region_of(wildcards), int(wildcards.peel), *weights)
    return [scenario, wildcards.peel, json.dumps(vars(plan.model(key)))]


rule fit:
    input:
        f"{plan.results}/inputs/regions/{{region}}.parquet",
    output:
        f"{plan.results}/fits/{{scenario}}/{{region}}/peel{{peel}}_spawn{{spawn_weight}}_catch{{catch_weight}}.parquet",
    log:
        LOGS / "fit/{scenario}/{region}/peel{peel}_spawn{spawn_weight}_catch{catch_weight}.log",
    params:
        arguments=fit_arguments,
        version=__version__,
    shell:
        "{PYTHON:q} -m herring.steps.fit {input:q} {output:q} {params.arguments:q} > {log:q} 2>&1"


rule gather:
    input:
        lambda wildcards: fit_files(plan.fit_keys()),
    output:
        tables("fits", "series"),
    log:
        LOGS / "gather.log",
    params:
        settings=settings("regions", "peels", "spawn_weights", "catch_weights", "model", "scenarios"),
    localrule: True
    script:
        STEP


FIT_TABLES = tables(
    "retrospective",
    "retrospective_peels",
    "penalty_weights",
    "objective_falls",
    "published_fits",
    "published_series",
)


rule summarise:
    input:
        plan.table_path("fits"),
        plan.table_path("series"),
        published("penalty_weights", "reconstruction", "parameters"),
    output:
        FIT_TABLES,
    log:
        LOGS / "summarise.log",
    params:
        settings=settings("model"),
    localrule: True
    script:
        STEP
