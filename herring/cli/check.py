"""herring check"""

import argparse
from contextlib import chdir
from pathlib import Path

from herring.errors import InputError, Problem
from herring.files.config_file import read_settings
from herring.steps.check import check_all
from herring.steps.inputs import notes_on

EXAMPLE = "herring check --configfile config/quick.yaml"
MAIN_CONFIG = Path("config/config.yaml")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        default=".",
        type=Path,
        metavar="DIR",
        help="the assessment's folder (default: this one)",
    )
    parser.add_argument(
        "--configfile",
        nargs="+",
        default=[],
        type=Path,
        metavar="FILE",
        help=f"files that change keys of {MAIN_CONFIG}, as with Snakemake",
    )


def run(arguments: argparse.Namespace) -> None:
    folder, changes = arguments.folder, arguments.configfile
    if folder.is_file():
        folder, changes = Path(), [folder, *changes]
    if not (folder / MAIN_CONFIG).is_file():
        cause = "no such file; run this in an assessment's folder, which `herring init DIR` makes"
        raise InputError(Problem(cause, str(folder / MAIN_CONFIG)))
    paths = list(dict.fromkeys([folder / MAIN_CONFIG, *changes]))
    settings = read_settings(paths)
    with chdir(folder):
        config, tables = check_all(settings, " + ".join(map(str, paths)))
        notes = notes_on(config, tables)
    for note in notes:
        print(f"Note: {note}")
    for region in config.regions:
        catch, ages, weights, index = (table[table.region == region] for table in tables[:4])
        print(
            f"{region}: {weights.year.min()}-{weights.year.max()}, {len(catch)} catches, "
            f"{len(ages)} age samples, {len(index)} surveys"
        )
    print(f"No problems found. The config asks for {len(config.fit_keys()):,} fits.")
