"""Turn the printed tables into the four input tables, which are also a pattern for a user's own."""

from pathlib import Path

from herring.files.frames import write_csv
from herring.published.inputs.tables import SOURCES, input_tables
from herring.published.reader import read_published
from herring.steps.job import Job


def write_input_tables(published: Path, folder: Path) -> None:
    tables = input_tables(*(read_published(published, name) for name in SOURCES))
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")


def run(job: Job) -> None:
    write_input_tables(Path(job.config.data.published), job.config.prepared)
