"""`herring check` checks an assessment's config and data, and prints their warnings without fitting."""

import argparse
from contextlib import chdir
from pathlib import Path

from herring.config.plan import BASE
from herring.config.reading import read_settings
from herring.errors import InputError, Problem
from herring.states import gravest_first, warnings_among
from herring.steps.check import check_all
from herring.steps.inputs import states_of
from herring.steps.optional_tables import of_optional_tables
from herring.stock.reading import region_data
from herring.stock.samples import fitted_samples
from herring.text import count_of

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
    parser.add_argument(
        "--strict", action="store_true", help="also exit 2 on a warning, but not on the example's caveats"
    )


def run(arguments: argparse.Namespace) -> None:
    """Check the config and its data, print the warnings and notes, and return the exit code."""
    folder, changes = arguments.folder, arguments.configfile
    if folder.is_file():
        folder, changes = Path(), [folder, *changes]
    if not (folder / MAIN_CONFIG).is_file():
        cause = "no such file; run this in an assessment's folder, which `herring init DIR` makes"
        raise InputError(Problem(cause, str(folder / MAIN_CONFIG)))
    paths = list(dict.fromkeys([folder / MAIN_CONFIG, *changes]))
    settings = read_settings(paths)
    with chdir(folder):
        config, versions = check_all(settings, " + ".join(map(str, paths)))
        found_in = [*states_of(config, versions).values(), of_optional_tables(config)]
    states = gravest_first(state for own in found_in for state in own)
    for state in states:
        print(state.line)
    model = config.models[config.advice.scenario]
    for region in config.regions:
        data = region_data(versions.get(config.advice.scenario, versions[BASE]), region)
        fished, surveyed = data.catch_t > 0, data.spawn_index_t > 0
        print(
            f"{region}: {data.years[0]}-{data.last_year}, {fished.sum()} catches, "
            f"{fitted_samples(data, model).sum()} age samples, {surveyed.sum()} surveys"
        )
    slips = [state for state in warnings_among(states) if not state.standing]
    if slips and arguments.strict:
        raise InputError(f"{count_of(len(slips), 'warning')}, and --strict allows none")
    found = f"No errors, but {count_of(len(slips), 'warning')} to look into" if slips else "No problems found"
    print(f"{found}. The config asks for {len(config.fit_keys()):,} fits.")
