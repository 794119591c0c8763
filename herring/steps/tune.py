"""Simulate the rule of `evaluation.tune` at one rate, for one region, operating model and block."""

from dataclasses import replace

from herring.steps.job import Job
from herring.steps.simulate import write_block


def run(job: Job) -> None:
    """Write the block of simulated years that the job's wildcards name."""
    config, rate = job.config, float(job.wildcards["rate"])
    settings = replace(config.evaluation, perfect_knowledge=False)
    write_block(job, [config.tuned_rules(job.region)[rate]], settings, rate)
