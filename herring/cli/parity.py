"""herring parity"""

import argparse
from pathlib import Path

from herring.cli.progress import stage
from herring.cli.spawn_index import add_survey_arguments
from herring.config.sections import Spawn
from herring.spawn.choices import choose_options
from herring.spawn.index.calculation import compute_index
from herring.spawn.parity.compare import TOLERANCE, Comparison, compare
from herring.spawn.parity.r_session import ORIGINAL_VARIABLE, RStoppedError, RSurvey, original_folder
from herring.spawn.survey.reading import read_survey

EXAMPLE = "herring parity HSA_Program.mdb --original ~/DataSummaries"
DIFFERENT = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_survey_arguments(parser)
    add = parser.add_argument
    add(
        "--original",
        type=Path,
        metavar="DIR",
        help=f"a folder with DFO's SpawnIndex.R and Functions.R, to compare with them and not with the R "
        f"reference (default: ${ORIGINAL_VARIABLE})",
    )
    add("--width-factors", choices=("none", "script"), default="none", help="script is doAdjWidth = TRUE")
    add("--tolerance", type=float, default=TOLERANCE, metavar="X", help="relative (default: %(default)g)")


def run(arguments: argparse.Namespace) -> int:
    chosen = Spawn(years=arguments.years, regions=arguments.regions, width_factors=arguments.width_factors)
    with stage("Computing the index in Python"):
        survey = read_survey(arguments.survey)
        index = compute_index(survey, choose_options(survey, chosen))
    original = arguments.original or original_folder()
    peer = f"DFO's SpawnIndex.R in {original}" if original else "the R reference"
    try:
        with stage("Computing it in R, and comparing"):
            comparisons = compare(index, RSurvey(survey, original).spawn_index(index.options))
    except RStoppedError as error:
        print(f"Python computed the index, but {peer} stopped:\n{error}")
        return DIFFERENT

    first, last = index.options.years
    print(f"Python and {peer}, on {arguments.survey}{' (synthetic)' * survey.synthetic}, {first}-{last}")
    print(f"{'table':<22}{'rows compared':>14}{'on one side':>13}{'largest difference':>20}")
    for each in comparisons:
        print(f"{each.table:<22}{each.rows:>14,}{each.unmatched:>13,}{each.largest_difference:>20.1e}")
    return _verdict(comparisons, arguments.tolerance)


def _verdict(comparisons: list[Comparison], tolerance: float) -> int:
    different = [each for each in comparisons if not each.agrees(tolerance)]
    for each in different:
        print(f"DIFFERENT {each.table}: {each.worst}")
    if not different:
        print(f"Every table agrees to a relative difference of {tolerance:g}.")
    return DIFFERENT if different else 0
