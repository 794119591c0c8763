"""Examines one fit with every diagnostic that its model offers."""

import numpy as np
import pandas as pd

from herring.config.sections import Diagnostics
from herring.diagnostics import intervals, profiles, refits, residuals, tables
from herring.models.optimum import Optimum
from herring.models.reconstruction import Reconstruction
from herring.tables import Written


def examine(optimum: Optimum, settings: Diagnostics) -> Written:
    """Return the tables of residuals, refits, standard errors and profiles that this model can give."""
    data, seed = optimum.fit.data, settings.seed
    found: Written = {
        tables.AT_AGE: at_age(optimum.stock),
        tables.JITTER: refits.jitter(
            optimum, starts=settings.jitter_starts, sd=settings.jitter_sd, seed=seed
        ),
        tables.SELF_TEST: refits.self_test(optimum, replicates=settings.self_test_replicates, seed=seed),
    }
    if in_logs := optimum.residuals():
        found[tables.RESIDUALS] = rows = residuals.log_residuals(data, in_logs)
        found[tables.RUNS_TESTS] = residuals.runs_tests(rows)
    if samples := optimum.age_samples():
        found[tables.AGE_RESIDUALS] = residuals.age_residuals(data, samples)
        found[tables.AGE_LACK_OF_FIT] = residuals.age_lack_of_fit(data, samples)
    if covariance := optimum.covariance():
        found[tables.PARAMETERS] = intervals.parameter_errors(optimum, covariance)
        found[tables.STANDARD_ERRORS] = intervals.standard_errors(optimum.stock, covariance)
    return found | profiles.profile_tables(optimum)


def at_age(stock: Reconstruction) -> pd.DataFrame:
    """Return the `at_age` table, with a row for each year and age of a stock."""
    year, age = np.indices(stock.numbers_millions.shape)
    fished = stock.data.catch_t[-1].any()
    columns = {
        "year": stock.data.years[year],
        "age": age + 1,
        "numbers_millions": stock.numbers_millions,
        "spawners_millions": stock.spawners_millions,
        "availability": stock.availability,
        "gillnet_selectivity": stock.selectivity if fished else np.full(age.shape, np.nan),
        "weight_g": stock.data.weight_g,
        "natural_mortality": stock.mortality,
    }
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()})
