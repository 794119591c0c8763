"""The spawn index of the survey database, with its audit and its uncertainty."""

import hashlib
import json
import os
import pickle
import tempfile
from pathlib import Path

from herring.errors import InputError
from herring.files.parquet import Provenance
from herring.spawn.api import SpawnIndex, index_of
from herring.spawn.tables import AUDIT, BY_AREA, BY_SPAWN, BY_YEAR, INTERVALS, SENSITIVITY, SURVEY_NOTES
from herring.states import Subject
from herring.steps.job import Job
from herring.steps.sources import survey_of
from herring.stock.concerns import rows_of

LEFT = "HERRING_CHECKED_INDEX"


def leave_index(index: SpawnIndex, provenance: Provenance) -> Path:
    """Keep the index that the opening check computed for this job, in a file that only this user can open."""
    handle, path = tempfile.mkstemp(prefix="herring-index-", suffix=_mark(provenance))
    with os.fdopen(handle, "wb") as file:
        pickle.dump(index, file)
    os.environ[LEFT] = path
    return Path(path)


def _left_index(provenance: Provenance) -> SpawnIndex | None:
    path = Path(os.environ.get(LEFT, ""))
    return (
        pickle.loads(path.read_bytes()) if path.name.endswith(_mark(provenance)) and path.exists() else None
    )


def _mark(provenance: Provenance) -> str:
    return hashlib.sha256(json.dumps(provenance, sort_keys=True, default=str).encode()).hexdigest()


def run(job: Job) -> None:
    survey, spawn = survey_of(job.config), job.config.spawn
    if survey is None:
        raise InputError("the config takes the spawn index from a table, so there is no survey to compute")
    index = _left_index(job.provenance) or index_of(survey, spawn)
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
