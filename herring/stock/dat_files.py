"""Which iSCAM data file holds each region, and the four tables that those files make."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from herring.config.regions import canonical_region, region_order
from herring.errors import InputError, Problem
from herring.files.tables import files_in, has_table, is_workbook
from herring.stock import iscam
from herring.stock.layouts import LAYOUTS, Findings, empty
from herring.stock.notes import Note
from herring.stock.validation import Frames

Source = str | Path | Mapping[str, str | Path]


def find_dat_files(source: Source, wanted: list[str] | None, findings: Findings) -> dict[str, Path] | None:
    """The .dat file of each region, or None if the source is tables."""
    if isinstance(source, Mapping):
        if not source:
            raise InputError("no .dat files are given")
        return _by_region((canonical_region(str(name)), Path(path)) for name, path in source.items())
    path = Path(source)
    if path.suffix.lower() == ".dat" and not path.is_dir():
        named = iscam.region_of(path)
        region = wanted[0] if wanted and len(wanted) == 1 else named
        if region != named and region_order(named) < region_order(""):
            findings.states.append(Note.FILE_RENAMED.state(region, file=path, named=named))
        return {region: path}
    if is_workbook(path):
        return None
    if path.is_file():
        cause = (
            "is not a folder of the catch, ages, weights and index tables, an .xlsx workbook or a .dat file"
        )
        raise InputError(Problem(cause, str(path)))
    found = [file for file in files_in(path) if file.suffix.lower() == ".dat"]
    if found and not (has_table(path, "catch") or has_table(path, "weights")):
        return _by_region((iscam.region_of(file), file) for file in found)
    if found:
        findings.states.append(Note.DAT_FILES_UNREAD.state(folder=path))
    return None


def _by_region(pairs: Iterable[tuple[str, Path]]) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for region, path in pairs:
        if region in files:
            raise InputError(f"{files[region]} and {path} are both for region {region}; keep one")
        files[region] = path
    return files


def read_dat_files(files: dict[str, Path], dive_years: dict[str, int], findings: Findings) -> Frames:
    parts = {table: [empty(table)] for table in LAYOUTS}
    for region, path in files.items():
        try:
            dat = iscam.read_dat(path, region, findings)
        except InputError as error:
            findings.problems += error.problems
            continue
        findings.files.append(path)
        for table, frame in dat.frames.items():
            parts[table].append(frame)
        if dat.first_dive_year is not None:
            dive_years[region] = dat.first_dive_year
    findings.states.append(Note.DAT_PARTS_UNUSED.state())
    return {table: pd.concat(frames[1:] or frames, ignore_index=True) for table, frames in parts.items()}
