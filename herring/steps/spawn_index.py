"""This step computes the spawn index of the survey database, with its audit and its uncertainty."""

from herring.errors import InputError
from herring.spawn.api import index_of
from herring.spawn.tables import AUDIT, BY_AREA, BY_SPAWN, BY_YEAR, INTERVALS, SENSITIVITY, SURVEY_NOTES
from herring.states import Subject
from herring.steps.job import Job
from herring.steps.sources import survey_of
from herring.stock.concerns import rows_of


def run(job: Job) -> None:
    """Write the tables of the spawn index, recording the method and widths used in their provenance."""
    survey, spawn = survey_of(job.config), job.config.spawn
    if survey is None:
        raise InputError("the config takes the spawn index from a table, so there is no survey to compute")
    index = index_of(survey, spawn)
    job.provenance = job.provenance._replace(settings={**job.provenance.settings, **index.settings})
    job.write_all(
        {
            BY_SPAWN: index.by_spawn,
            BY_YEAR: index.by_year,
            BY_AREA: index.by_area,
            AUDIT: index.audit,
            SURVEY_NOTES: rows_of({Subject.DATA: index.states}),
            INTERVALS: index.intervals(**vars(spawn.intervals)) if spawn.intervals else [],
            SENSITIVITY: index.sensitivity(spawn.sensitivity) if spawn.sensitivity else [],
        }
    )
    print(index.summary())
