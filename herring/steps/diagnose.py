"""One region's base fit examined: residuals, refits, hindcasts, standard errors and profiles."""

from collections.abc import Iterable, Mapping

import pandas as pd

from herring.diagnostics import profiles, residuals
from herring.diagnostics.at_age import at_age
from herring.diagnostics.hindcast import hindcasts
from herring.diagnostics.jitter import jitter
from herring.diagnostics.optimum import Optimum
from herring.diagnostics.self_test import self_test
from herring.diagnostics.standard_errors import parameter_errors, standard_errors
from herring.steps.job import Job
from herring.steps.region_tables import COLUMNS, DIAGNOSE, TYPES


def run(job: Job) -> None:
    config, region = job.config, job.region
    settings, fit = config.diagnostics, job.fit(config.key(region))
    tables = {"hindcast": hindcasts(fit.data, (job.fit(config.key(region, peel)) for peel in config.peels))}
    if fit.converged:
        optimum = Optimum(fit)
        log_residuals = residuals.log_residuals(optimum)
        tables |= {
            "at_age": at_age(optimum.stock),
            "residuals": log_residuals,
            "runs_tests": residuals.runs_tests(log_residuals),
            "age_residuals": residuals.age_residuals(optimum),
            "age_lack_of_fit": residuals.age_lack_of_fit(optimum),
            "jitter": jitter(
                optimum, starts=settings.jitter_starts, sd=settings.jitter_sd, seed=settings.seed
            ),
            "self_test": self_test(optimum, replicates=settings.self_test_replicates, seed=settings.seed),
        }
        if fit.positive_definite:
            tables |= _intervals(optimum)
    print(fit.status)
    write_parts(job, DIAGNOSE, tables)


def _intervals(optimum: Optimum) -> dict[str, pd.DataFrame]:
    estimates = optimum.stock.reported()
    curves = {quantity: profiles.profile(optimum, quantity) for quantity in profiles.PROFILED}
    limits = [
        (quantity, estimates[quantity], *profiles.limits_95(curve, float(estimates[quantity])))
        for quantity, curve in curves.items()
        if len(curve)
    ]
    return {
        "parameters": parameter_errors(optimum),
        "standard_errors": standard_errors(optimum),
        "profiles": pd.concat(curves, names=["quantity"]).reset_index("quantity"),
        "profile_limits": pd.DataFrame(limits, columns=COLUMNS["profile_limits"][1:]),
    }


def write_parts(job: Job, names: Iterable[str], tables: Mapping[str, pd.DataFrame]) -> None:
    """Write each named table with its declared columns and types; one that could not be made has no rows."""
    for name in names:
        table = tables.get(name, pd.DataFrame()).assign(region=job.region).reindex(columns=COLUMNS[name])
        job.write(name, table.astype({column: TYPES.get(column, "float64") for column in table}))
