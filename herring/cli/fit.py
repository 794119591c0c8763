"""herring fit"""

import argparse
from pathlib import Path

from herring.asm.data import peel
from herring.asm.fit import Fit, fit
from herring.asm.forecast import forecast_adults_t
from herring.asm.model import Model
from herring.config import BASE
from herring.files.assessment import read_assessment, region_data
from herring.files.fit_file import fit_provenance, fit_table, series_of, summary_of
from herring.files.parquet import hash_inputs, write_table
from herring.files.region_file import hash_data

EXAMPLE = "herring fit results/prepared --region HG --peel 2 --out hg-2001"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    default = Model()
    add = parser.add_argument
    add("input", metavar="INPUT", help="a folder or workbook of the four input tables, or iSCAM .dat files")
    add("--region", required=True, metavar="R", help="the region to fit, such as HG")
    add("--out", required=True, type=Path, metavar="DIR", help="where fit.parquet and series.parquet go")
    add("--peel", type=int, default=0, metavar="K", help="years to remove from the end (default: 0)")
    for name in ("spawn", "catch"):
        weight = getattr(default, f"{name}_weight")
        add(
            f"--{name}-weight",
            type=float,
            default=weight,
            metavar="W",
            help="1 / (2σ²) (default: %(default)g)",
        )
    add("--index", metavar="FILE", help="a spawn index table, or DFO's per-spawn CSV, to replace INPUT's")
    add(
        "--dive-from-year",
        type=int,
        metavar="YEAR",
        help=f"q is 1 from this year on (default: as in a .dat file, else {default.dive_from_year})",
    )
    add("--sample-cap", type=float, metavar="N", help="scale larger age samples down to N fish")
    add("--francis", action="store_true", help="reweight the age samples by Francis's method")
    add("--estimate-exponent", action="store_true", help="estimate ω of the gillnet selectivity")
    add("--mortality-at-age", type=float, nargs=9, metavar="M", help="the shape of M over ages 1+ to 9++")
    add("--fixed-mortality", action="store_true", help="take --mortality-at-age as given, level and all")


def run(arguments: argparse.Namespace) -> None:
    tables = read_assessment(arguments.input, index=arguments.index, regions=[arguments.region])
    data = peel(region_data(tables, arguments.region), arguments.peel)
    model = Model(
        spawn_weight=arguments.spawn_weight,
        catch_weight=arguments.catch_weight,
        dive_from_year=arguments.dive_from_year
        or tables.first_dive_years.get(data.region, Model.dive_from_year),
        sample_cap=arguments.sample_cap,
        francis=arguments.francis,
        estimate_exponent=arguments.estimate_exponent,
        mortality_at_age=arguments.mortality_at_age,
        estimate_mortality=not arguments.fixed_mortality,
    )
    result = fit(data, model)
    table = fit_table(result, BASE, arguments.peel)
    provenance = fit_provenance(hash_data(data), model, BASE, arguments.peel)
    provenance = provenance._replace(inputs={**provenance.inputs, **hash_inputs(tables.files)})
    write_table(summary_of(table), arguments.out / "fit.parquet", provenance)
    write_table(series_of(table), arguments.out / "series.parquet", provenance)
    others = set(tables.catch.region) | set(tables.index.region) | set(tables.weights.region)
    about_others = tuple(f"{name}{end}" for name in others - {data.region} for end in (":", " "))
    for note in tables.notes:
        if not note.startswith(about_others):
            print(f"Note: {note}")
    print(describe(result))
    print(f"Wrote fit.parquet and series.parquet in {arguments.out}")


def describe(result: Fit) -> str:
    data, model, stock = result.data, result.model, result.stock
    lines = [
        f"{data.region} {data.years[0]}-{data.last_year}, weights {model.spawn_weight:g} on spawn and "
        f"{model.catch_weight:g} on catch: {result.status}"
    ]
    if result.components is not None:
        terms = ", ".join(f"{name} {value:,.1f}" for name, value in result.components._asdict().items())
        lines.append(
            f"  objective {result.objective:,.2f} ({terms}); largest gradient {result.max_gradient:.1e}"
        )
    if stock is not None:
        lines += [
            f"  M {stock.natural_mortality:.3f}; q before {model.dive_from_year} {stock.q:.3f}",
            f"  pre-fishery biomass in {data.last_year}: {stock.prefishery_biomass_t[-1]:,.0f} t",
            f"  adults forecast for {data.last_year + 1}: {forecast_adults_t(stock):,.0f} t",
        ]
    return "\n".join(lines)
