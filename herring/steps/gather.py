"""Gather every fit's file into the `fits` and `series` tables."""

from functools import cache

import pyarrow as pa
from tqdm import tqdm

from herring.asm.data import peel
from herring.errors import InputError, Problem
from herring.files.fit_file import fit_provenance, read_fit_table, series_of, summary_of
from herring.files.region_file import hash_data
from herring.steps.job import Job


def run(job: Job) -> None:
    config = job.config
    data_hash = cache(lambda region, years: hash_data(peel(job.data(region), years)))
    tables: list[pa.Table] = []
    problems: list[Problem] = []
    for key in tqdm(config.fit_keys(), desc="Gathering", unit="fit", disable=None, leave=False):
        expected = fit_provenance(data_hash(key.region, key.peel), config.model(key), key.scenario, key.peel)
        try:
            tables.append(read_fit_table(config.fit_path(key), expected))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    fits = pa.concat_tables(tables).combine_chunks()
    job.write("fits", summary_of(fits).to_pandas())
    job.write("series", series_of(fits).to_pandas())
