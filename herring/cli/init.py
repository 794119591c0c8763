"""`herring init` starts an assessment's folder, with the 2003 example or with the user's own data."""

import argparse
from pathlib import Path

from herring.cli.export import add_reading_arguments, read_input
from herring.config.own import EVERY_SETTING, fitted_regions, own_config
from herring.config.sections import Settings
from herring.errors import InputError, Problem
from herring.files.bundle import bundled
from herring.states import gravest_first
from herring.stock.concerns import concerning
from herring.stock.data import FEWEST_YEARS
from herring.stock.export import export
from herring.stock.reading import Tables
from herring.stock.stored import inputs_of, regions_of_run
from herring.text import year_ranges

EXAMPLE = "herring init my-assessment --data path/to/iscam-files"
CONFIG = "config/config.yaml"
SHARED = (
    "Snakefile",
    "constraints.txt",
    "docs",
    "profiles",
    "slurm",
    "config/quick.yaml",
    "config/today.yaml",
)
OF_THE_EXAMPLE = (CONFIG, "config/test.yaml", "data")
DEVELOPERS_GUIDE = "docs/architecture.md"
"""This page describes source code, which an assessment's folder does not hold."""
OWN_DATA = "data/assessment"
MOST_PEELS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="made if needed; files already there are kept")
    add("--data", metavar="INPUT", help="your own data, in any form that `herring export` reads")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    """Write the files of a new assessment's folder, and return the exit code."""
    if arguments.data is not None:
        start_own(
            arguments.folder, read_input(arguments.data, arguments), regions_of_run(inputs_of(arguments.data))
        )
    elif arguments.index or arguments.region:
        raise InputError("--index and --region describe your own data, so they need --data")
    else:
        write_files(arguments.folder, bundled_files(*SHARED, *OF_THE_EXAMPLE))
        print("They hold the 2003 assessment, with a synthetic spawn survey.")
    print("In that folder:")
    print("  snakemake --cores all                                  runs the assessment")
    print("  snakemake --cores all --configfile config/quick.yaml   runs a small grid")
    print(f"  herring check                                          checks {CONFIG} and the data")
    print("The manual is in docs/. Start with docs/your-own-data.md.")


def start_own(folder: Path, tables: Tables, complete: list[str] | None) -> None:
    """Write a folder that assesses these tables under today's procedure, with a copy of them to edit.

    If the tables are a run's, only the regions that it fitted are known to be `complete`.
    """
    if taken := [path for path in (folder / CONFIG, folder / OWN_DATA) if path.exists() or path.is_symlink()]:
        cause = "exists already, and --data starts a new assessment; choose another folder"
        raise InputError(Problem(cause, str(path)) for path in taken)
    weighed = tables.weights[tables.weights.region.isin(complete or tables.weights.region)]
    years = {str(region): own.tolist() for region, own in weighed.groupby("region", sort=False).year}
    regions = fitted_regions(list(years))
    shortest = min(len(years[region]) for region in regions)
    # The tables themselves cannot say that they are synthetic, so the title does.
    synthetic = any(state.kind.startswith("synthetic") for state in tables.states)
    config = own_config(
        years,
        data=OWN_DATA,
        peels=max(1, min(MOST_PEELS, shortest - FEWEST_YEARS + 1)),
        title=f"{Settings.title}, with a synthetic spawn index" if synthetic else Settings.title,
    )
    files = {CONFIG: config.encode(), EVERY_SETTING: bundled(CONFIG).read_bytes()} | bundled_files(*SHARED)
    check_folders(folder, [*files, f"{OWN_DATA}/catch.csv"])
    export(tables, folder / OWN_DATA)
    write_files(folder, files)
    for state in gravest_first(concerning(tables.states, regions, years)):
        print(state.line)
    for region, own in years.items():
        remark = "" if region in regions else ", a minor stock, which is not assessed"
        print(f"{region}: {year_ranges(own)}{remark}")
    print(f"Your data are in {folder / OWN_DATA}. Review the harvest rules in {folder / CONFIG}.")


def bundled_files(*names: str) -> dict[str, bytes]:
    """Return the contents of the files and folders of these names that come with herring, by their paths."""
    home = bundled("")
    paths = [path for name in names for path in (home / name, *sorted((home / name).rglob("*")))]
    files = {path.relative_to(home).as_posix(): path for path in paths if path.is_file()}
    return {name: path.read_bytes() for name, path in files.items() if name != DEVELOPERS_GUIDE}


def check_folders(folder: Path, names: list[str]) -> None:
    """Stop before anything is written if a file stands where one of these needs a folder."""
    folders = {parent for name in names for parent in (folder / name).parents}
    if in_the_way := sorted(path for path in folders if path.exists() and not path.is_dir()):
        raise InputError(Problem("is a file, where a folder is needed", str(path)) for path in in_the_way)


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    """Write each file that is not there yet, and name those of the user's own that were kept."""
    check_folders(folder, list(files))
    kept = 0
    for name, contents in files.items():
        target = folder / name
        if not (target.exists() or target.is_symlink()):
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("xb") as copy:
                copy.write(contents)
            continue
        kept += 1
        if not target.is_file() or target.read_bytes() != contents:
            print(f"Kept your own {target}")
    already = f"; {kept} were there already" if kept else ""
    print(f"Wrote {len(files) - kept} files in {folder}{already}.")
