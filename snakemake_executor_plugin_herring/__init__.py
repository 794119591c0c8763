"""`executor: herring`, which submits to Slurm. Snakemake finds this package by its name.

The Slurm plugin 2.8 waits for ever on a preempted job and on one that Slurm has forgotten, and no option of
its own prevents that. cluster-generic would start a process for each job at each poll, and cannot hold a
job back at a submit limit. This uses the same public interface as they do; the logic is in
`herring.engine.slurm`.
"""

from collections.abc import AsyncGenerator
from pathlib import Path
from threading import Lock
from typing import Any

from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo
from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor
from snakemake_interface_executor_plugins.settings import CommonSettings

from herring.engine.slurm.check import members_of, resources_of
from herring.engine.slurm.failures import BY_RULE_LOG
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
    def __post_init__(self) -> None:
        latency_s = self.workflow.execution_settings.latency_wait
        self.tracker = Tracker(Path(self.workflow.workdir_init), latency_s, self.logger.warning)
        self.turn = Lock()  # Snakemake submits from one thread and polls from another.
        self.cancelled = False

    def additional_general_args(self) -> str:
        """A group's Snakemake runs one job at a time, so it need not weigh all that wait."""
        return "--scheduler-subsample 1"

    def run_job(self, job: Any) -> None:
        name = job.groupid if job.is_group() else "_".join([job.name, *job.wildcards])
        submission = Submission(name, self.format_job_exec(job), resources_of(job), job.attempt)
        with self.turn:
            self.tracker.submit(submission)
        self.report_job_submission(SubmittedJobInfo(job, submission.id, {"submission": submission}))

    async def check_active_jobs(self, active_jobs: list[Any]) -> AsyncGenerator[SubmittedJobInfo, None]:
        if not active_jobs:
            return
        with self.turn:
            if not self.cancelled:
                self.tracker.poll([info.aux["submission"] for info in active_jobs])
        for info in active_jobs:
            submission = info.aux["submission"]
            info.external_jobid, failure = submission.id, submission.failure
            logs = [str(log) for member in members_of(info.job) for log in member.log]
            if not submission.ended:
                yield info
            elif failure:
                BY_RULE_LOG.update(dict.fromkeys(logs, failure))
                self.logger.warning(str(failure))
                self.report_job_error(info, msg=f"{failure} ")
            else:
                for log in logs:
                    BY_RULE_LOG.pop(log, None)
                self.report_job_success(info)

    def cancel_jobs(self, active_jobs: list[SubmittedJobInfo]) -> None:
        # Not `active_jobs`, which is empty during a poll.
        with self.turn:
            self.cancelled = True
            self.tracker.cancel()
