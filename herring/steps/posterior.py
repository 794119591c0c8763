"""Sample one region's posterior, and draw the decision table from it."""

from herring.diagnostics.posterior import posterior_tables
from herring.diagnostics.tables import SAMPLER
from herring.steps.diagnose import write_parts
from herring.steps.job import Job


def run(job: Job) -> None:
    found = posterior_tables(job.fit(job.config.key(job.region)), job.config.posterior, job.config.advice)
    for name, value in SAMPLER.frame(found[SAMPLER]).iloc[0].dropna().items():
        print(f"{name}: {value}")
    write_parts(job, "posterior", found)
