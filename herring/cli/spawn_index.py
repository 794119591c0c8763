"""The `herring spawn-index` command computes the spawn index of a survey and writes its tables."""

import argparse
import re
from pathlib import Path

import pandas as pd

from herring.cli.progress import stage
from herring.config.regions import match_region
from herring.config.schema import add_flags, flag_values
from herring.config.sections import Intervals, Spawn
from herring.errors import InputError, Problem
from herring.files.access import is_access
from herring.files.frames import write_frame
from herring.files.parquet import Provenance, hash_inputs
from herring.files.paths import expand_home
from herring.files.tables import table_file
from herring.spawn.api import SpawnIndex
from herring.spawn.choices import choose_options
from herring.spawn.equations import spawn_on_kelp_biomass_t
from herring.spawn.parameters import BRINE_FACTORS, WIDTH_FACTORS, Options
from herring.spawn.survey.database import Survey
from herring.spawn.survey.reading import read_kelp_harvest, read_survey
from herring.spawn.tables import BY_AREA, SPAWN_ON_KELP, SURVEY_NOTES
from herring.states import Subject, gravest_first
from herring.stock.concerns import rows_of
from herring.stock.layouts import Findings
from herring.stock.public_index import lists_spawns, load_index
from herring.text import listed

EXAMPLE = "herring spawn-index data/example_survey --out spawn --years 1951:2003 --intervals"


WITH_A_FILE = ("survey", "out", "csv", "years", "regions")
"""The arguments that also apply to a file of spawns."""
OFFICIAL_YEARS = ()
YEARS_HELP = "or all (default: 1951:2018, or from 1951 to the latest survey by the package method)"


def years_of(arguments: argparse.Namespace, survey: Survey, method: str) -> list[int] | None:
    """Return the years that were asked for, or else those that DFO computes by this method."""
    if arguments.years != OFFICIAL_YEARS:
        return None if arguments.years is None else list(arguments.years)
    first, last = Options.years
    latest = survey.spawns["year"].max()
    return [first, int(latest) if method == "package" and latest >= first else last]


def year_span(text: str) -> tuple[int, int] | None:
    """Parse the value of --years. None stands for every year."""
    if text.lower() == "all":
        return None
    if not (match := re.fullmatch(r"(\d{1,4})(?:[:-](\d{1,4}))?", text.strip())):
        raise argparse.ArgumentTypeError(f"{text!r} is not FIRST:LAST (such as 1951:2018), one year, or all")
    return int(match[1]), int(match[2] or match[1])


