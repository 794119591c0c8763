"""Adjusts Snakemake where it has no public switch. Without these changes a run is slower, and still right.

Folders from earlier releases have profiles that cannot be changed, so nothing here relies on a profile.
"""

import heapq
import logging
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import snakemake
from snakemake.jobs import Reason
from snakemake.settings.enums import RerunTrigger

from herring.engine.display import Display
from herring.engine.progress import run_of
from herring.engine.tasks import Task

KNOWN_SNAKEMAKE = "9.27."
"""The releases whose scheduler was tested. In another, a change could fail long after it was made."""


def run_in_threads(rules: Mapping[str, Any]) -> None:
    """Snakemake starts another Snakemake for each `run:` block, but only a thread for a shell command.

    So each step gets a comment as its command. `--force-use-threads` would alter the user's own rules too.
    """
    for step, proxy in rules.items():
        with suppress(AttributeError):
            proxy.rule.shellcmd = f"# A worker runs herring.steps.{step}"


class _Reason(Reason):
    """Why a step's job runs: for herring's reason, or because a job before it does, and never for a date."""

    text = ""

    def clear(self) -> None:
        super().clear()
        self.text = ""

    def __bool__(self) -> bool:
        return bool(self.text or self.updated_input_run) and not self.finished

    def __str__(self) -> str:
        return self.text or super().__str__()

    def get_names(self) -> Iterator[str]:
        yield from [self.text.partition(":")[0].lower()] if self.text else super().get_names()


def take_over_reasons(workflow: Any, planned: Mapping[Task, str]) -> None:
    """Let `planned` say why each step's job runs. Snakemake still judges the user's own rules."""

    class Reasons(dict):
        def __missing__(self, job: Any) -> Any:
            self[job] = _Reason() if task_of(job) in planned else Reason()
            if task_of(job) in planned:
                self[job].text = planned[task_of(job)]
            return self[job]

    workflow.dag._reason = Reasons()
    # One release's profile dropped the trigger that reruns a user's rule when its command changes.
    with suppress(OSError):
        released = "# herring hashes its own code" in Path("profiles/default/config.yaml").read_text("utf-8")
        if released and "--rerun-triggers" not in " ".join(sys.argv):
            workflow.dag_settings.rerun_triggers = {*workflow.rerun_triggers, RerunTrigger.CODE}


def task_of(job: Any) -> Task:
    """Return the task that one of Snakemake's jobs stands for."""
    return Task.of(job.name, job.wildcards)


def forced(workflow: Any, step: str, outputs: list[str]) -> str:
    """Return a reason if the command line forces this job, by its rule or by one of its files."""
    by_rule = workflow.get_rule(step) in workflow.dag.forcerules
    return "Forced execution" if by_rule or not workflow.dag.forcefiles.isdisjoint(outputs) else ""


def hand_on_config(workflow: Any, path: Path) -> None:
    """Give Slurm jobs this file for their `--configfile`. Their settings are the frozen ones either way."""
    with suppress(AttributeError):
        workflow.config_settings.configfiles = [path]


def lift_rate_limit(workflow: Any) -> None:
    """Turn off the limit on jobs per second, unless they go to a cluster. The scheduler must not yet exist.

    For each job that finishes, it adds a timer that fires every second, which soon costs more than the fits.
    """
    with suppress(AttributeError):
        if workflow.local_exec or workflow.remote_exec:
            workflow.scheduling_settings.max_jobs_per_timespan = None


def adjust(workflow: Any, logger: logging.Logger, version: str = snakemake.__version__) -> None:
    """Set up the console and the choice of jobs, just before the first job starts."""
    try:
        _start_console(workflow, logger)
        if version.startswith(KNOWN_SNAKEMAKE):
            _shortlist(workflow)
            return
    except AttributeError:
        pass
    logger.warning(
        f"herring is tuned for Snakemake {KNOWN_SNAKEMAKE}x. Under this one ({version}) the results "
        "are the same, but the run may be slower. docs/your-own-data.md gives the tested install."
    )


def _start_console(workflow: Any, logger: logging.Logger) -> None:
    """Replace Snakemake's console, if the profile has not, and tell it how long the jobs should take."""
    for handler in list(logger.handlers):
        if handler.name == "DefaultStreamHandler":
            display = Display(handler.format)
            display.filters = handler.filters
            logger.addHandler(display)
            logger.removeHandler(handler)
    if not (workflow.output_settings.verbose or workflow.output_settings.quiet):
        run = run_of(workflow.dag.needrun_jobs(), workflow.cores if workflow.local_exec else None)
        logger.info("Starting the jobs.", extra={"run": run})


def _shortlist(workflow: Any) -> None:
    """Show the scheduler only as many jobs as there are free cores, taking those of highest priority.

    Otherwise Snakemake looks up the inputs of every waiting job after each fit. Its `scheduler-subsample`
    spares that too, but at random, so the long jobs would start late.
    """
    if workflow.local_exec and workflow.scheduling_settings.scheduler in ("herring", "greedy"):
        select, free = workflow.scheduler.job_selector, workflow.scheduler.resources
        workflow.scheduler.job_selector = lambda jobs: select(
            heapq.nlargest(max(1, free["_cores"]), jobs, key=lambda job: job.priority)
        )
