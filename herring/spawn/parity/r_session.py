"""Compute the spawn index in R through rpy2, with our R reference or with DFO's own script or package."""

import shutil
import warnings
from collections.abc import Mapping
from functools import cache
from os import environ
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from herring.errors import InputError, Problem
from herring.files.bundle import bundled
from herring.files.paths import expand_home
from herring.spawn.index.scope import list_locations
from herring.spawn.parameters import WIDTH_FACTORS, Options
from herring.spawn.survey.database import SCHEMA, Survey
from herring.spawn.survey.layouts import CORRECTED_WIDTH, RECORDED_WIDTH

NO_R = "this needs R. On Debian or Ubuntu: sudo apt install r-base-core r-cran-dplyr"
NO_RPY2 = "this needs the Python package rpy2: pip install 'rpy2>=3.5,<3.6'"
REFERENCE_FILES = ("spawn_index.R", "spawn_package.R", "exchange.R")


class Original(NamedTuple):
    """One of DFO's own programs, which we may not ship, and what it takes to run the user's copy."""

    title: str
    variable: str
    """The environment variable that may name the folder of the user's copy."""
    files: tuple[str, ...]
    r_packages: tuple[str, ...]
    driver: str
    loader: str


ORIGINALS = {
    "script": Original(
        "DFO's SpawnIndex.R",
        "HERRING_ORIGINAL_R",
        ("Functions.R", "SpawnIndex.R"),
        ("tidyverse", "lubridate"),
        "original.R",
        "load_original",
    ),
    "package": Original(
        "DFO's package SpawnIndex",
        "HERRING_PACKAGE_R",
        ("NAMESPACE", "R/calcs.R", "R/load.R"),
        ("tidyverse", "lubridate", "sf", "RSQLite"),
        "original_package.R",
        "load_package",
    ),
}


class RStoppedError(Exception):
    """R refused the survey. The text is R's own message."""


def original_folder(method: str = "script") -> Path | None:
    """Return the folder of the user's copy of DFO's script or package, if the environment names one."""
    named = environ.get(ORIGINALS[method].variable)
    return Path(expand_home(named)) if named else None


def _r() -> Any:
    if not (shutil.which("R") or environ.get("R_HOME")):
        raise InputError(NO_R)
    try:
        from rpy2 import robjects
    except ImportError:
        raise InputError(NO_RPY2) from None
    return robjects


@cache
def _load(folder: Path | None, method: str) -> Any:
    """Return an R environment that holds the reference and, given its folder, DFO's own program."""
    original = ORIGINALS[method]
    for name in original.files:
        if folder and not (folder / name).is_file():
            cause = f"has no {name}; it should hold the source of {original.title}"
            raise InputError(Problem(cause, str(folder)))
    r = _r().r
    needed = ("dplyr", *(original.r_packages if folder else ()))
    if absent := [name for name in needed if not r["nzchar"](r["system.file"](package=name))[0]]:
        debian = " ".join(f"r-cran-{name.lower()}" for name in absent)
        raise InputError(f"this needs {', '.join(absent)} in R. On Debian: sudo apt install {debian}")
    environment = r["new.env"]()
    for name in (*REFERENCE_FILES, *([original.driver] if folder else [])):
        r["sys.source"](str(bundled("reference_r") / name), envir=environment)
    if folder:
        environment["dfo"] = _call(environment, original.loader, str(folder.resolve()))
    return environment


def _call(environment: Any, function: str, *arguments: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = environment["attempt"](environment[function], *arguments)
    if result.names[0] == "error":
        raise RStoppedError(result[0][0])
    return result[0]


class RSurvey:
    """Computes a survey's index in R. `original` is the folder of DFO's program, if that is to run."""

    def __init__(self, survey: Survey, original: Path | None = None) -> None:
        self.survey, self.original = survey, original

    def _tables(self, environment: Any, options: Options) -> Any:
        """Copy the survey's tables to R as they were read, with the width column that the method expects."""
        robjects, frames = _r(), {}
        for table, kinds in SCHEMA.items():
            rows, columns = self.survey[table], {}
            for name, kind in kinds.items():
                cells = rows[name]
                if (table, name) == ("tSSVegTrans", CORRECTED_WIDTH) and options.method == "package":
                    name, cells = RECORDED_WIDTH, rows.get(RECORDED_WIDTH, cells)
                if kind == "text":
                    columns[name] = robjects.StrVector(cells.fillna("").tolist())
                    continue
                if kind == "date":
                    cells = (cells - pd.Timestamp(0)).dt.total_seconds()
                columns[name] = robjects.FloatVector(np.array(cells, float))
            types = robjects.StrVector(list(kinds.values()))
            frames[table] = environment["from_python"](robjects.ListVector(columns), types)
        return robjects.ListVector(frames)

    def compute(self, options: Options, parameters: Mapping[str, float] | None = None) -> Any:
        """Return the result tables as R objects. `parameters` changes the reference's, by their R names."""
        own_factors = ("package",) if options.method == "package" else ("none", "script")
        if options.width_factors not in [WIDTH_FACTORS[name] for name in own_factors]:
            title = ORIGINALS[options.method].title
            raise InputError(f"to compare with {title}, the width factors must be {' or '.join(own_factors)}")
        robjects, environment = _r(), _load(self.original, options.method)
        named = list_locations(self.survey, options).dropna(subset="region")
        if not (codes := dict(named[["region", "sar"]].itertuples(index=False))):
            raise InputError(
                "no location of the survey is in a chosen region, so there is nothing to compare"
            )
        tables, years = self._tables(environment, options), robjects.IntVector(options.years)
        changed = robjects.r["modifyList"](environment["PARAMETERS"], robjects.r["list"](**parameters or {}))

        if options.method == "package":
            names = robjects.NULL if options.regions is None else robjects.StrVector(options.regions)
            if not self.original:
                return _call(environment, "package_spawn_index", tables, years, names, changed)
            with TemporaryDirectory(prefix="herring-parity-") as folder:
                file = _call(environment, "write_sqlite", tables, str(Path(folder, "survey.sqlite")))
                return _call(environment, "original_package_index", environment["dfo"], file, years, names)

        regions = robjects.FloatVector(list(codes.values()))
        regions.names = list(codes)
        shared = tables, years, regions, bool(options.width_factors)
        if self.original:
            return _call(environment, "original_spawn_index", environment["dfo"], *shared)
        return _call(environment, "spawn_index", *shared, changed)

    def spawn_index(
        self, options: Options, parameters: Mapping[str, float] | None = None
    ) -> dict[str, pd.DataFrame]:
        """Return R's tables, in the layout of SpawnIndex.R. Raise RStoppedError where R stops."""
        text, tables = _r().StrVector, {}
        for name, table in self.compute(options, parameters).items():
            columns = _load(self.original, options.method)["to_python"](table).items()
            tables[name] = pd.DataFrame(
                {c: list(v) if isinstance(v, text) else np.array(v) for c, v in columns}
            )
        return tables
