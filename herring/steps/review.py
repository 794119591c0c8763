"""Join the regions' diagnostics, and draw the pass-or-look table and the table of intervals from them."""

from herring.config.plan import BASE
from herring.diagnostics import tables
from herring.diagnostics.flags import flags
from herring.diagnostics.intervals import side_by_side
from herring.models.tables import FITS
from herring.steps.catalogue import TABLES
from herring.steps.job import Job


def run(job: Job) -> None:
    found = {tables.RETROSPECTIVE: job.of_base_fits(job.read(tables.RETROSPECTIVE))}
    for table in TABLES:
        if (parts := table.amends or table).by_region:
            found[parts] = rows = job.read(parts)
            job.write(table, rows.assign(caution=tables.CAUTION) if "caution" in table.columns else rows)
    job.write(tables.DIAGNOSTICS, flags(job.of_base_fits(job.read(FITS)), found))

    grid = [job.fit(key).stock for key in job.config.fit_keys() if key.scenario == BASE and key.peel == 0]
    intervals = found[tables.STANDARD_ERRORS], found[tables.PROFILE_LIMITS], found[tables.POSTERIOR]
    job.write(tables.UNCERTAINTY, side_by_side(*intervals, filter(None, grid)))
