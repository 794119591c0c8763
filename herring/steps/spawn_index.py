"""The spawn index of the survey database, with its audit and its uncertainty."""

from dataclasses import asdict

from herring.errors import InputError
from herring.files.frames import write_frame
from herring.spawn.api import spawn_index
from herring.spawn.bootstrap import no_intervals
from herring.spawn.sensitivity import no_sensitivity
from herring.steps.job import Job
from herring.steps.sources import survey_of


def run(job: Job) -> None:
    survey = survey_of(job.config)
    if survey is None:
        raise InputError("the config takes the spawn index from a table, so there is no survey to compute")
    choices = asdict(job.config.spawn)
    bootstrap, change = choices.pop("intervals"), choices.pop("sensitivity")
    index = spawn_index(survey, **choices)
    tables = {
        "by_spawn": index.by_spawn,
        "by_year": index.by_year,
        "audit": index.audit,
        "intervals": index.intervals(**bootstrap) if bootstrap else no_intervals(),
        "sensitivity": index.sensitivity(change) if change else no_sensitivity(),
    }
    settings = {**job.provenance.settings, **index.settings}
    for name, table in tables.items():
        write_frame(table, job.config.spawn_path(name), job.provenance._replace(settings=settings))
    print(index.summary())
