"""Read the tables of a Microsoft Access database, through the programs of mdbtools."""

import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from herring.errors import InputError, Problem
from herring.files.columns import Column, as_typed, match_header, suggestion
from herring.files.tables import parse_table
from herring.text import count_of, fold

SUFFIXES = (".mdb", ".accdb")
SIGNATURES = (b"Standard Jet DB", b"Standard ACE DB")
PAGE_BYTES = 2048
# The default format has two-digit years.
DATE_FORMAT = "%Y-%m-%d"
SINGLE_COLUMN = re.compile(r"^\s*\[(.+)\]\s+Single\b", re.MULTILINE)
NO_MDBTOOLS = (
    "reading an Access file needs mdbtools, which is not installed. Install it (Debian or Ubuntu: "
    "`sudo apt install mdbtools`; macOS: `brew install mdbtools`), or export each table from Access as CSV "
    "into one folder and give that folder instead"
)
OLD_MDBTOOLS = (
    "the mdbtools that is installed is too old: herring needs version 0.9.1 or later. Upgrade it, or export "
    "each table from Access as CSV into one folder and give that folder instead"
)
# It came with 0.9.1, the last of the options that we use. That version has no --version to ask.
ONE_LINE_A_ROW = "--escape-invisible"


def is_access(path: Path) -> bool:
    """Return whether a file is an Access database, by its name or by its first bytes."""
    return path.is_file() and (path.suffix.lower() in SUFFIXES or _has_signature(path))


def _has_signature(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(32)[4:].startswith(SIGNATURES)


def _check_mdbtools(path: Path) -> None:
    if shutil.which("mdb-export") is None:
        raise InputError(Problem(NO_MDBTOOLS, str(path)))
    usage = subprocess.run(["mdb-export", "--help"], capture_output=True, check=False)
    said = usage.stdout + usage.stderr
    # A program that cannot start at all gives no usage, and its own complaint is shown when it is run.
    if b"usage" in said.lower() and ONE_LINE_A_ROW.encode() not in said:
        raise InputError(Problem(OLD_MDBTOOLS, str(path)))


class Database:
    """An Access file that has been found to be whole, with the names of its `tables`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not _has_signature(path):
            raise InputError(Problem("is not an Access database", str(path)))
        if path.stat().st_size % PAGE_BYTES:
            raise InputError(Problem("the Access file is cut short; copy it again", str(path)))
        _check_mdbtools(path)
        self.tables = self._run("mdb-tables", "-1").decode(errors="replace").splitlines()

    def find_table(self, name: str) -> str:
        """Return the database's own spelling of a table's name."""
        matches = [table for table in self.tables if table.casefold() == name.casefold()]
        matches = matches or [table for table in self.tables if fold(table) == fold(name)]
        if len(matches) > 1:
            raise InputError(Problem(f"{' and '.join(matches)} could each be {name}", str(self.path)))
        if not matches:
            cause = f"the {name} table is missing{suggestion(name, self.tables)}"
            raise InputError(Problem(cause, str(self.path)))
        return matches[0]

    def source(self, table: str) -> str:
        """Return what a message calls one of the tables."""
        return f"{self.path}, table {table}"

    def columns_present(self, table: str, columns: Sequence[Column]) -> dict[str, str]:
        """Return the names of those `columns` that the table has, each with its name in the database."""
        header = self._export(table).partition(b"\n")[0].decode(errors="replace").split(",")
        return as_typed(header, {name: found[0] for name, found in match_header(header, columns).items()})

    def read_table(self, table: str, columns: Sequence[Column], problems: list[Problem]) -> pd.DataFrame:
        """Read a table as `herring.files.tables.read_table` does. The first record is row 1."""
        found: list[Problem] = []
        frame = parse_table(self._export(table), self.source(table), columns, found)
        problems += [each._replace(row=each.row and each.row - 1) for each in found]
        frame.index -= 1

        # A Single is printed to 8 digits. Rounding to 32 bits restores the value that Access holds.
        schema = self._run("mdb-schema", "-T", table).decode(errors="replace")
        singles = {fold(name) for name in SINGLE_COLUMN.findall(schema)}
        for column in columns:
            if column.kind == "number" and fold(column.name) in singles:
                frame[column.name] = frame[column.name].astype(np.float32).astype(np.float64)
        return frame

    def _export(self, table: str) -> bytes:
        """Return a table as CSV. Its rows are counted, as mdbtools silently skips a damaged page."""
        dates = ("-D", DATE_FORMAT, "-T", DATE_FORMAT)
        text = self._run("mdb-export", *dates, "-b", "strip", ONE_LINE_A_ROW, table=table)
        exported, recorded = text.count(b"\n") - 1, int(self._run("mdb-count", table=table))
        # A sound database that was not closed properly can record 0 (mdbtools, src/libmdb/table.c).
        if recorded not in (exported, 0):
            cause = (
                f"is damaged: it records {count_of(recorded, 'row')}, but {exported:,} can be read. "
                "Use a backup, or run Compact and Repair in Access and check the rows that remain"
            )
            raise InputError(Problem(cause, self.source(table)))
        return text

    def _run(self, program: str, *options: str, table: str | None = None) -> bytes:
        if shutil.which(program) is None:
            raise InputError(Problem(NO_MDBTOOLS, str(self.path)))
        command = [program, *options, str(self.path.resolve()), *([table] if table else [])]
        # In a French locale the numbers would have decimal commas.
        environment = {**os.environ, "LC_ALL": "C.UTF-8", "MDBICONV": "UTF-8"}
        done = subprocess.run(command, capture_output=True, env=environment, check=False)
        # mdbtools skips a page that it cannot read, says so, and still exits 0.
        complaint = done.stderr.decode(errors="replace").strip()
        if done.returncode or complaint:
            said = complaint.splitlines()[0] if complaint else f"exit status {done.returncode}"
            cause = f"is damaged or has a password ({program}: {said}); repair it in Access, or export CSV"
            raise InputError(Problem(cause, self.source(table) if table else str(self.path)))
        return done.stdout
