"""The spawn index in R, through rpy2."""

import shutil
import warnings
from collections.abc import Mapping
from functools import cache
from os import environ
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from herring.errors import InputError, Problem
from herring.files.bundle import bundled
from herring.files.paths import expand_home
from herring.spawn.index.scope import list_locations
from herring.spawn.parameters import WIDTH_FACTORS, Options
from herring.spawn.survey.database import SCHEMA, Survey

ORIGINAL_VARIABLE = "HERRING_ORIGINAL_R"
ORIGINAL_FILES = ("Functions.R", "SpawnIndex.R")
NO_R = "this needs R. On Debian or Ubuntu: sudo apt install r-base-core r-cran-dplyr"
NO_RPY2 = "this needs the Python package rpy2: pip install 'rpy2>=3.5,<3.6'"


class RStoppedError(Exception):
    """R refused the survey. The text is R's own message."""


def original_folder() -> Path | None:
    """The user's copy of DFO's scripts, if the environment names one."""
    return Path(expand_home(environ[ORIGINAL_VARIABLE])) if environ.get(ORIGINAL_VARIABLE) else None


def _r() -> Any:
    if not (shutil.which("R") or environ.get("R_HOME")):
        raise InputError(NO_R)
    try:
        from rpy2 import robjects
    except ImportError:
        raise InputError(NO_RPY2) from None
    return robjects


@cache
def _load(original: Path | None) -> Any:
    """An R environment that holds the reference and, if asked for, DFO's scripts."""
    for name in ORIGINAL_FILES if original else ():
        if not (Path(original or "") / name).is_file():
            raise InputError(Problem(f"has no {name}; it should hold DFO's scripts", str(original)))
    r = _r().r
    for package in ("dplyr", *(("tidyverse", "lubridate") if original else ())):
        if not r["nzchar"](r["system.file"](package=package))[0]:
            raise InputError(
                f"this needs R's {package} package. On Debian: sudo apt install r-cran-{package}"
            )
    environment = r["new.env"]()
    for name in ("spawn_index.R", "exchange.R", *(("original.R",) if original else ())):
        r["sys.source"](str(bundled("reference_r") / name), envir=environment)
    if original:
        environment["dfo"] = _call(environment, "load_original", str(original))
    return environment


def _call(environment: Any, function: str, *arguments: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = environment["attempt"](environment[function], *arguments)
    if result.names[0] == "error":
        raise RStoppedError(result[0][0])
    return result[0]


class RSurvey:
    """A survey's tables in R, for the reference or, given the folder that holds it, DFO's script."""

    def __init__(self, survey: Survey, original: Path | None = None) -> None:
        self.survey, self.original = survey, original
        self.environment = _load(original)
        self.tables = _r().ListVector({name: self._frame(name) for name in SCHEMA})

    def _frame(self, table: str) -> Any:
        robjects, columns = _r(), {}
        for name, kind in SCHEMA[table].items():
            cells = self.survey[table][name]
            if kind == "text":
                columns[name] = robjects.StrVector(cells.fillna("").tolist())
                continue
            if kind == "date":
                cells = (cells - pd.Timestamp(0)).dt.total_seconds()
            columns[name] = robjects.FloatVector(np.array(cells, float))
        kinds = robjects.StrVector(list(SCHEMA[table].values()))
        return self.environment["from_python"](robjects.ListVector(columns), kinds)

    def compute(self, options: Options, parameters: Mapping[str, float] | None = None) -> Any:
        """R's tables, left in R. `parameters` changes those of the reference, by their names there."""
        if options.width_factors not in (WIDTH_FACTORS["none"], WIDTH_FACTORS["script"]):
            raise InputError("SpawnIndex.R has only its own width factors")
        robjects = _r()
        codes = dict(list_locations(self.survey, options)[["region", "sar"]].itertuples(index=False))
        if not codes:
            raise InputError(
                "no location of the survey is in a chosen region, so there is nothing to compare"
            )
        regions = robjects.FloatVector(list(codes.values()))
        regions.names = list(codes)
        shared = self.tables, robjects.IntVector(options.years), regions, bool(options.width_factors)
        if self.original:
            return _call(self.environment, "original_spawn_index", self.environment["dfo"], *shared)
        changed = robjects.r["modifyList"](
            self.environment["PARAMETERS"], robjects.r["list"](**parameters or {})
        )
        return _call(self.environment, "spawn_index", *shared, changed)

    def spawn_index(
        self, options: Options, parameters: Mapping[str, float] | None = None
    ) -> dict[str, pd.DataFrame]:
        """R's tables, in the layout of SpawnIndex.R. Raises RStoppedError where R stops."""
        text = _r().StrVector
        tables = {}
        for name, table in self.compute(options, parameters).items():
            columns = self.environment["to_python"](table).items()
            tables[name] = pd.DataFrame(
                {c: list(v) if isinstance(v, text) else np.array(v) for c, v in columns}
            )
        return tables
