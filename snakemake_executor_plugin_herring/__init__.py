"""Submits jobs to Slurm, as `executor: herring`. Snakemake finds this package by its name.

The Slurm plugin 2.8 waits for ever on a preempted job and on one that Slurm has forgotten, and no option of
its own prevents that. cluster-generic would start a process for each job at each poll, and cannot hold a
job back at a submit limit. This uses the same public interface as they do; the logic is in
`herring.engine.slurm`.
"""

from collections.abc import AsyncGenerator
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock
from typing import Any

from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo
from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor
from snakemake_interface_executor_plugins.settings import CommonSettings

from herring.engine.slurm.batch import command_for
from herring.engine.slurm.check import honoured_flags, members_of, resources_of
from herring.engine.slurm.failures import BY_RULE_LOG, REFUSED
from herring.engine.slurm.tracker import Submission, Tracker

common_settings = CommonSettings(
    non_local_exec=True,
    implies_no_shared_fs=False,
    job_deploy_sources=False,
    pass_default_storage_provider_args=True,
    pass_default_resources_args=True,
    pass_envvar_declarations_to_cmd=False,
    auto_deploy_default_storage_provider=False,
)


class Executor(RemoteExecutor):
    """Hands Snakemake's jobs to a `Tracker`, and tells Snakemake how each ended."""

    def __init__(self, *arguments: Any) -> None:
        self.over = Event()  # The base class starts the thread that waits on this.
        super().__init__(*arguments)
        latency_s = self.workflow.execution_settings.latency_wait
        self.tracker = Tracker(Path(self.workflow.workdir_init), latency_s, self.logger.warning)
        self.turn = Lock()  # Snakemake submits from one thread and polls from another.
        self.flags = honoured_flags()

    def command_of(self, job: Any) -> str:
        """Return a Slurm job's command. A user's own rule, or a group of several rules, needs Snakemake."""
        driver, members = self.workflow.globals.get("driver"), members_of(job)
        ours = driver and len(set(job.rules)) == 1 and members[0].name in driver.steps.rules
        if not ours or self.workflow.remote_execution_settings.precommand:
            return str(self.format_job_exec(job))
        batch = [driver.member(each.name, each.wildcards, each.log) for each in members]
        return command_for(batch, self.get_python_executable(), self.tracker.latency_s)

    def run_job(self, job: Any) -> None:
        name = job.groupid if job.is_group() else "_".join([job.name, *job.wildcards])
        submission = Submission(name, self.command_of(job), resources_of(job, self.flags), job.attempt)
        with self.turn:
            self.tracker.submit(submission)
        info = SubmittedJobInfo(job, submission.id and submission.id.number, {"submission": submission})
        self.report_job_submission(info)

    async def check_active_jobs(self, active_jobs: list[Any]) -> AsyncGenerator[SubmittedJobInfo, None]:
        if not active_jobs:
            return
        with self.turn:
            if not self.over.is_set():
                self.tracker.poll([info.aux["submission"] for info in active_jobs])
        for info in active_jobs:
            submission = info.aux["submission"]
            info.external_jobid, failure = submission.id and submission.id.number, submission.failure
            logs = [str(log) for member in members_of(info.job) for log in member.log]
            if not submission.ended:
                yield info
            elif failure:
                BY_RULE_LOG.update(dict.fromkeys(logs, failure))
                self.logger.warning(str(failure))
                if failure.state == REFUSED:  # A retry asks for more, so it would be refused too.
                    info.job.attempt = info.job.restart_times + 1
                for fit, aside in _fits_of(info.job):
                    with suppress(OSError):
                        fit.replace(aside)
                self.report_job_error(info, msg=f"{failure} ")
            else:
                for log in logs:
                    BY_RULE_LOG.pop(log, None)
                self.report_job_success(info)

    def handle_job_error(self, job: Any) -> None:
        """Put back the finished fits of a failed job, now that Snakemake has deleted its outputs."""
        for fit, aside in _fits_of(job):
            with suppress(OSError):
                aside.replace(fit)

    def cancel_jobs(self, active_jobs: list[SubmittedJobInfo]) -> None:
        """Cancel the tracker's jobs. `active_jobs` will not do, as it is empty during a poll."""
        self.over.set()
        with self.turn:
            self.tracker.cancel()

    async def sleep(self) -> None:
        """Wait for the next poll, but not past the run's end. scancel allows little time to unlock."""
        self.over.wait(self.next_seconds_between_status_checks)

    def shutdown(self) -> None:
        self.over.set()
        super().shutdown()


def _fits_of(job: Any) -> list[tuple[Path, Path]]:
    """Return the path of each of a job's fits, and a place to keep it while Snakemake cleans up.

    A fit is written whole or not at all and records what it was made from, so it is always safe to keep.
    """
    fits = [Path(path) for member in members_of(job) if member.name == "fit" for path in member.output]
    return [(fit, fit.with_name(f".{fit.name}.0.tmp")) for fit in fits]
