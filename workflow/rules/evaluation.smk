"""The closed-loop test of harvest rules. Only the target `evaluate`, or one of its files, runs it."""

from herring.evaluation import tables as evaluation_tables

EVALUATION_TABLES = paths(*evaluation_tables.RESULTS)
EVALUATION_FILES = [*EVALUATION_TABLES, plan.evaluation_page]


def starting_fits(regions):
    """With no balanced scenario, the steps fit that model to the base's data."""
    scenarios = dict.fromkeys([*plan.balanced[:1], plan.advice.scenario])
    own_data = [] if plan.balanced else map(plan.region_path, regions)
    return list(dict.fromkeys([*fits_of(regions, scenarios=scenarios), *own_data]))


STARTING = PLAUSIBLE | ADVISING | ({"balanced": plan.balanced[0]} if plan.balanced else settings("model"))


def simulate_settings(wildcards):
    """More replicates, regions or operating models, or another objective, leave a finished block as it is."""
    own = {name: plan.values["evaluation"][name] for name in ("rules", "years", "seed", "perfect_knowledge", "largest_f")}
    advice = {"cutoff_t": plan.advice.cutoffs_t.get(region_of(wildcards)), "harvest_rate": plan.advice.harvest_rate}
    return STARTING | advice | {"evaluation": own}


rule simulate:
    input:
        needs("simulate", lambda wildcards: starting_fits([region_of(wildcards)])),
    output:
        f"{plan.folder}/evaluation/{{region}}/{{operating_model}}/replicates{{first}}-{{last}}.parquet",
    log:
        LOGS / "simulate/{region}/{operating_model}/replicates{first}-{last}.log",
    wildcard_constraints:
        operating_model="|".join(plan.evaluation.operating_models),
        first=r"\d+",
        last=r"\d+",
    params:
        settings=simulate_settings,
    resources:
        **request(work.simulate),
    run:
        run_step(rule, wildcards, log)


def blocks(wildcards):
    return [
        plan.block_path(region, model, replicates)
        for region in plan.evaluated_regions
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
        settings=settings("regions", "evaluation") | STARTING,
    localrule: True
    run:
        run_step(rule, wildcards, log)


rule evaluation_page:
    input:
        needs("evaluation_page", EVALUATION_TABLES),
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
    forced = workflow.dag_settings.forceall or workflow.dag_settings.forcerun - {"simulate", "measure"}
    current = DRIVING and not forced and all(map(driver.results.is_current, REPORT_TABLES))
    return REPORT_FILES if current else []


rule evaluate:
    input:
        EVALUATION_FILES,
        report_to_renew,
    localrule: True
