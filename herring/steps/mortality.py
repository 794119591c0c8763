"""Estimates natural mortality by age from the age samples, and checks those samples for bias."""

from herring.biology.inputs import read_biology_inputs
from herring.biology.mortality import mortality_tables
from herring.steps.job import Job


def run(job: Job) -> None:
    """Write the tables of natural mortality as estimated from the samples."""
    config, supplied = job.config, read_biology_inputs(job.config)
    for remark in supplied.unused(config.regions):
        print(remark)
    fits = [job.fit(config.key(region)) for region in config.regions]
    job.write_all(mortality_tables(fits, supplied, config.biology))
