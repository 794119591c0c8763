"""Tables of a Microsoft Access database, through the command-line programs of mdbtools."""

import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from herring.errors import InputError, Problem
from herring.files.columns import Column, suggestion
from herring.files.tables import parse_table
from herring.text import fold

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


def is_access(path: Path) -> bool:
    return path.is_file() and (path.suffix.lower() in SUFFIXES or _has_signature(path))


def _has_signature(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(32)[4:].startswith(SIGNATURES)


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        if not _has_signature(path):
            raise InputError(Problem("is not an Access database", str(path)))
        if path.stat().st_size % PAGE_BYTES:
            raise InputError(Problem("the Access file is cut short; copy it again", str(path)))
        self.tables = self._run("mdb-tables", "-1").decode(errors="replace").splitlines()

    def find_table(self, name: str) -> str:
        """The database's own spelling of `name`."""
        matches = [table for table in self.tables if table.casefold() == name.casefold()]
        matches = matches or [table for table in self.tables if fold(table) == fold(name)]
        if len(matches) > 1:
            raise InputError(Problem(f"{' and '.join(matches)} could each be {name}", str(self.path)))
        if not matches:
            cause = f"the {name} table is missing{suggestion(name, self.tables)}"
            raise InputError(Problem(cause, str(self.path)))
        return matches[0]

    def source(self, table: str) -> str:
        return f"{self.path}, table {table}"

    def read_table(self, table: str, columns: Sequence[Column], problems: list[Problem]) -> pd.DataFrame:
        """As `herring.files.tables.read_table`. The first record is row 1."""
        found: list[Problem] = []
        text = self._run("mdb-export", "-D", DATE_FORMAT, "-T", DATE_FORMAT, "-b", "strip", "-e", table=table)
        frame = parse_table(text, self.source(table), columns, found)
        problems += [each._replace(row=each.row and each.row - 1) for each in found]
        frame.index -= 1

        # A Single is printed to 8 digits. Rounding to 32 bits restores the value that Access holds.
        schema = self._run("mdb-schema", "-T", table).decode(errors="replace")
        singles = {fold(name) for name in SINGLE_COLUMN.findall(schema)}
        for column in columns:
            if column.kind == "number" and fold(column.name) in singles:
                frame[column.name] = frame[column.name].astype(np.float32).astype(np.float64)
        return frame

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
