"""Turns the printed tables into the four input tables, which are a pattern for a user's own."""

from pathlib import Path

from herring.files.frames import write_csv
from herring.published.inputs.appendix import input_tables
from herring.steps.job import Job


def write_input_tables(published: Path, folder: Path) -> None:
    """Write the catch, ages, weights and index tables to `folder`, from the printed tables in `published`."""
    for name, table in input_tables(published).items():
        write_csv(table, folder / f"{name}.csv")


def run(job: Job) -> None:
    """Write the four input tables that are built from the printed ones."""
    write_input_tables(Path(job.config.data.published), job.config.prepared)
