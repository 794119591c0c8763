"""This step gives the advice of the other fits: across the weight grid, by scenario, and by peel."""

from functools import cache

from herring.advice.checks import across_fits
from herring.diagnostics.verdicts.tables import FIT_SCREENING
from herring.steps.advice import adviser_of
from herring.steps.job import Job


def run(job: Job) -> None:
    """Write the advice that each pair of weights, each scenario and each peel would give."""
    job.write_all(across_fits(job.config, adviser_of(job.config), cache(job.fit), job.read(FIT_SCREENING)))
