"""Advice from the other fits: across the weight grid, under each scenario, and from each peel."""

from functools import cache

from herring.advice.adviser import Adviser
from herring.advice.checks import across_fits
from herring.steps.advice import advice_inputs
from herring.steps.job import Job


def run(job: Job) -> None:
    inputs = advice_inputs(job.config)
    adviser = Adviser.from_tables(job.config.advice, inputs.summers, inputs.observed)
    job.write_all(across_fits(job.config, adviser, cache(job.fit)))
