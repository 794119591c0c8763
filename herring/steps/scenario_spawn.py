"""The spawn index of each scenario that has `spawn` settings of its own."""

from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from herring.config.plan import Config
from herring.errors import InputError
from herring.spawn.api import SpawnIndex, index_of
from herring.spawn.survey.reading import read_survey
from herring.spawn.tables import BY_SCENARIO, SCENARIO_NOTES
from herring.states import Subject
from herring.steps.job import Job
from herring.stock.concerns import rows_of


def run(job: Job) -> None:
    indices = scenario_indices(job.config)
    job.write(BY_SCENARIO, pd.concat(index.by_year.assign(scenario=name) for name, index in indices.items()))
    notes = {name: rows_of({Subject.DATA: index.states}) for name, index in indices.items()}
    job.write(SCENARIO_NOTES, [row | {"scenario": name} for name, rows in notes.items() for row in rows])
    for name, index in indices.items():
        print(f"{name}: {index.summary()}")


def scenario_indices(config: Config) -> dict[str, SpawnIndex]:
    if not (config.spawns and config.data.survey):
        return {}
    survey, indices = read_survey(config.data.survey), {}
    for name, settings in config.spawns.items():
        with blamed_on(name):
            indices[name] = index_of(survey, settings)
    return indices


def rows_for(rows: pd.DataFrame, scenario: str) -> pd.DataFrame:
    """One scenario's part of a table that this step wrote, in the form of the base's table."""
    return rows[rows.scenario == scenario].drop(columns="scenario").reset_index(drop=True)


@contextmanager
def blamed_on(scenario: str) -> Iterator[None]:
    """Name the scenario in each problem, as the same data may be sound with the base's settings."""
    try:
        yield
    except InputError as error:
        lead = f"with `scenarios.{scenario}.spawn`"
        raise InputError(each._replace(cause=f"{lead}: {each.cause}") for each in error.problems) from None
