"""One fit as a Parquet file of one row: its summary, with its yearly series and parameters as lists."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from herring.asm import forecast
from herring.asm.data import RegionData
from herring.asm.dynamics import Dynamics
from herring.asm.fit import Fit
from herring.asm.model import Model
from herring.asm.objective import Components
from herring.errors import InputError, Problem
from herring.files.arrays import to_arrow
from herring.files.parquet import Provenance, read_table, write_table
from herring.files.region_file import hash_data

TEXT, INTEGER, NUMBER, FLAG = pa.string(), pa.int64(), pa.float64(), pa.bool_()
KEY = {"scenario": TEXT, "region": TEXT, "peel": INTEGER, "spawn_weight": NUMBER, "catch_weight": NUMBER}
SUMMARY = {
    "last_year": INTEGER,
    "objective": NUMBER,
    "natural_mortality": NUMBER,
    "q": NUMBER,
    "current_biomass_t": NUMBER,
    "forecast_adults_t": NUMBER,
    "max_gradient": NUMBER,
    "converged": FLAG,
    "status": TEXT,
    "positive_definite": FLAG,
    "at_limit": TEXT,
    "steps": INTEGER,
    **{f"objective_{name}": NUMBER for name in Components._fields},
    "forecast_from_age_1_t": NUMBER,
}
SERIES = {
    "year": INTEGER,
    "spawning_biomass_t": NUMBER,
    "prefishery_biomass_t": NUMBER,
    "recruits_millions": NUMBER,
    "spawn_index_t": NUMBER,
}
LISTS = {**SERIES, "parameters": NUMBER, "sample_scale": NUMBER}
SCHEMA = pa.schema({**KEY, **SUMMARY, **{name: pa.list_(kind) for name, kind in LISTS.items()}})


def fit_table(fit: Fit, scenario: str, peel: int) -> pa.Table:
    """The estimates of a fit that did not converge are null."""
    data, stock = fit.data, fit.stock
    unknown = np.full(len(data.years), np.nan)
    row: dict[str, Any] = {
        "scenario": scenario,
        "region": data.region,
        "peel": peel,
        "spawn_weight": fit.model.spawn_weight,
        "catch_weight": fit.model.catch_weight,
        "last_year": data.last_year,
        "at_limit": ", ".join(fit.at_limit),
        "year": data.years,
        "spawn_index_t": data.spawn_index_t,
    }
    for name in ("objective", "max_gradient", "converged", "status", "positive_definite", "steps"):
        row[name] = getattr(fit, name)
    for name in ("spawning_biomass_t", "prefishery_biomass_t", "recruits_millions"):
        row[name] = unknown if stock is None else getattr(stock, name)
    if fit.components is not None:
        row |= {f"objective_{name}": value for name, value in fit.components._asdict().items()}
        row |= {"parameters": fit.parameters, "sample_scale": fit.sample_scale}
    if stock is not None:
        row |= {
            "natural_mortality": stock.natural_mortality,
            "q": stock.q,
            "current_biomass_t": stock.prefishery_biomass_t[-1],
            "forecast_adults_t": forecast.forecast_adults_t(stock),
            "forecast_from_age_1_t": forecast.forecast_from_age_1_t(stock),
        }
    return pa.Table.from_arrays([to_arrow([row.get(each.name)], each.type) for each in SCHEMA], schema=SCHEMA)


def summary_of(fits: pa.Table) -> pa.Table:
    return fits.select([*KEY, *SUMMARY])


def series_of(fits: pa.Table) -> pa.Table:
    """A row for each year of each fit."""
    lists = {name: fits[name].combine_chunks() for name in SERIES}
    series = fits.select(list(KEY)).take(lists["year"].value_parent_indices())
    for name, values in lists.items():
        series = series.append_column(name, values.flatten())
    return series


def fit_provenance(data_hash: str, model: Model, scenario: str, peel: int) -> Provenance:
    """`data_hash` is `hash_data` of the data as peeled: later years are no input to a peel."""
    settings = {**asdict(model), "scenario": scenario, "peel": peel}
    if model.mortality_at_age is not None:
        settings["mortality_at_age"] = list(model.mortality_at_age)
    return Provenance(settings, {"data": data_hash})


def write_fit(fit: Fit, scenario: str, peel: int, path: str | Path) -> None:
    provenance = fit_provenance(hash_data(fit.data), fit.model, scenario, peel)
    write_table(fit_table(fit, scenario, peel), path, provenance)


def read_fit_table(path: str | Path, expected: Provenance) -> pa.Table:
    """Refuse a file that is damaged, or was made from other data or settings than `expected`."""
    table, found = read_table(path)
    if found.inputs != expected.inputs:
        raise InputError(Problem("left from other input data; delete it and run again", str(path)))
    if changed := [name for name, value in expected.settings.items() if found.settings.get(name) != value]:
        cause = f"left from other settings ({', '.join(changed)}); delete it and run again"
        raise InputError(Problem(cause, str(path)))
    return table.replace_schema_metadata()


def restore_fit(row: Mapping[str, Any], data: RegionData, model: Model) -> Fit:
    """The fit that a stored row describes, with the stock rebuilt from its parameters."""
    if row["parameters"] is None:
        return Fit(data=data, model=model, status=row["status"])
    parameters = np.array(row["parameters"])
    return Fit(
        data=data,
        model=model,
        status=row["status"],
        stock=Dynamics(data, model).reconstruct(parameters) if row["converged"] else None,
        components=Components(*(row[f"objective_{name}"] for name in Components._fields)),
        max_gradient=row["max_gradient"],
        positive_definite=row["positive_definite"],
        at_limit=tuple(filter(None, row["at_limit"].split(", "))),
        steps=row["steps"],
        parameters=parameters,
        sample_scale=np.array(row["sample_scale"]),
    )
