"""The spawn index of the survey database, with its audit and its uncertainty."""

from herring.errors import InputError
from herring.spawn.api import index_of
from herring.spawn.tables import AUDIT, BY_SPAWN, BY_YEAR, INTERVALS, SENSITIVITY
from herring.steps.job import Job
from herring.steps.sources import survey_of


def run(job: Job) -> None:
    survey, spawn = survey_of(job.config), job.config.spawn
    if survey is None:
        raise InputError("the config takes the spawn index from a table, so there is no survey to compute")
    index = index_of(survey, spawn)
    job.provenance = job.provenance._replace(settings={**job.provenance.settings, **index.settings})
    job.write_all(
        {
            BY_SPAWN: index.by_spawn,
            BY_YEAR: index.by_year,
            AUDIT: index.audit,
            INTERVALS: index.intervals(**vars(spawn.intervals)) if spawn.intervals else [],
            SENSITIVITY: index.sensitivity(spawn.sensitivity) if spawn.sensitivity else [],
        }
    )
    print(index.summary())
