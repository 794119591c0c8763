"""The Python functions that read an assessment's data, fit a region, and open a run's results."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd

from herring.config.checks import idle_in_model
from herring.config.model import Model
from herring.config.plan import BASE
from herring.errors import InputError, Problem
from herring.files.frames import read_frame
from herring.files.parquet import read_table
from herring.files.paths import expand_home
from herring.models import estimator
from herring.models.closure_samples import forecast_with_samples
from herring.models.fit import Fit
from herring.models.fit_file import YEARLY, fit_table, series_of
from herring.states import issue
from herring.stock import reading as assessment
from herring.stock.concerns import concerning, model_states
from herring.stock.data import peel as shorten
from herring.stock.suspects.edits import states_now


def read(
    source: str | Path | Mapping[str, str], *, index: str | Path | pd.DataFrame | None = None
) -> assessment.Tables:
    """Read and check an assessment's data.

    The result has the data frames `catch`, `ages`, `weights` and `index`, with `warnings` and `notes` on
    them. `source` is a folder or workbook of the four tables, an iSCAM .dat file, a folder of them, a mapping
    from region to .dat file, or a run's results. `index` replaces its spawn index. An InputError lists every
    problem.
    """
    data = assessment.read_assessment(source, index=index)
    issue(data.states)
    return data


def fit(data: assessment.Tables, region: str, model: Model | None = None, *, peel: int = 0) -> Fit:
    """Fit one region of what `read` returned, less its last `peel` years.

    A fit that does not converge raises nothing: `converged` is false, `status` says why, and `stock` is None.
    `warnings` holds those on the region's data, as they stand after any edit, and on the fit.
    """
    result = fit_quietly(data, region, model or Model(), peel)
    issue(result.warnings)
    return result


def fit_quietly(data: assessment.Tables, region: str, model: Model, peel: int) -> Fit:
    """Fit one region as `fit` does, but only keep the warnings in the result and do not show them."""
    own = assessment.region_data(data, region)
    states = (
        *concerning(states_now(data, own.region), [own.region], data.weights.region),
        *model_states(own, model),
    )
    states += (*idle_in_model(model),)
    result = estimator.fit(shorten(own, peel), model)
    return replace(result, data_states=(*states, *forecast_with_samples(result)))


def series(fit: Fit) -> pd.DataFrame:
    """Return a fit's biomass, recruits and index by year. They are NaN if it did not converge."""
    return series_of(fit_table(fit, BASE, 0)).select(YEARLY).to_pandas()


class Results(Mapping[str, pd.DataFrame]):
    """A run's tables by name, each read when asked for: `fits`, `advice`, `spawn/by_year`, `inputs/catch`."""

    def __init__(self, folder: Path, paths: Mapping[str, Path]) -> None:
        self.folder = folder
        self._paths = paths

    def __getitem__(self, name: str) -> pd.DataFrame:
        return read_frame(self._path(name))

    def __contains__(self, name: object) -> bool:
        return name in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)

    def __repr__(self) -> str:
        return f"Results in {self.folder}: {', '.join(self)}"

    def provenance(self, name: str) -> dict[str, Any]:
        """Return a table's `settings`, the hashes of its `inputs`, and its format and package versions."""
        return read_table(self._path(name))[1]._asdict()

    def _path(self, name: str) -> Path:
        if name not in self._paths:
            nearest = get_close_matches(str(name), self._paths, n=1)
            hint = f"; did you mean {nearest[0]}?" if nearest else ""
            raise KeyError(f"no table {name} in {self.folder}{hint}")
        return self._paths[name]


def open_results(folder: str | Path = "results") -> Results:
    """Open the results of the workflow, or the `--out` folder of `herring fit` or `herring spawn-index`."""
    folder = Path(expand_home(folder))
    places = {"": "", "tables": "", "spawn": "spawn/", "inputs": "inputs/"}
    paths = {
        prefix + path.stem: path
        for place, prefix in places.items()
        for path in sorted((folder / place).glob("*.parquet"))
    }
    if not paths:
        raise InputError(Problem("holds no results" if folder.is_dir() else "no such folder", str(folder)))
    return Results(folder, paths)
