"""Gather the simulated blocks into the evaluation's tables, one region and operating model at a time."""

from herring.evaluation.measures import tables_of
from herring.evaluation.tables import EVALUATION_REGIONS, RESULTS, Coverage
from herring.files.frames import read_frame
from herring.states import State
from herring.steps.job import Job
from herring.steps.simulate import coverage, starting_fits
from herring.tables import Row, Table


def run(job: Job) -> None:
    config, settings = job.config, job.config.evaluation
    tables: dict[Table, list[Row]] = {table: [] for table in RESULTS}
    for region in config.regions:
        state = _state_of(job, region)
        evaluated = Coverage(state.kind).evaluated
        tables[EVALUATION_REGIONS].append(
            {
                "region": region,
                "evaluated": evaluated,
                "kind": state.kind,
                "text": state.text,
                "balanced_scenario": next(iter(config.balanced), None),
                "advising_scenario": config.advice.scenario,
            }
        )
        for model in settings.operating_models if evaluated else ():
            blocks = (read_frame(config.block_path(region, model, each)) for each in settings.blocks)
            for table, rows in tables_of(blocks, settings).items():
                tables[table] += rows
    for table, rows in tables.items():
        job.write(table, rows)


def _state_of(job: Job, region: str) -> State:
    config = job.config
    if region in config.evaluated_regions:
        return coverage(job, *starting_fits(job, region))
    chosen = region in (config.evaluation.regions or config.regions)
    return (Coverage.NO_CUTOFF if chosen else Coverage.NOT_CHOSEN).state(region)
