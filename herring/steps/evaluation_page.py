"""Write the page of the closed-loop test, from its own tables alone."""

from html import escape

from herring.evaluation.summary import summary
from herring.evaluation.tables import RESULTS
from herring.files.parquet import atomic
from herring.report.results import RunResults
from herring.steps.job import Job
from herring.steps.report import results_of


def run(job: Job) -> None:
    with atomic(job.config.evaluation_page) as scratch:
        scratch.write_bytes(html(results_of(job.config, RESULTS)).encode())


def html(results: RunResults) -> str:
    text = summary(results["evaluation"], results["evaluation_regions"], results.config.evaluation)
    return f'<!doctype html><meta charset="utf-8"><title>Harvest rules</title><pre>{escape(text)}</pre>'
