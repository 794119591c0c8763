"""herring export"""

import argparse
from pathlib import Path

from herring.errors import InputError, Problem
from herring.files.parquet import read_table
from herring.states import gravest_first
from herring.stock.export import export
from herring.stock.reading import read_assessment
from herring.stock.stored import inputs_of
from herring.stock.tables import NOTES, WEIGHTS
from herring.text import year_ranges

EXAMPLE = "herring export results --out assessment.xlsx"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="INPUT", help="the four tables, iSCAM .dat files, or a run's results folder")
    add("--out", required=True, type=Path, metavar="PATH", help="an .xlsx workbook, or else a folder of CSV")
    add("--index", metavar="FILE", help="a spawn index table, or DFO's per-spawn CSV, to replace INPUT's")
    add("--region", metavar="R", help="the region of a single .dat file (default: as its name says)")
    add("--force", action="store_true", help="replace the workbook or the CSV files if they exist")


def run(arguments: argparse.Namespace) -> None:
    source, out = inputs_of(arguments.input), arguments.out.expanduser()
    if arguments.region and source.suffix.lower() != ".dat":
        cause = "--region names the region of a single .dat file, and this is not one"
        raise InputError(Problem(cause, str(source)))
    run_regions, run_warnings = _of_run(source)
    regions = [arguments.region] if arguments.region else run_regions
    tables = read_assessment(source, index=arguments.index, regions=regions)
    export(tables, out, replace=arguments.force)
    for state in gravest_first(tables.states):
        print(state.line)
    # Some, such as that the index is synthetic, cannot be told from the tables alone.
    said, kinds = {state.text for state in tables.states}, {state.kind for state in tables.states}
    for warning in run_warnings:
        if warning["text"] not in said and warning.get("code") not in kinds:
            print(f"Warning: from the run: {warning['text']}")
    for region, years in tables.weights.groupby("region", sort=False)["year"]:
        print(f"{region}: {year_ranges(years)}")
    print(f"Wrote the catch, ages, weights and index tables in {out}")


def _of_run(source: Path) -> tuple[list[str] | None, list[dict]]:
    """If these are a run's tables, the regions that it fitted (others may be incomplete) and its warnings."""
    notes = source.absolute().parent / NOTES.folder / f"{NOTES.name}.parquet"
    if source.absolute().name != WEIGHTS.folder or not notes.is_file():
        return None, []
    table, provenance = read_table(notes)
    return provenance.settings.get("regions"), [row for row in table.to_pylist() if row["kind"] == "warning"]
