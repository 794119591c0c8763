"""The `herring parity` command compares the spawn index with the same calculation in R."""

import argparse
from pathlib import Path

from herring.cli.progress import stage
from herring.cli.spawn_index import add_survey_arguments, years_of
from herring.config.sections import Spawn
from herring.errors import InputError
from herring.spawn.audit.widths import states_of_widths, widths_read
from herring.spawn.choices import choose_options
from herring.spawn.index.calculation import compute_index
from herring.spawn.parameters import WIDTH_FACTORS
from herring.spawn.parity.compare import TOLERANCE, TableComparison, compare
from herring.spawn.parity.r_session import ORIGINALS, RStoppedError, RSurvey, original_folder
from herring.spawn.survey.reading import read_survey
from herring.states import gravest_first

EXAMPLE = "herring parity my-survey --package ~/SpawnIndex"
DIFFERENT = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_survey_arguments(parser)
    add = parser.add_argument
    add("--method", choices=ORIGINALS, help="(default: package for a survey in its layout, or else script)")
    add(
        "--original",
        type=Path,
        metavar="DIR",
        help=f"a folder with DFO's SpawnIndex.R and Functions.R, to compare the script method with them and "
        f"not with the R reference (default: ${ORIGINALS['script'].variable})",
    )
    add(
        "--package",
        type=Path,
        metavar="DIR",
        help=f"a folder with the source of DFO's package SpawnIndex, to compare the package method with it "
        f"(default: ${ORIGINALS['package'].variable})",
    )
    add(
        "--width-factors",
        choices=WIDTH_FACTORS,
        help="the script takes none (its default) or script, which is doAdjWidth = TRUE; the package always "
        "applies its own",
    )
    add("--tolerance", type=float, default=TOLERANCE, metavar="X", help="relative (default: %(default)g)")


def run(arguments: argparse.Namespace) -> int:
    """Print the comparison, and return 1 if Python and R differ."""
    folders = {"script": arguments.original, "package": arguments.package}
    asked = {name for name, folder in folders.items() if folder or arguments.method == name}
    if len(asked) > 1:
        raise InputError("compare one method at a time: --original is for script, and --package for package")
    with stage("Computing the index in Python"):
        survey = read_survey(arguments.survey)
        method = asked.pop() if asked else survey.layout.method
        chosen = Spawn(
            years=years_of(arguments, survey, method),
            method="package" if method == "package" else "script",
            regions=arguments.regions,
            width_factors=arguments.width_factors or ("package" if method == "package" else "none"),
        )
        index = compute_index(survey, choose_options(survey, chosen))
    original = folders[method] or original_folder(method)
    peer = f"{ORIGINALS[method].title} in {original}" if original else "the R reference"
    try:
        with stage("Computing it in R, and comparing"):
            comparisons = compare(index, RSurvey(survey, original).spawn_index(index.options))
    except RStoppedError as error:
        print(f"Python computed the index, but {peer} stopped:\n{error}")
        return DIFFERENT

    first, last = index.options.years
    synthetic = " (synthetic)" if survey.synthetic else ""
    print(f"Python and {peer}, on {arguments.survey}{synthetic}, {first}-{last}")
    for state in gravest_first([widths_read(index), *states_of_widths(index)]):
        print(state.line)
    print(f"{'table':<22}{'rows compared':>14}{'on one side':>13}{'largest difference':>20}")
    for each in comparisons:
        print(f"{each.table:<22}{each.rows:>14,}{each.unmatched:>13,}{each.largest_difference:>20.1e}")
    return _verdict(comparisons, arguments.tolerance)


def _verdict(comparisons: list[TableComparison], tolerance: float) -> int:
    different = [each for each in comparisons if not each.agrees(tolerance)]
    for each in different:
        print(f"DIFFERENT {each.table}: {each.worst}")
    if not different:
        print(f"Every table agrees to a relative difference of {tolerance:g}.")
    return DIFFERENT if different else 0
