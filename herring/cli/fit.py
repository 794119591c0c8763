"""`herring fit` fits one region outside the workflow, and prints its estimates and warnings."""

import argparse
import math
from dataclasses import replace
from pathlib import Path

from herring.api import fit_quietly
from herring.config.model import Model
from herring.config.plan import BASE
from herring.config.schema import add_flags, flag_values
from herring.config.sections import Diagnostics
from herring.diagnostics.tables import Z_95
from herring.errors import InputError
from herring.files.parquet import hash_inputs, write_table
from herring.models.fit import Fit
from herring.models.fit_file import fit_provenance, fit_table, series_of, summary_of
from herring.models.tables import VARIANCE_NAMES
from herring.models.variances import variances
from herring.states import gravest_first
from herring.stock.reading import read_assessment
from herring.tables import Row

EXAMPLE = "herring fit results/inputs --region HG --peel 2 --out hg-2001"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="INPUT", help="the four tables, iSCAM .dat files, or a run's results folder")
    add("--region", required=True, metavar="R", help="the region to fit, such as HG")
    add("--out", required=True, type=Path, metavar="DIR", help="where fit.parquet and series.parquet go")
    add("--peel", type=int, default=0, metavar="K", help="years to remove from the end (default: 0)")
    add("--index", metavar="FILE", help="an index by year, by spawn or for one region, to replace INPUT's")
    add_flags(parser.add_argument_group("the model").add_argument, Model)
    add_flags(add, Diagnostics)


def run(arguments: argparse.Namespace) -> None:
    """Fit one region, write and print the results, and return the exit code."""
    tables = read_assessment(arguments.input, index=arguments.index, regions=[arguments.region])
    if not 0 <= arguments.lowest_plausible_m < math.inf:
        raise InputError(f"--lowest-plausible-m must be zero or more, not {arguments.lowest_plausible_m}")
    model = Model(**flag_values(arguments, Model))
    result = fit_quietly(tables, arguments.region, model, arguments.peel)
    lowest_m = arguments.lowest_plausible_m
    result = replace(result, lowest_plausible_m=lowest_m)
    table = fit_table(result, BASE, arguments.peel)
    provenance = fit_provenance(result.data, model, BASE, arguments.peel)
    provenance = provenance._replace(inputs={**provenance.inputs, **hash_inputs(tables.files)})
    provenance = provenance._replace(settings={**provenance.settings, "lowest_plausible_m": lowest_m})
    write_table(summary_of(table, lowest_m), arguments.out / "fit.parquet", provenance)
    write_table(series_of(table, lowest_m), arguments.out / "series.parquet", provenance)
    for state in gravest_first([*result.warnings, *result.data_states]):
        print(state.line)
    print(describe(result))
    print(f"Wrote fit.parquet and series.parquet in {arguments.out}")


def describe(result: Fit) -> str:
    """Return the lines that sum up a fit on the console."""
    data, model, stock = result.data, result.model, result.stock
    balanced = model.kind == "balanced"
    weights = f"weights {model.spawn_weight:g} on spawn and {model.catch_weight:g} on catch"
    lines = [
        f"{data.region} {data.years[0]}-{data.last_year}, {'balanced model' if balanced else weights}: "
        f"{result.status}"
    ]
    if result.components is not None:
        terms = ", ".join(f"{name} {value:,.1f}" for name, value in result.components._asdict().items())
        lines.append(
            f"  objective {result.objective:,.2f} ({terms}); largest gradient {result.max_gradient:.1e}"
        )
    if stock is not None:
        yearly = stock.mortality.mean(axis=1)
        span = f"{yearly.min():.2f} to {yearly.max():.2f}"
        drift = f" in {data.last_year} ({span} over the years)" if balanced else ""
        dives = f", then {model.dive_q:g}" if model.dive_q != 1 else ""
        lines += [
            f"  M {stock.natural_mortality:.3f}{drift}; q before {model.dive_from_year} {stock.q:.3f}{dives}",
            f"  pre-fishery biomass in {data.last_year}: {stock.prefishery_biomass_t[-1]:,.0f} t",
            f"  adults forecast for {data.last_year + 1}: {stock.forecast.adults_t:,.0f} t",
        ]
        if result.forecast_cv is not None:
            forecast_t, spread = stock.reported()["forecast_t"], math.exp(Z_95 * result.forecast_cv)
            lines.append(
                f"  forecast for {data.last_year + 1}, recruits included: {forecast_t:,.0f} t, cv "
                f"{result.forecast_cv:.2f} (95% interval {forecast_t / spread:,.0f} to "
                f"{forecast_t * spread:,.0f} t)"
            )
        lines += map(_amounts_to, variances(result))
    return "\n".join(lines)


def _amounts_to(row: Row) -> str:
    name = f"  {VARIANCE_NAMES[row['name']]}:"
    if "penalty_weight" in row:
        return f"{name} {row['estimate']:.3f}, a penalty weight of {row['penalty_weight']:,.1f}"
    return (
        f"{name} {row['estimate']:,.0f} fish, so the median sample of {row['fish_aged']:,.0f} counts as "
        f"{row['effective_fish']:,.0f}"
    )
