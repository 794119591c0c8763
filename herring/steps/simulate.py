"""Simulate every rule for one region, operating model and block of replicates."""

from collections.abc import Iterable
from dataclasses import replace

from herring.advice.adviser import Adviser
from herring.advice.forecasts import unfished_biomass_t
from herring.config.evaluation import Evaluation
from herring.config.rules import StockRule
from herring.evaluation.loop import Loop
from herring.evaluation.tables import EVALUATION_YEARS, Coverage
from herring.files.frames import write_frame
from herring.models.estimator import fit
from herring.models.fit import Fit
from herring.models.optimum import reopen
from herring.states import State
from herring.steps.advice import adviser_of
from herring.steps.job import Job


def run(job: Job) -> None:
    """Write the block of simulated years that the job's wildcards name."""
    write_block(job, job.config.rules_of(job.region).values(), job.config.evaluation)


def write_block(
    job: Job, rules: Iterable[StockRule], settings: Evaluation, rate: float | None = None
) -> None:
    """Simulate these rules and write their block. `rate` is given for a block of `evaluation.tune`."""
    config, region = job.config, job.region
    (model,) = (each for each in settings.operating_models if each == job.wildcards["operating_model"])
    replicates = range(int(job.wildcards["first"]), int(job.wildcards["last"]) + 1)
    balanced, advising = starting_fits(job, region)
    state, rows = coverage(job, balanced, advising), []
    # An empty block lets the other regions finish, and the `measure` step says why it is empty.
    if Coverage(state.kind).evaluated:
        adviser = adviser_of(config) if region in config.advice.trawl.regions else Adviser(config.advice)
        rows = Loop.of(balanced, advising, adviser, settings).simulate(rules, model, replicates)
    write_frame(
        EVALUATION_YEARS.frame(rows), config.block_path(region, model, replicates, rate), job.provenance
    )
    print(state)


def starting_fits(job: Job, region: str) -> tuple[Fit, Fit]:
    """Return a region's balanced fit, and the fit that sets its advice.

    If no scenario is balanced, the first is made here.
    """
    config = job.config
    if config.balanced:
        balanced = job.fit(config.key(region, 0, config.balanced[0]))
    else:
        balanced = fit(job.data(region), replace(config.model, kind="balanced"))
        balanced = replace(balanced, lowest_plausible_m=config.diagnostics.lowest_plausible_m)
    return balanced, job.fit(config.advising(region))


def coverage(job: Job, balanced: Fit, advising: Fit) -> State:
    """Return whether a region's rules can be tested from these two fits and, if not, why."""
    config, region = job.config, balanced.data.region
    name = config.balanced[0] if config.balanced else "balanced"
    fits = [(name, balanced), (config.advice.scenario, advising)]
    if failed := [each for each, own in fits if not own.converged]:
        return Coverage.FIT_FAILED.state(region, fit=failed[0])
    if unfished_biomass_t(balanced) is None or reopen(balanced).covariance() is None:
        return Coverage.NO_LIMIT.state(region, fit=name)
    if doubtful := [each for each, own in fits if not own.plausible]:
        return Coverage.IMPLAUSIBLE.state(region, fit=doubtful[0])
    return Coverage.EVALUATED.state(region)
