"""Join the regions' diagnostics, and draw the pass-or-look table and the table of intervals from them."""

import pandas as pd

from herring.advice.checks import in_range_by_key
from herring.config.plan import BASE
from herring.diagnostics import tables
from herring.diagnostics.flags import flags
from herring.diagnostics.intervals import side_by_side
from herring.diagnostics.verdicts.tables import FIT_SCREENING
from herring.models.tables import FITS
from herring.steps.catalogue import FINAL
from herring.steps.job import Job
from herring.tables import Table


def run(job: Job) -> None:
    """Join the regions' parts of each table, and write the tables `diagnostics` and `uncertainty`."""
    config = job.config

    def write(table: Table, rows: pd.DataFrame) -> None:
        if "caution" in table.columns:
            rows = rows.assign(caution=rows.scenario.map(lambda name: tables.caution(config.models[name])))
        job.write(table, rows)

    found = {each: job.read(each) for each in (FITS, tables.RETROSPECTIVE)}
    for table in FINAL:
        if (parts := table.amends or table).by_region:
            found[parts] = job.read(parts)
            write(table, found[parts])

    in_range = in_range_by_key(job.read(FIT_SCREENING))
    grid = [
        (job.fit(key), in_range[key]) for key in config.fit_keys() if key.scenario == BASE and not key.peel
    ]
    checks, intervals = [], []
    for name in config.examined:
        own = {table: job.of_scenario(rows, name) for table, rows in found.items()}
        checks += [row | {"scenario": name} for row in flags(own[FITS], own)]
        limits = own[tables.STANDARD_ERRORS], own[tables.PROFILE_LIMITS], own[tables.POSTERIOR]
        intervals.append(side_by_side(*limits, grid if name == BASE else ()).assign(scenario=name))
    job.write(tables.DIAGNOSTICS, checks)
    write(tables.UNCERTAINTY, pd.concat(intervals))
