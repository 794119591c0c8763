"""This step gives the decision tables and the risks of the advice, from draws that are already made."""

from herring.diagnostics.verdicts.risks import risk_tables
from herring.steps.job import Job


def run(job: Job) -> None:
    """Write the decision tables and the risks of the advised harvests."""
    config = job.config
    keys = [config.key(region, 0, scenario) for scenario in config.examined for region in config.regions]
    job.write_all(risk_tables(config, job.read, {key: job.fit(key) for key in keys}))
