"""Gather every fit's file into the `fits` and `series` tables."""

from functools import cache

import pyarrow as pa
from tqdm import tqdm

from herring.errors import InputError, Problem
from herring.models.fit_file import fit_provenance, read_fit_table, series_of, summary_of
from herring.models.tables import FITS, SERIES
from herring.steps.job import Job
from herring.stock.data import peel


def run(job: Job) -> None:
    """Read every fit's file, and write the `fits` and `series` tables."""
    config = job.config
    data_of = cache(lambda scenario, region, years: peel(job.data(region, scenario), years))
    tables: list[pa.Table] = []
    problems: list[Problem] = []
    for key in tqdm(config.fit_keys(), desc="Gathering", unit="fit", disable=None, leave=False):
        data = data_of(key.scenario, key.region, key.peel)
        expected = fit_provenance(data, config.model_of(key), key.scenario, key.peel)
        try:
            tables.append(read_fit_table(config.fit_path(key), expected))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    fits = pa.concat_tables(tables).combine_chunks()
    job.write(FITS, summary_of(fits, config.diagnostics.lowest_plausible_m).to_pandas())
    job.write(SERIES, series_of(fits, config.diagnostics.lowest_plausible_m).to_pandas())
