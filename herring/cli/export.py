"""`herring export` writes any input that we read as the four tables, for a person to edit."""

import argparse
from pathlib import Path

from herring.errors import InputError, Problem
from herring.states import gravest_first
from herring.stock.export import export
from herring.stock.reading import Tables, read_assessment
from herring.stock.stored import inputs_of, regions_of_run
from herring.text import year_ranges

EXAMPLE = "herring export results --out assessment.xlsx"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="INPUT", help="the four tables, iSCAM .dat files, or a run's results folder")
    add("--out", required=True, type=Path, metavar="PATH", help="an .xlsx workbook, or else a folder of CSV")
    add_reading_arguments(parser)
    add("--force", action="store_true", help="replace the workbook or the CSV files if they exist")


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that `read_input` needs."""
    add = parser.add_argument
    add("--index", metavar="FILE", help="an index by year, by spawn or for one region, to replace INPUT's")
    add("--region", metavar="R", help="the region of a single .dat file (default: as its name says)")


def read_input(given: str, arguments: argparse.Namespace) -> Tables:
    """Read and check the data that a command was given, with its `--index` and `--region`."""
    source = inputs_of(given)
    if arguments.region and source.suffix.lower() != ".dat":
        cause = "--region names the region of a single .dat file, and this is not one"
        raise InputError(Problem(cause, str(source)))
    # Regions that a run did not fit may be incomplete.
    regions = [arguments.region] if arguments.region else regions_of_run(source)
    return read_assessment(source, index=arguments.index, regions=regions)


def run(arguments: argparse.Namespace) -> None:
    """Read the input, write it as the four tables, and return the exit code."""
    tables, out = read_input(arguments.input, arguments), arguments.out
    export(tables, out, replace=arguments.force)
    for state in gravest_first(tables.states):
        print(state.line)
    for region, years in tables.weights.groupby("region", sort=False)["year"]:
        print(f"{region}: {year_ranges(years)}")
    print(f"Wrote the catch, ages, weights and index tables in {out}")
