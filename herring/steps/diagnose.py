"""Examine one region's fits: their residuals, refits, hindcasts, standard errors and profiles."""

from collections.abc import Callable

import pandas as pd

from herring.diagnostics.examination import examine
from herring.diagnostics.hindcast import hindcasts
from herring.diagnostics.tables import HINDCAST
from herring.models.fit import Fit
from herring.models.optimum import reopen
from herring.steps.catalogue import written_by
from herring.steps.job import Job
from herring.tables import Written


def run(job: Job) -> None:
    """Write one region's part of each table of diagnostics."""
    config = job.config

    def tables_of(scenario: str, fit: Fit) -> Written:
        peels = (job.fit(config.key(job.region, peel, scenario)) for peel in config.peels)
        found = examine(reopen(fit), config.diagnostics) if fit.converged else {}
        return found | {HINDCAST: hindcasts(fit.data, peels)}

    write_parts(job, "diagnose", tables_of)


def write_parts(job: Job, step: str, tables_of: Callable[[str, Fit], Written]) -> None:
    """Write this region's part of each of a step's tables, from each examined scenario's fit to all years.

    A table that could not be made has no rows.
    """
    found = {}
    for scenario in job.config.examined:
        fit = job.fit(job.config.key(job.region, 0, scenario))
        print(f"{scenario}: {fit.status}")
        found[scenario] = tables_of(scenario, fit)
    for table in written_by(step):
        parts = [table.frame(own.get(table, ())).assign(scenario=name) for name, own in found.items()]
        job.write(table, pd.concat(parts).assign(region=job.region))
