"""One region's base fit examined: residuals, refits, hindcasts, standard errors and profiles."""

import pandas as pd

from herring.diagnostics.examination import examine
from herring.diagnostics.retrospective import hindcasts
from herring.diagnostics.tables import HINDCAST
from herring.models.optimum import reopen
from herring.steps.catalogue import written_by
from herring.steps.job import Job
from herring.tables import Written


def run(job: Job) -> None:
    config, fit = job.config, job.fit(job.config.key(job.region))
    peels = (job.fit(config.key(job.region, peel)) for peel in config.peels)
    found = examine(reopen(fit), config.diagnostics) if fit.converged else {}
    print(fit.status)
    write_parts(job, "diagnose", found | {HINDCAST: hindcasts(fit.data, peels)})


def write_parts(job: Job, step: str, found: Written) -> None:
    """Write this region's part of each of a step's tables. One that could not be made has no rows."""
    for table in written_by(step):
        job.write(table, pd.DataFrame(found.get(table)).assign(region=job.region))
