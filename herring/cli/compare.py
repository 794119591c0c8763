"""The command `herring compare`, which shows what changed between two runs."""

import argparse
from pathlib import Path

from herring.errors import InputError, Problem
from herring.files.frames import write_csv
from herring.files.parquet import atomic
from herring.report.comparison.page import CELLS_FILE, Comparison
from herring.report.comparison.runs import StoredRun

EXAMPLE = "herring compare results-2023 results-2024 --out changes"
PAGE = "index.html"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Give the command its arguments."""
    add = parser.add_argument
    add("old", type=Path, metavar="OLD", help="the earlier run's results folder")
    add("new", type=Path, metavar="NEW", help="the later run's results folder")
    add("--out", required=True, type=Path, metavar="DIR", help=f"where {PAGE} and {CELLS_FILE} go")


def run(arguments: argparse.Namespace) -> None:
    """Write the comparison's page, figures and changed cells, and print its summary."""
    out: Path = arguments.out
    if out.exists() and not out.is_dir():
        raise InputError(Problem("--out must be a folder, and this is a file", str(out)))
    # The review report has the same name.
    if (out / PAGE).exists() and not (out / CELLS_FILE).exists():
        raise InputError(Problem("is not an earlier comparison; choose another --out", str(out / PAGE)))
    comparison = Comparison(*(StoredRun.open(each) for each in (arguments.old, arguments.new)))
    files = {f"figures/{figure.name}.svg": figure.svg for figure in comparison.figures}
    files[PAGE] = comparison.html().encode()
    write_csv(comparison.cells, out / CELLS_FILE)
    for name, contents in files.items():
        with atomic(out / name) as scratch:
            scratch.write_bytes(contents)
    print(comparison.summary())
    print(f"Wrote {PAGE}, {CELLS_FILE} and figures/ in {out}")
