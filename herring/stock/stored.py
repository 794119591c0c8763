"""Read the input tables that a run keeps in `inputs/`, each as Parquet with a CSV twin."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from herring.errors import InputError, Problem
from herring.files import parquet
from herring.files.columns import Column
from herring.files.frames import read_frame
from herring.files.tables import find_table, has_table, read_table
from herring.states import State, Subject
from herring.stock.concerns import states_in
from herring.stock.notes import Note
from herring.stock.tables import INDEX, INPUTS, NOTES, WEIGHTS, stored_warnings

SAME = 1e-12
"""Two numbers within this share of each other are the same, as a spreadsheet keeps only 15 digits."""


def inputs_of(source: str | Path) -> Path:
    """Return the folder of a run's input tables if `source` is its results folder, or else `source`."""
    path = Path(source)
    kept = path / WEIGHTS.folder
    is_run = (kept / f"{WEIGHTS.name}.parquet").is_file() and not has_table(path, WEIGHTS.name)
    return kept if is_run else path


def regions_of_run(folder: Path) -> list[str] | None:
    """Return the regions that a run fitted if `folder` holds its input tables, or else None."""
    notes = _notes_beside(folder)
    return parquet.read_table(notes)[1].settings.get("regions") if notes else None


def read_dat_files_in_run(folder: Path) -> bool:
    """Return whether `folder` holds the input tables of a run that read them from iSCAM files."""
    notes = _notes_beside(folder)
    return notes is not None and Note.DAT_PARTS_UNUSED in set(read_frame(notes).get("code", ()))


def warnings_of_run(folder: Path, found: Sequence[State], *, with_index: bool) -> list[State]:
    """Return a run's warnings that its tables do not raise again, such as that its index is synthetic."""
    if not (notes := _notes_beside(folder)):
        return []
    kinds = {state.kind for state in found}
    # A new index also outdates what was said of the survey's tables.
    others = {table.name for table in INPUTS} - {INDEX.name}
    return [
        state
        for subject, state in states_in(stored_warnings(read_frame(notes)))
        if subject == Subject.DATA
        and state.kind not in kinds
        and (with_index or state.table in {*others, None})
    ]


def _notes_beside(folder: Path) -> Path | None:
    folder = folder.resolve()
    notes = folder.parent / NOTES.folder / f"{NOTES.name}.parquet"
    return notes if folder.name == WEIGHTS.folder and notes.is_file() else None


def find_input(folder: Path, name: str, columns: Sequence[Column]) -> Path:
    """Find a table as `find_table` does, but a run's Parquet file and CSV twin count as one if they agree."""
    stored, twin = twins = folder / f"{name}.parquet", folder / f"{name}.csv"
    if {*folder.glob(f"{name}.*")} != {*twins} or not _written_by_herring(stored):
        return find_table(folder, name)
    if difference := _difference(read_table(stored, columns), read_table(twin, columns)):
        row, column, how = difference
        cause = (
            f"differs from {stored.name}, which holds what the run fitted: {how}. To use the edited table, "
            "copy the CSV files to a folder of your own"
        )
        raise InputError(Problem(cause, str(twin), row, column))
    return stored


def _written_by_herring(path: Path) -> bool:
    try:
        parquet.read_table(path)
    except InputError:
        return False
    return True


def _difference(stored: pd.DataFrame, twin: pd.DataFrame) -> tuple[int | None, str | None, str] | None:
    """Return the first row and column in which the twin differs, and how, or None if it does not."""
    if len(stored) != len(twin):
        return None, None, f"it has {len(twin):,} rows, not {len(stored):,}"
    stored = stored.set_axis(twin.index)
    for column in stored:
        was, now = stored[column], twin[column]
        same = (was - now).abs() <= SAME * was.abs() if was.dtype == float else was == now
        if len(rows := twin.index[~(same | (was.isna() & now.isna()))]):
            shown = ["blank" if pd.isna(each[rows[0]]) else each[rows[0]] for each in (now, was)]
            return int(rows[0]), column, f"this cell is {shown[0]}, not {shown[1]}"
    return None
