"""Estimates growth, production, recruitment and the unfished biomass behind each Cutoff."""

from herring.biology.inputs import check_biology_inputs
from herring.biology.productivity import productivity_tables
from herring.steps.job import Job


def run(job: Job) -> None:
    """Write the tables of growth, production, recruitment and unfished biomass."""
    check_biology_inputs(job.config)
    fits = [job.fit(job.config.key(region)) for region in job.config.regions]
    job.write_all(productivity_tables(fits, job.config))
