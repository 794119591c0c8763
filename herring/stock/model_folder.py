"""Tell apart the .dat files in iSCAM's model folders: data files, run files and others.

A run file lists the data, control and projection files that iSCAM is to open. The Snakefile imports this
module to learn which files to watch, so it loads no heavy library.
"""

import os
import re
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from herring.errors import InputError, Problem
from herring.files.decoding import as_utf8, read_bytes
from herring.states import Kind, Severity

MOST_BYTES = 10_000_000
"""No .dat file may be larger. Real ones have about 20,000 bytes."""
DEEPEST = 2
"""Sub-folders are searched to this depth, as DFO keeps a model in REGION/AM2."""
OPENING_VALUES = 8
"""The later layouts open with this many dimensions, from the number of areas to the number of gears."""


class DatNote(Kind):
    """The remarks on which .dat files were used, and on what is doubtful about them."""

    WRONG_REGION = (
        "dat_wrong_region",
        Severity.GRAVE,
        "{file} is read as {region}, though its {part:term} suggests {named:or:stock}. {region}'s advice may "
        "rest on another stock's data, so check which file is given for it.",
    )
    RUN_FILE_FOLLOWED = (
        "run_file_followed",
        Severity.NOTE,
        "{run_file} is iSCAM's list of file names, so {region} is read from the data file it names, {file}",
    )
    FROM_SUBFOLDER = ("dat_from_subfolder", Severity.NOTE, "{region} is read from {file}")
    PASSED_OVER = ("dat_passed_over", Severity.NOTE, "{file} is not used: it {cause}")
    LATER_DATA_UNLISTED = (
        "later_data_unlisted",
        Severity.WARNING,
        "{file} runs to {year}, but is not used, as {run_file} names a data file for {region} that ends "
        "earlier. The advice may therefore be out of date. Name the later file there if it is the one meant.",
    )
    STOCK_LEFT_OUT = (
        "dat_stock_left_out",
        Severity.WARNING,
        "{region} is left out and gets no advice, as its data cannot be used{problem:aside}. Correct the "
        "file if that stock is wanted.",
    )
    IN_TONNES = (
        "dat_in_tonnes",
        Severity.GRAVE,
        "{file}: {region}'s index in {years:ranges} has a median of {median_t:,.0f} t. The file may be in "
        "tonnes, though iSCAM's herring files are in thousands of tonnes. The harvest would then be 1,000 "
        "times too large, so check the file's unit.",
    )
    SURFACE_ONLY = (
        "surface_only",
        Severity.NOTE,
        "{region}: every survey is a surface survey, so one q is estimated for all years, "
        "unless a first dive year is set",
    )


class DatHeader(NamedTuple):
    """What the first lines of a .dat file tell about it: whether it holds data, or names a file that does."""

    path: Path
    data: Path | None
    """The file itself if it holds data, or else the data file that it names."""
    refusal: str | None = None
    """Why there is no `data`."""
    is_run_file: bool = False


def text_of(path: Path) -> str:
    """Return the text of a .dat file, whatever its encoding."""
    return as_utf8(read_bytes(path, MOST_BYTES), str(path)).decode()


def is_dat(path: Path) -> bool:
    """Return whether a path names a .dat file, in any letter case."""
    return path.suffix.lower() == ".dat" and not path.is_dir()


def last_year(text: str) -> int | None:
    """Return the last year that a data file declares, or None if the text does not open as one does."""
    words = (word for line in _lines(text) for word in line.replace(",", " ").split())
    opening = [_whole(word) for word in islice(words, OPENING_VALUES)]
    for start in (3, 0):
        if len(dimensions := opening[start : start + 4]) == 4 and min(opening[: start + 4]) >= 0:
            first, last, youngest, oldest = dimensions
            if youngest < oldest < 100 and (min(first, last) > 1000 or youngest == 2):
                return last
    return None


def refusal(text: str) -> str | None:
    """Return why a text is not a data file, or None if it is one.

    A file with a slip in its opening passes, so that the reader can name the line.
    """
    lines = _lines(text)
    if not lines:
        return "is empty, or has only comments"
    if name := _listed(text):
        return f"is iSCAM's list of file names, and no data file; give the data file that it names, {name}"
    opening = " ".join(lines[:OPENING_VALUES]).replace(",", " ").split()[:OPENING_VALUES]
    years = [word for word in opening if _whole(word) > 1000]
    marked = "999" in lines and len(years) in (1, 2) and sum(_whole(word) >= 0 for word in opening) > 3
    if marked or last_year(text) is not None:
        return None
    return "is not an iSCAM data file, which starts with its first and last years, ages and number of gears"


def entry_of(path: Path) -> DatHeader:
    """Look at a .dat file's first lines, and follow it to its data file if it is a run file."""
    try:
        text = text_of(path)
    except InputError as error:
        return DatHeader(path, None, error.problems[0].cause)
    if not (name := _listed(text)):
        cause = refusal(text)
        return DatHeader(path, None if cause else path, cause)
    # DFO's lists differ from the files in letter case, and some give the path from iSCAM's own folder.
    named = path.parent / name.replace("\\", "/")
    for folder in (named.parent, path.parent):
        alike = [each for each in _inside(folder) if each.name.casefold() == named.name.casefold()]
        if found := [each for each in alike if each.name == named.name] or alike[: len(alike) == 1]:
            return DatHeader(path, found[0], is_run_file=True)
    cause = f"is iSCAM's list of file names, but the data file that it names, {name}, is not there"
    return DatHeader(path, None, cause, is_run_file=True)


def model_folders(folder: Path, depth: int = DEEPEST) -> dict[Path, list[DatHeader]]:
    """Return the .dat files in a folder and its sub-folders.

    None is sought below a data file, where DFO keeps retrospective runs.
    """
    inside = _inside(folder)
    entries = [entry_of(path) for path in inside if is_dat(path)]
    found = {folder: entries} if entries else {}
    if depth and not any(entry.data for entry in entries):
        for path in filter(os.path.isdir, inside):
            found |= model_folders(path, depth - 1)
    return found


def files_opened(path: Path) -> list[Path]:
    """Return every file that decides what is read from a .dat file or a model folder."""
    folders = model_folders(path).values() if path.is_dir() else [[entry_of(path)]]
    files = (file for entries in folders for entry in entries for file in (entry.path, entry.data))
    return list(dict.fromkeys(file for file in files if file))


def refused(entries: list[DatHeader]) -> InputError:
    """Return the error that says why each of these files cannot be used."""
    return InputError(Problem(entry.refusal, str(entry.path)) for entry in entries if entry.refusal)


def _inside(folder: Path) -> list[Path]:
    with suppress(OSError):
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    return []


def _lines(text: str) -> list[str]:
    return [kept for line in text.split("\n") if (kept := line.partition("#")[0].strip())]


def _listed(text: str) -> str | None:
    """Return the name of the data file, which comes first in a run file. Any other text gives None."""
    match = re.match(r"(?i)[\"']?(.{1,500}?\.dat)[\"']?(?:\s|$)", next(iter(_lines(text)), ""))
    return match[1] if match else None


def _whole(word: str) -> int:
    """Return a word as a whole number, or -1 if it is not one."""
    with suppress(ValueError):
        if (value := float(word)).is_integer():
            return int(value)
    return -1
