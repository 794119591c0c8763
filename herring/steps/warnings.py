"""Gather every warning of a run into one table, which the report and the closing summary show."""

from herring.advice.tables import ADVICE, ADVICE_GRID, ADVICE_SCENARIOS, TRAWL_FORECAST
from herring.advice.warnings import of_other_fits
from herring.diagnostics import tables
from herring.diagnostics.verdicts.risks import of_risks
from herring.diagnostics.verdicts.tables import ADVICE_RISKS
from herring.diagnostics.warnings import of_fits, of_posterior, of_retrospective
from herring.models.tables import FITS
from herring.states import Subject, warnings_among
from herring.steps.advice import advice_warnings
from herring.steps.job import Job
from herring.stock.concerns import rows_of


def run(job: Job) -> None:
    read, config = job.read, job.config
    fits = [job.fit(config.advising(region)) for region in config.regions]
    found = advice_warnings(job, fits, read(ADVICE), read(TRAWL_FORECAST))
    found[Subject.ADVICE] += of_risks(read(ADVICE_RISKS))
    found[Subject.ADVICE] += of_other_fits(read(ADVICE_GRID), read(ADVICE_SCENARIOS))
    found[Subject.RETROSPECTIVE] = [*of_retrospective(job.of_scenario(read(tables.RETROSPECTIVE)))]
    jitter = job.of_scenario(read(tables.JITTER))
    found[Subject.DIAGNOSTICS] = [*of_fits(read(FITS), read(tables.OBJECTIVE_FALLS), jitter)]
    found[Subject.POSTERIOR] = [*of_posterior(job.of_scenario(read(tables.SAMPLER)))]
    job.write(tables.WARNINGS, rows_of({name: warnings_among(states) for name, states in found.items()}))
