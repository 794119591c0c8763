"""The one place that reaches inside Snakemake. Without it a run is slower or wordier, and still right.

Two costs of scheduling have no public switch. A folder from herring's first release, whose profile does not
name the plugins, also gets its console and its order of jobs from here.
"""

import gc
import logging
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

import snakemake

from herring.engine.costs import expected_s
from herring.engine.display import Display
from herring.engine.order import LongestFirst
from herring.engine.progress import Run

KNOWN_SNAKEMAKE = "9.27."
"""The releases whose scheduler was tested. In another, a change could fail long after it was made."""


def adjust(workflow: Any, logger: logging.Logger, version: str = snakemake.__version__) -> None:
    changes = [partial(_replace_console, logger), partial(_start_progress, workflow, logger)]
    changes += [partial(change, workflow, version) for change in (_lift_rate_limit, _choose_first)]
    gc.freeze()  # The plan lasts the whole run, so the collector need not search it again and again.
    skipped = False
    for change in changes:
        try:
            change()
        except Exception:
            skipped = True
    if skipped:
        logger.warning(
            f"herring is tuned for Snakemake {KNOWN_SNAKEMAKE}x. Under this one ({version}) the results "
            "are the same, but the run may be slower. docs/your-own-data.md gives the tested install."
        )


def adjust_cluster_job(dag: Any) -> None:
    """A group's own Snakemake runs no hooks, so its rate limit is lifted as its scheduler is being made."""
    with suppress(Exception):
        if dag.workflow.remote_exec:
            _replace(dag.workflow.scheduling_settings, "max_jobs_per_timespan", None, snakemake.__version__)


def force(workflow: Any, outputs: Iterable[str]) -> bool:
    """Whether these files could be marked to be made again. `--forcerun` would also make them targets."""
    with suppress(AttributeError):
        workflow.dag.forcefiles.update(outputs)
        return True
    return False


def hand_on_config(workflow: Any, path: Path) -> None:
    """Give Slurm jobs this file for their `--configfile`. Their settings are the frozen ones either way."""
    with suppress(AttributeError):
        workflow.config_settings.configfiles = [path]


def _start_progress(workflow: Any, logger: logging.Logger) -> None:
    """Log records do not say how long jobs should take until they start, so the console is told."""
    if not (workflow.output_settings.verbose or workflow.output_settings.quiet):
        by_rule = defaultdict(list)
        for job, seconds in expected_s(workflow.dag.needrun_jobs()).items():
            by_rule[job.name].append(seconds)
        run = Run(
            jobs=Counter({rule: len(seconds) for rule, seconds in by_rule.items()}),
            mean_s={rule: fmean(seconds) for rule, seconds in by_rule.items()},
            cores=workflow.cores if workflow.local_exec else None,
        )
        logger.info("Starting the jobs.", extra={"run": run})


def _lift_rate_limit(workflow: Any, version: str) -> None:
    """The limit on jobs per second can be raised but not turned off. For each job that finishes it adds
    a timer that schedules again every second, which soon takes more time than the fits do.
    """
    if workflow.local_exec:
        _replace(workflow.scheduler, "job_rate_limiter", None, version)


def _choose_first(workflow: Any, version: str) -> None:
    """Before it asks a scheduler, Snakemake looks up the inputs of every waiting job. Its option
    `scheduler-subsample` spares that at random, passing over long jobs. This chooses without looking.
    """
    if workflow.scheduling_settings.scheduler not in ("herring", "greedy"):
        return
    scheduler, order = workflow.scheduler, LongestFirst(workflow.dag)
    select, take = scheduler.job_selector, scheduler.update_available_resources
    free, running, limited = scheduler.resources, scheduler.running, scheduler.job_rate_limiter is not None

    def select_chosen(jobs: Any) -> Any:
        chosen = order.select_jobs(jobs, (), free, {})
        # Snakemake keeps a cluster's rate limit, and refuses a job that does not fit an idle machine.
        if limited or chosen is None or not (chosen or running):
            return select(set(chosen or jobs))
        take(chosen)
        return chosen

    _replace(scheduler, "job_selector", select_chosen, version)


def _replace(scheduler: Any, name: str, value: object, version: str) -> None:
    if not version.startswith(KNOWN_SNAKEMAKE) or not hasattr(scheduler, name):
        raise AttributeError(name)
    setattr(scheduler, name, value)


def _replace_console(logger: logging.Logger) -> None:
    """Snakemake has no such handler when a plugin writes to the console."""
    for handler in list(logger.handlers):
        if handler.name == "DefaultStreamHandler":
            display = Display(handler.format)
            display.filters = handler.filters
            logger.addHandler(display)
            logger.removeHandler(handler)
