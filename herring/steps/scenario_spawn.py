"""This step computes the spawn index of each scenario that has `spawn` settings of its own."""

from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from herring.config.plan import Config
from herring.config.regions import match_region
from herring.errors import InputError
from herring.spawn.api import SpawnIndex, index_of
from herring.spawn.survey.reading import read_survey
from herring.spawn.tables import BY_AREA, BY_SCENARIO, SCENARIO_AREAS, SCENARIO_NOTES
from herring.states import Subject
from herring.steps.job import Job
from herring.steps.sources import survey_of
from herring.stock.concerns import rows_of


def run(job: Job) -> None:
    """Write those scenarios' yearly totals, totals by area and warnings."""
    indices = scenario_indices(job.config)
    for table, own in ((BY_SCENARIO, "by_year"), (SCENARIO_AREAS, "by_area")):
        job.write(
            table, pd.concat(getattr(each, own).assign(scenario=name) for name, each in indices.items())
        )
    notes = {name: rows_of({Subject.DATA: index.states}) for name, index in indices.items()}
    job.write(SCENARIO_NOTES, [row | {"scenario": name} for name, rows in notes.items() for row in rows])
    for name, index in indices.items():
        print(f"{name}: {index.summary()}")


def scenario_indices(config: Config) -> dict[str, SpawnIndex]:
    """Compute the index of each scenario that changes the `spawn` settings, keyed by its name."""
    if not (config.spawns and config.data.survey):
        return {}
    survey, indices = read_survey(config.data.survey), {}
    for name, settings in config.spawns.items():
        with blamed_on(name):
            indices[name] = index_of(survey, settings)
    return indices


def rows_for(rows: pd.DataFrame, scenario: str) -> pd.DataFrame:
    """Pick one scenario's rows from a table that this step wrote, in the form of the base's table."""
    return rows[rows.scenario == scenario].drop(columns="scenario").reset_index(drop=True)


def advising_areas(job: Job, of_file: pd.DataFrame) -> pd.DataFrame:
    """Return the index that sets the advice, split by statistical area and section.

    `of_file` is the split that came with the index's own file, which is used when there is no survey.
    """
    config = job.config
    if config.advice.scenario in config.spawns:
        areas = rows_for(job.read(SCENARIO_AREAS), config.advice.scenario)
    else:
        areas = job.read(BY_AREA) if survey_of(config) else BY_AREA.frame(of_file)
    return areas.assign(region=[match_region(name, config.regions) for name in areas["region"]])


@contextmanager
def blamed_on(scenario: str) -> Iterator[None]:
    """Name the scenario in each problem, as the same data may be sound with the base's settings."""
    try:
        yield
    except InputError as error:
        lead = f"with `scenarios.{scenario}.spawn`"
        raise InputError(each._replace(cause=f"{lead}: {each.cause}") for each in error.problems) from None
