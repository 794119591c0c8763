"""Stores a fit as one row of Parquet, which has its summary and, as lists, its series and parameters."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from herring.config.model import LOWEST_PLAUSIBLE_M, Model
from herring.errors import InputError, Problem
from herring.files.parquet import CODE, Provenance, read_table, write_table
from herring.models.estimator import estimator_of
from herring.models.fit import Components, Fit, Outcome
from herring.models.tables import FITS, KEY, PLAUSIBLE, SERIES, VARIANCES
from herring.stock.data import RegionData
from herring.stock.region_file import hash_data

TYPES = {"text": pa.string(), "integer": pa.int64(), "number": pa.float64(), "flag": pa.bool_()}
YEARLY = [name for name in SERIES.columns if name not in KEY | PLAUSIBLE]
LISTS = {name: f"yearly_{name}" if name in FITS.columns else name for name in YEARLY}
"""The column of each yearly series in a fit's file. A name that `fits` also uses gets a prefix."""
SCHEMA = pa.schema(
    {name: TYPES[field.type] for name, field in FITS.columns.items() if name not in PLAUSIBLE}
    | {LISTS[name]: pa.list_(TYPES[SERIES.columns[name].type]) for name in YEARLY}
    | dict.fromkeys(("parameters", "sample_scale"), pa.list_(pa.float64()))
    | {"reason": pa.string(), "settled": pa.bool_(), "limits": pa.list_(pa.string())}
)
AS_THEY_ARE = ("reason", "max_gradient", "positive_definite", "settled", "steps", "forecast_cv")


def fit_table(fit: Fit, scenario: str, peel: int) -> pa.Table:
    """Lay out a fit as the one row of its file. The estimates of a fit that did not converge are null."""
    data, stock = fit.data, fit.stock
    rendered = ("objective", "converged", "status", "outcome", "severity", "remarks")
    row: dict[str, Any] = {name: getattr(fit, name) for name in (*AS_THEY_ARE, *rendered)} | {
        "scenario": scenario,
        "region": data.region,
        "peel": peel,
        "spawn_weight": fit.model.spawn_weight,
        "catch_weight": fit.model.catch_weight,
        "last_year": data.last_year,
        "dive_from_year": fit.model.dive_from_year,
        "dive_q": fit.model.dive_q,
        "at_limit": ", ".join(fit.at_limit),
        "limits": fit.at_limit,
        "limits_hit": len(fit.at_limit),
        "year": data.years,
        "spawn_index_t": data.spawn_index_t,
    }
    row |= fit.variances
    if fit.spawning_biomass_cv is not None:
        row["spawning_biomass_cv"] = fit.spawning_biomass_cv
    if fit.components is not None:
        row |= {f"objective_{name}": value for name, value in fit.components._asdict().items()}
        row |= {"parameters": fit.parameters, "sample_scale": fit.sample_scale}
    if stock is not None:
        row |= stock.reported() | {
            name: getattr(stock, name) for name in ("prefishery_biomass_t", "predicted_index_t")
        }
        row[LISTS["natural_mortality"]] = stock.mortality.mean(axis=1)
    row = dict.fromkeys(LISTS.values(), np.full(len(data.years), np.nan)) | row
    columns = [pa.array([row.get(each.name)], each.type, from_pandas=True) for each in SCHEMA]
    return pa.Table.from_arrays(columns, schema=SCHEMA)


def summary_of(fits: pa.Table, lowest_plausible_m: float = LOWEST_PLAUSIBLE_M) -> pa.Table:
    """Make the `fits` table from stored rows. It adds `plausible`, so that a new threshold refits nothing."""
    marks = [m is not None and m >= lowest_plausible_m for m in fits["natural_mortality"].to_pylist()]
    return fits.append_column("plausible", pa.array(marks, pa.bool_())).select(list(FITS.columns))


def series_of(fits: pa.Table, lowest_plausible_m: float = LOWEST_PLAUSIBLE_M) -> pa.Table:
    """Make the `series` table from stored rows, with a row for each year of each fit."""
    lists = {name: fits[LISTS[name]].combine_chunks() for name in YEARLY}
    of_fit = summary_of(fits, lowest_plausible_m).select([*KEY, *PLAUSIBLE])
    series = of_fit.take(lists["year"].value_parent_indices())
    for name, values in lists.items():
        series = series.append_column(name, values.flatten())
    return series.select(list(SERIES.columns))


def fit_provenance(data: RegionData, model: Model, scenario: str, peel: int, code: str = "") -> Provenance:
    """Describe what a fit is made from. `code` is the hash of the model's source.

    `data` must already be peeled, as the later years are no input to a peel.
    """
    dive_year = int(model.for_data(data.first_dive_year).dive_from_year)
    settings = model.values() | {"dive_from_year": dive_year, "scenario": scenario, "peel": peel}
    return Provenance(settings | ({CODE: code} if code else {}), {"data": hash_data(data)})


def write_fit(fit: Fit, scenario: str, peel: int, path: str | Path, code: str = "") -> None:
    """Write a fit to its own Parquet file, with a record of the data, settings and code that made it."""
    provenance = fit_provenance(fit.data, fit.model, scenario, peel, code)
    write_table(fit_table(fit, scenario, peel), path, provenance)


def read_fit_table(path: str | Path, expected: Provenance) -> pa.Table:
    """Read a fit's row, refusing a file that is damaged or was not made from what is `expected`."""
    table, found = read_table(path)
    if found.inputs != expected.inputs:
        raise InputError(Problem("left from other input data; run again", str(path)))
    if changed := [name for name, value in expected.settings.items() if found.settings.get(name) != value]:
        raise InputError(Problem(f"left from other settings ({', '.join(changed)}); run again", str(path)))
    return table.replace_schema_metadata()


def restore_fit(row: Mapping[str, Any], data: RegionData, model: Model) -> Fit:
    """Rebuild the fit that a stored row describes, working out its stock from its parameters."""
    model = model.for_data(data.first_dive_year)
    facts = {name: row[name] for name in AS_THEY_ARE}
    facts["variances"] = {name: row[name] for name in VARIANCES if row[name] is not None}
    if row["forecast_cv"] is not None:
        facts["spawning_biomass_cv"] = np.array(row["spawning_biomass_cv"])
    if row["parameters"] is not None:
        facts |= {
            name: np.array(row[name]) for name in ("parameters", "sample_scale") if row[name] is not None
        }
        facts["components"] = Components(*(row[f"objective_{name}"] for name in Components._fields))
    if row["converged"]:
        facts["stock"] = estimator_of(model).reconstruct(data, facts["parameters"])
    return Fit(
        data=data, model=model, outcome=Outcome(row["outcome"]), at_limit=tuple(row["limits"]), **facts
    )
