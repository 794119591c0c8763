"""Sample the posterior of one region's fits."""

from herring.diagnostics.posterior import posterior_tables
from herring.diagnostics.tables import SAMPLER
from herring.models.fit import Fit
from herring.steps.diagnose import write_parts
from herring.steps.job import Job
from herring.tables import Written


def run(job: Job) -> None:
    """Write one region's part of each table of the posterior."""

    def tables_of(scenario: str, fit: Fit) -> Written:
        found = posterior_tables(fit, job.config.posterior)
        for name, value in SAMPLER.frame(found[SAMPLER]).iloc[0].dropna().items():
            print(f"  {name}: {value}")
        return found

    write_parts(job, "posterior", tables_of)
