"""Write the page of the closed-loop test, from its own tables alone."""

from herring.evaluation.tables import RESULTS
from herring.files.parquet import atomic
from herring.report.page.evaluation import html
from herring.steps.job import Job
from herring.steps.report import results_of


def run(job: Job) -> None:
    with atomic(job.config.evaluation_page) as scratch:
        scratch.write_bytes(html(results_of(job.config, RESULTS)).encode())
