"""Sets the results beside the printed ones. Where none is printed, `printed_` columns are null."""

from herring.published.comparisons import advice, biology, data, fits
from herring.steps.catalogue import written_by
from herring.steps.job import Job
from herring.tables import Written


def run(job: Job) -> None:
    """Write the tables that compare our results with the printed ones."""
    tables: Written = {each: job.read(each.amends) if each.amends else [] for each in written_by("published")}
    for comparison in (data, fits, advice, biology):
        tables |= comparison.compare(job.config, job.read)
    job.write_all(tables)
