"""Gather the simulated blocks into the evaluation's tables, one region at a time."""

import numpy as np

from herring.biology.reference_points import upper_reference_t
from herring.config.plan import Config
from herring.evaluation.envelope import envelope
from herring.evaluation.futures import Case, gathered
from herring.evaluation.loop import true_stock
from herring.evaluation.measures import in_order, tables_of
from herring.evaluation.operating import settled_shares
from herring.evaluation.tables import EVALUATION_ENVELOPE, EVALUATION_REGIONS, RESULTS, RULE_TUNING, Coverage
from herring.evaluation.tuning import at_one_rate, with_best
from herring.files.frames import read_frame
from herring.models.fit import Fit
from herring.models.optimum import reopen
from herring.states import State
from herring.steps.job import Job
from herring.steps.simulate import coverage, starting_fits
from herring.stock.data import Array
from herring.tables import Row, Table

Tables = dict[Table, list[Row]]


def run(job: Job) -> None:
    """Write every table of the closed-loop test."""
    config = job.config
    tables: Tables = {table: [] for table in RESULTS}
    for region in config.regions:
        if region not in config.evaluated_regions:
            tables[EVALUATION_REGIONS].append(_region_row(config, _left_out(config, region)))
            continue
        balanced, advising = starting_fits(job, region)
        row = _region_row(config, coverage(job, balanced, advising))
        if row["evaluated"]:
            row |= settled_shares(balanced)
            add_results(tables, config, region, upper_references_t(config, balanced))
        tables[EVALUATION_REGIONS].append(row)
    for table, rows in tables.items():
        job.write(table, rows)


def add_results(tables: Tables, config: Config, region: str, upper_t: Array | None) -> None:
    """Add one region's rows to the tables, from its stored blocks."""
    settings, rules, advising = config.evaluation, config.rules_of(region), config.rule_of(region)
    chosen, cases = advising.name if advising else None, _cases(config, region)
    for case in cases:
        for table, rows in tables_of(case, rules, settings, chosen=chosen, upper_t=upper_t).items():
            tables[table] += rows
    for name in in_order(rules):
        tables[EVALUATION_ENVELOPE] += [row | {"chosen": name == chosen} for row in envelope(cases, name)]
    tables[RULE_TUNING] += with_best(
        at_one_rate(_cases(config, region, rate), rule, settings, upper_t)
        for rate, rule in config.tuned_rules(region).items()
    )


def upper_references_t(config: Config, balanced: Fit) -> Array | None:
    """Return each replicate's upper stock reference, from its own past; or None if the stock has none.

    The pasts are drawn again here, so that changing this reference simulates nothing again.
    """
    data, settings, optimum = balanced.data, config.evaluation, reopen(balanced)
    upper = config.advice.upper_reference.get(data.region)
    if upper_reference_t(upper, data.years, optimum.stock.spawning_biomass_t) is None:
        return None
    pasts = (true_stock(optimum, settings.seed, each).past for each in range(settings.replicates))
    return np.array([upper_reference_t(upper, data.years, past.spawning_biomass_t) for past in pasts])


def _cases(config: Config, region: str, rate: float | None = None) -> list[Case]:
    settings = config.evaluation
    return [
        gathered(read_frame(config.block_path(region, model, each, rate)) for each in settings.blocks)
        for model in settings.operating_models
    ]


def _left_out(config: Config, region: str) -> State:
    if region not in (config.evaluation.regions or config.regions):
        return Coverage.NOT_CHOSEN.state(region)
    return (Coverage.NO_CUTOFF if config.rule_of(region) else Coverage.NO_RULE).state(region)


def _region_row(config: Config, state: State) -> Row:
    return {
        "region": state.region,
        "evaluated": Coverage(state.kind).evaluated,
        "kind": state.kind,
        "text": state.text,
        "arguments": state.arguments,
        "balanced_scenario": next(iter(config.balanced), None),
        "advising_scenario": config.advice.scenario,
    }
