"""Find the iSCAM data file of each region, and read those files into the four tables."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from herring.config.regions import FULL_NAMES, canonical_region, match_region
from herring.errors import InputError, Problem
from herring.files.tables import has_table, is_workbook
from herring.stock import iscam
from herring.stock.dat_regions import region_of, regions_in_header, regions_in_name, wrong_region
from herring.stock.layouts import LAYOUTS, Findings, empty
from herring.stock.model_folder import (
    DatHeader,
    DatNote,
    entry_of,
    is_dat,
    last_year,
    model_folders,
    refused,
    text_of,
)
from herring.stock.notes import Note
from herring.stock.validation import Frames

Source = str | Path | Mapping[str, str | Path]


def find_dat_files(source: Source, wanted: list[str] | None, findings: Findings) -> dict[str, Path] | None:
    """Return the data file of each region, or None if the source holds tables instead."""
    if isinstance(source, Mapping):
        if not source:
            raise InputError("no .dat files are given")
        regions = [(canonical_region(str(name)), Path(path)) for name, path in source.items()]
        return _by_region(((region, _mapped(path, region, findings)) for region, path in regions), findings)
    path = Path(source)
    if is_dat(path):
        entry = entry_of(path)
        region = wanted[0] if wanted and len(wanted) == 1 else region_of(entry.data or path)
        return _by_region([(region, entry)], findings)
    if is_workbook(path):
        return None
    if path.is_file():
        cause = (
            "is not a folder of the catch, ages, weights and index tables, an .xlsx workbook or a .dat file"
        )
        raise InputError(Problem(cause, str(path)))
    if is_model_folder(path):
        return _by_region(_in_folders(path, wanted or [], findings), findings)
    if model_folders(path, depth=0):
        findings.states.append(Note.DAT_FILES_UNREAD.state(folder=path))
    return None


def is_model_folder(folder: Path) -> bool:
    """Return whether a folder's data are in .dat files, there or below it. Any tables take precedence."""
    if has_table(folder, "catch") or has_table(folder, "weights"):
        return False
    return bool(model_folders(folder, depth=0) if has_table(folder, "ages") else model_folders(folder))


def read_dat_files(files: dict[str, Path], dive_years: dict[str, int], findings: Findings) -> Frames:
    """Read each region's file into the four tables, and add its first dive year to `dive_years`."""
    parts = {table: [empty(table)] for table in LAYOUTS}
    for region, path in files.items():
        try:
            findings.states += wrong_region(path, text_of(path), region)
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


def _by_region(pairs: Iterable[tuple[str, DatHeader]], findings: Findings) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for region, entry in pairs:
        if entry.is_run_file and not entry.data:
            raise refused([entry])
        path = entry.data or entry.path  # The reader says what is wrong with it, among other files' faults.
        if region in files and files[region].resolve() != path.resolve():
            raise InputError(
                f"{files[region]} and {path} are both for region {region}; keep one, or name the one to use"
            )
        if entry.is_run_file and region not in files:
            findings.states.append(DatNote.RUN_FILE_FOLLOWED.state(region, run_file=entry.path, file=path))
            findings.files.append(entry.path)
        files.setdefault(region, path)
    return files


def _mapped(path: Path, region: str, findings: Findings) -> DatHeader:
    """Return the file that a config names for a region, or the one in the model folder that it names."""
    if not path.is_dir():
        return entry_of(path)
    found = _in_folders(path, [region], findings)
    own = [entry for name, entry in found if name == region] or [entry for _, entry in found]
    if len({(entry.data or entry.path).resolve() for entry in own}) != 1:
        files = ", ".join(str(entry.data or entry.path) for entry in own) or "none"
        raise InputError(Problem(f"should hold one iSCAM data file for {region}, but has {files}", str(path)))
    return own[0]


def _in_folders(root: Path, wanted: list[str], findings: Findings) -> list[tuple[str, DatHeader]]:
    folders = model_folders(root)
    entries = [entry for inside in folders.values() for entry in inside]
    if entries and not any(entry.data for entry in entries):
        raise refused(entries)
    stocks = [folder for folder, inside in folders.items() if any(entry.data for entry in inside)]
    named = {
        folder: [(_region(entry, folder.relative_to(root).parts, wanted, stocks), entry) for entry in inside]
        for folder, inside in folders.items()
    }
    with_data = {region for inside in named.values() for region, entry in inside if entry.data}
    found = []
    for folder, inside in named.items():
        for region, entry in _in_use(inside, wanted, with_data, findings):
            if len(stocks) > 1 and not _is_known(region, wanted) and _fails(entry, region, findings):
                continue
            if folder != root and not entry.is_run_file:
                findings.states.append(DatNote.FROM_SUBFOLDER.state(region, file=entry.path))
            found.append((region, entry))
    return found


def _is_known(region: str, wanted: list[str]) -> bool:
    return region in FULL_NAMES or region in wanted


def _region(entry: DatHeader, above: tuple[str, ...], wanted: list[str], stocks: list[Path]) -> str:
    """Return the region that a sub-folder, or else the data file, is named for.

    `stocks` are the folders that hold data files.
    """
    path = entry.data or entry.path
    own = match_region(region_of(path), wanted)
    for name in (*(match_region(folder, wanted) for folder in above), own):
        if _is_known(name, wanted):
            return name
    if not entry.data or not (above or entry.is_run_file):
        return own
    hints = regions_in_name(path.stem) or regions_in_header(text_of(path))
    if len(hints) == 1:
        return hints.pop()
    if len(stocks) > 1:
        return entry.path.relative_to(os.path.commonpath(stocks)).parts[0]
    return wanted[0] if len(wanted) == 1 and not above else own


def _in_use(
    named: list[tuple[str, DatHeader]], wanted: list[str], with_data: set[str], findings: Findings
) -> list[tuple[str, DatHeader]]:
    """Choose among one folder's files: those that a run file names, and any that are for further regions."""
    listed = [(region, entry) for region, entry in named if entry.is_run_file and entry.data]
    run_files = dict(listed)
    followed = {entry.data.resolve() for _, entry in listed if entry.data}
    used = list(listed)
    for region, entry in named:
        if (region, entry) in listed or entry.path.resolve() in followed:
            continue
        known, run_file = _is_known(region, wanted), run_files.get(region)
        if not entry.data:
            # A region's only file must not be passed over just because it is broken.
            if known and region not in with_data:
                used.append((region, entry))
            else:
                findings.states.append(DatNote.PASSED_OVER.state(file=entry.path, cause=entry.refusal))
        elif not listed or (known and not run_file):
            used.append((region, entry))
        elif run_file and (year := _last_year(entry)) > _last_year(run_file):
            later = DatNote.LATER_DATA_UNLISTED.state(
                region, year=year, file=entry.path, run_file=run_file.path
            )
            findings.states.append(later)
        else:
            cause = "is not the data file that iSCAM's list of file names gives"
            findings.states.append(DatNote.PASSED_OVER.state(file=entry.path, cause=cause))
    return used


def _last_year(entry: DatHeader) -> int:
    return last_year(text_of(entry.data or entry.path)) or 0


def _fails(entry: DatHeader, region: str, findings: Findings) -> bool:
    """Return whether a file cannot be read, and warn if so.

    DFO keeps trial models beside the regions' folders, and a broken one that is not asked for should stop
    nothing.
    """
    trial = Findings()
    try:
        iscam.read_dat(entry.data or entry.path, region, trial)
    except InputError as error:
        trial.problems += error.problems
    findings.states += [DatNote.STOCK_LEFT_OUT.state(region, problem=each) for each in trial.problems[:1]]
    return bool(trial.problems)
