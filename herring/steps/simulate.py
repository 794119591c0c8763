"""Simulate every rule for one region, operating model and block of replicates."""

from dataclasses import replace

from herring.biology.reference_points import reference_points
from herring.config.plan import called
from herring.evaluation.loop import simulate
from herring.evaluation.tables import EVALUATION_YEARS, Coverage
from herring.files.frames import write_frame
from herring.models.estimator import fit
from herring.models.fit import Fit
from herring.states import State
from herring.steps.job import Job


def run(job: Job) -> None:
    config, region = job.config, job.region
    (model,) = (
        each for each in config.evaluation.operating_models if each == job.wildcards["operating_model"]
    )
    replicates = range(int(job.wildcards["first"]), int(job.wildcards["last"]) + 1)
    balanced, advising = starting_fits(job, region)
    state = coverage(job, balanced, advising)
    # An empty block lets the other regions finish, and the `measure` step says why it is empty.
    rows = simulate(balanced, advising, config, model, replicates) if Coverage(state.kind).evaluated else ()
    frame = EVALUATION_YEARS.frame(rows).assign(region=region, operating_model=model)
    write_frame(EVALUATION_YEARS.frame(frame), config.block_path(region, model, replicates), job.provenance)
    print(state)


def starting_fits(job: Job, region: str) -> tuple[Fit, Fit]:
    """The balanced fit, and the one that sets the advice. With no such scenario, the first is made here."""
    config = job.config
    if config.balanced:
        balanced = job.fit(config.key(region, 0, config.balanced[0]))
    else:
        balanced = fit(job.data(region), replace(config.model, kind="balanced"))
        balanced = replace(balanced, lowest_plausible_m=config.diagnostics.lowest_plausible_m)
    return balanced, job.fit(config.advising(region))


def coverage(job: Job, balanced: Fit, advising: Fit) -> State:
    config, region = job.config, balanced.data.region
    name = called(config.balanced[0]) if config.balanced else "balanced"
    fits = {name: balanced, called(config.advice.scenario): advising}
    if failed := [each for each in fits if not fits[each].converged]:
        return Coverage.FIT_FAILED.state(region, fit=failed[0])
    if "p_below_limit" not in reference_points(balanced):
        return Coverage.NO_LIMIT.state(region, fit=name)
    if doubtful := [each for each in fits if not fits[each].plausible]:
        return Coverage.IMPLAUSIBLE.state(region, fit=doubtful[0])
    return Coverage.EVALUATED.state(region)
