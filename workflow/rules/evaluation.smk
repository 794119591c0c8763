"""The closed-loop test of harvest rules. Only the target `evaluate`, or one of its files, runs it."""

from dataclasses import asdict

from herring.evaluation import tables as evaluation_tables
from herring.stock.tables import NOTES

EVALUATION_TABLES = paths(*evaluation_tables.RESULTS)
EVALUATION_FILES = [*EVALUATION_TABLES, plan.evaluation_page]


def starting_fits(regions):
    """Return the files of the real fits. With no balanced scenario, the steps fit that model to the base's data."""
    scenarios = dict.fromkeys([*plan.balanced[:1], plan.advice.scenario])
    own_data = [] if plan.balanced else map(plan.region_path, regions)
    return list(dict.fromkeys([*fits_of(regions, scenarios=scenarios), *own_data]))


STARTING = PLAUSIBLE | ADVISING | ({"balanced": plan.balanced[0]} if plan.balanced else settings("model"))


def trawled(region):
    """Return whether a region's first quota may rest on the trawl survey."""
    return region in plan.advice.trawl.regions


def block_inputs(wildcards):
    """Return the files from which a block is simulated: the real fits, and any trawl survey."""
    region = region_of(wildcards)
    return [*starting_fits([region]), *([*ADVICE_FILES, *STAND_INS] if trawled(region) else [])]


def block_settings(region, tested, *names):
    """Return the settings of a block that tests these rules, with the named keys of `evaluation` as well.

    More replicates, regions or operating models, or another objective, leave a finished block as it is.
    """
    keys = ("years", "seed", "largest_f", "variances_every", *names)
    return STARTING | {
        "evaluation": {key: plan.values["evaluation"][key] for key in keys},
        "rules": {each.name: asdict(each) for each in tested},
        "recruitment": plan.advice.recruitment.get(region),
        "trawl": plan.values["advice"]["trawl"] if trawled(region) else None,
    }


def simulate_settings(wildcards):
    region = region_of(wildcards)
    return block_settings(region, plan.rules_of(region).values(), "perfect_knowledge")


def tune_settings(wildcards):
    region = region_of(wildcards)
    return block_settings(region, [plan.tuned_rules(region)[float(wildcards.rate)]])


BLOCK_WILDCARDS = {"operating_model": "|".join(plan.evaluation.operating_models), "first": r"\d+", "last": r"\d+"}


rule simulate:
    input:
        needs("simulate", block_inputs),
    output:
        f"{plan.folder}/evaluation/{{region}}/{{operating_model}}/replicates{{first}}-{{last}}.parquet",
    log:
        LOGS / "simulate/{region}/{operating_model}/replicates{first}-{last}.log",
    wildcard_constraints:
        **BLOCK_WILDCARDS,
    params:
        settings=simulate_settings,
    resources:
        **request(work.simulate),
    run:
        run_step(rule, wildcards, log)


rule tune:
    input:
        needs("tune", block_inputs),
    output:
        f"{plan.folder}/evaluation/{{region}}/{{operating_model}}/rate{{rate}}/replicates{{first}}-{{last}}.parquet",
    log:
        LOGS / "tune/{region}/{operating_model}/rate{rate}/replicates{first}-{last}.log",
    wildcard_constraints:
        rate="[0-9.e+-]+",
        **BLOCK_WILDCARDS,
    params:
        settings=tune_settings,
    resources:
        **request(work.tune),
    run:
        run_step(rule, wildcards, log)


def blocks(wildcards):
    """Return the file of every job that simulates: those of the named rules, and those of each tuned rate."""
    return [
        plan.block_path(region, model, replicates, rate)
        for region in plan.evaluated_regions
        for rate in [None, *plan.tuned_rules(region)]
        for model in plan.evaluation.operating_models
        for replicates in plan.evaluation.blocks
    ]


rule measure:
    input:
        needs("measure", blocks, lambda wildcards: starting_fits(plan.evaluated_regions)),
    output:
        outputs("measure"),
    log:
        LOGS / "measure.log",
    params:
        settings=settings("regions", "evaluation")
        | STARTING
        | {
            "chosen": {region: getattr(plan.rule_of(region), "name", None) for region in plan.regions},
            "upper_reference": plan.values["advice"]["upper_reference"],
        },
    localrule: True
    run:
        run_step(rule, wildcards, log)


rule evaluation_page:
    input:
        needs("evaluation_page", EVALUATION_TABLES, paths(NOTES), lambda wildcards: starting_fits(plan.evaluated_regions)),
    output:
        plan.evaluation_page,
    log:
        LOGS / "evaluation_page.log",
    params:
        settings=settings(*sorted(plan.values)),
    localrule: True
    run:
        run_step(rule, wildcards, log)


def quoted_evaluation(wildcards):
    """Give a report or brief the evaluation's files as inputs, but only while they are current."""
    return EVALUATION_FILES if driver.quotes_evaluation() else []


def report_to_renew(wildcards):
    """A main report that lacks only this conclusion gets it at once. The grid is never fitted for its sake."""
    forced = workflow.dag_settings.forceall or workflow.dag_settings.forcerun - {"simulate", "tune", "measure"}
    current = DRIVING and not forced and all(map(driver.results.is_current, REPORT_TABLES))
    return [*REPORT_FILES, *BRIEF_FILES] if current else []


rule evaluate:
    input:
        EVALUATION_FILES,
        report_to_renew,
    localrule: True