def _parameter(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=NUMBER") from None


def add_survey_arguments(parser: argparse.ArgumentParser, also: str = "") -> None:
    """Add the arguments that choose a survey, its years and its regions. `also` ends the survey's help."""
    add = parser.add_argument
    add(
        "survey",
        metavar="SURVEY",
        help=f"a folder of the survey's tables, a workbook, or an Access file{also}",
    )
    add("--years", type=year_span, default=OFFICIAL_YEARS, metavar="A:B", help=YEARS_HELP)
    add("--regions", nargs="+", metavar="R", help="such as HG SoG (default: all in the database)")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_survey_arguments(parser, "; or DFO's public CSV of spawns, to split its index by area")
    add = parser.add_argument
    add("--out", required=True, type=Path, metavar="DIR", help="where the Parquet files go")
    add("--csv", action="store_true", help="also write each table as CSV")

    add = parser.add_argument_group("more tables").add_argument
    add("--intervals", action="store_true", help="bootstrap intervals for dive surveys")
    add_flags(add, Intervals)
    add("--sensitivity", action="store_true", help="yearly totals with each parameter 10%% lower and higher")
    add("--workings", action="store_true", help="the intermediate tables, by row and by transect")
    add("--spawn-on-kelp", metavar="FILE", help="convert a table of region, year and product_kg to spawners")

    add = parser.add_argument_group("the calculation").add_argument
    add_flags(add, Spawn)
    add(
        "--width-factors",
        choices=WIDTH_FACTORS,
        help="lead-line corrections to understory widths "
        "(default: package for the column Width_Recorded, and none for Width)",
    )
    add("--brine-factor", choices=BRINE_FACTORS, help="for --spawn-on-kelp (default: the method's own)")
    add("--set", type=_parameter, action="append", default=[], metavar="NAME=X", help="change a coefficient")


def run(arguments: argparse.Namespace) -> None:
    """Compute a survey's index, or split a file of spawns by area, and write the tables."""
    out: Path = arguments.out
    if out.exists() and not out.is_dir():
        raise InputError(Problem("--out must be a folder, and this is a file", str(out)))
    path = Path(expand_home(arguments.survey))
    if path.is_file() and not is_access(path) and lists_spawns(path):
        _split_by_area(path, arguments)
    else:
        _compute(arguments)


def _split_by_area(path: Path, arguments: argparse.Namespace) -> None:
    """Write the index by statistical area and section, from a file that has each spawn's index already."""
    defaults = argparse.ArgumentParser()
    add_arguments(defaults)
    choices = vars(defaults.parse_args(["SURVEY", "--out", "DIR"]))
    idle = [name for name in choices if name not in WITH_A_FILE and choices[name] != getattr(arguments, name)]
    if idle:
        flags = listed(f"--{name.replace('_', '-')}" for name in idle)
        raise InputError(
            Problem(f"has each spawn's index already; {flags} can be used only with a survey", str(path))
        )
    findings = Findings()
    load_index(path, findings)
    if findings.problems:
        raise InputError(findings.problems)
    areas = BY_AREA.frame(findings.areas)
    if areas.empty:
        raise InputError(Problem("has no spawn with a region and a StatisticalArea or Section", str(path)))
    held = list(areas["region"].unique())
    regions = [match_region(name, held) for name in arguments.regions or held]
    if unknown := [name for name in regions if name not in held]:
        raise InputError(Problem(f"has no region {listed(unknown)}; it has {listed(held)}", str(path)))
    areas = areas[areas["region"].isin(regions)]
    if arguments.years:
        areas = areas[areas["year"].between(*arguments.years)].reset_index(drop=True)
    states = gravest_first(state for state in findings.states if state.region in (None, *regions))
    tables = {BY_AREA.name: areas, SURVEY_NOTES.name: SURVEY_NOTES.frame(rows_of({Subject.DATA: states}))}
    provenance = Provenance({"years": arguments.years or None, "regions": regions}, hash_inputs([path]))
    _write(tables, provenance, arguments, "\n".join(state.line for state in states))


def _compute(arguments: argparse.Namespace) -> None:
    with stage("Reading the survey"):
        survey = read_survey(arguments.survey)
    brine = {"brine_factor": BRINE_FACTORS[arguments.brine_factor]} if arguments.brine_factor else {}
    chosen = Spawn(
        years=years_of(arguments, survey, arguments.method or survey.layout.method),
        regions=arguments.regions,
        width_factors=arguments.width_factors,
        parameters=brine | dict(arguments.set),
        **flag_values(arguments, Spawn),
    )
    options = choose_options(survey, chosen)
    with stage("Computing the index and its audit"):
        index = SpawnIndex(survey, options)
        names = ("by_spawn", "by_year", "by_area", "audit", "all_spawn", "year_summary")
        tables: dict[str, pd.DataFrame] = {name: getattr(index, name) for name in names}
    tables[SURVEY_NOTES.name] = SURVEY_NOTES.frame(rows_of({Subject.DATA: index.states}))
    settings, inputs = index.settings, list(survey.files)
    if arguments.spawn_on_kelp:
        harvest = read_kelp_harvest(arguments.spawn_on_kelp)
        biomass_t = spawn_on_kelp_biomass_t(harvest["product_kg"], options.parameters)
        tables[SPAWN_ON_KELP.name] = SPAWN_ON_KELP.frame(harvest.assign(biomass_t=biomass_t))
        inputs.append(table_file(arguments.spawn_on_kelp))
    if arguments.intervals:
        settings["intervals"] = flag_values(arguments, Intervals)
        with stage("Bootstrapping the intervals"):
            tables["intervals"] = index.intervals(**settings["intervals"])
    if arguments.sensitivity:
        with stage("Varying each parameter"):
            tables["sensitivity"] = index.sensitivity()
    if arguments.workings:
        tables |= index.workings()

    # Nothing is written until everything is computed, so bad input leaves no partial output.
    _write(tables, Provenance(settings, hash_inputs(inputs)), arguments, index.summary())


def _write(
    tables: dict[str, pd.DataFrame], provenance: Provenance, arguments: argparse.Namespace, summary: str
) -> None:
    for name, table in tables.items():
        write_frame(table, arguments.out / f"{name}.parquet", provenance, csv=arguments.csv)
    if summary:
        print(summary)
    print(f"Wrote {', '.join(f'{name}.parquet' for name in tables)} in {arguments.out}")
