"""Write the page of the closed-loop test, with the warnings on the data and fits that it started from."""

from herring.evaluation.tables import RESULTS
from herring.files.parquet import atomic
from herring.report.page.evaluation import html
from herring.states import Part, Severity, State, warnings_among
from herring.steps.job import Job
from herring.steps.report import results_of
from herring.steps.simulate import starting_fits
from herring.stock.concerns import concerning, states_in
from herring.stock.tables import NOTES


class WhichFit(Part):
    """The phrase that says which fit a warning is about, where the closed-loop test starts from two."""

    TRUTH = "of_true_stocks", Severity.FINE, "In the balanced fit, from which stocks are drawn: {state}"


def run(job: Job) -> None:
    """Write report/evaluation.html."""
    page = html(results_of(job.config, RESULTS), starting_warnings(job))
    with atomic(job.config.evaluation_page) as scratch:
        scratch.write_bytes(page.encode())


def starting_warnings(job: Job) -> tuple[State, ...]:
    """Return the warnings on the evaluated regions' data, settings and fits, the gravest first."""
    config = job.config
    noted = (state for _, state in states_in(job.read(NOTES)))
    states = concerning(noted, config.evaluated_regions, config.regions)
    for region in config.evaluated_regions:
        balanced, advising = starting_fits(job, region)
        states += advising.warnings
        states += [each.within(WhichFit.TRUTH) for each in balanced.warnings if each not in advising.warnings]
    return warnings_among(states)
