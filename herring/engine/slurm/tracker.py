"""A run's Slurm jobs, each followed from sbatch to its end."""

import re
import shlex
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from herring.engine.slurm import client
from herring.engine.slurm.failures import LOST, REASONS, REFUSED, Failure
from herring.engine.slurm.requests import Resources, options_for

MOST_REFUSALS = 3
"""In a row, with no job of ours in the queue to wait for. A few ride out a short outage."""
MOST_INTERRUPTIONS = 20
INTERRUPTED = ("PREEMPTED", "NODE_FAIL", "BOOT_FAIL")
# Slurm's reason codes for a pending job: those of an ordinary queue, and those that waiting cannot cure.
ORDINARY = ("None", "Priority", "Resources", "BeginTime", "Prolog")
HOPELESS = re.compile(
    r"Partition(TimeLimit|NodeLimit|Config)|BadConstraints|Invalid(Account|QOS)|(Account|QOS)NotAllowed"
    r"|(QOS|Assoc)(Max\w*Per(Job|Node)|Min)\w*|MaxMemPerLimit|DependencyNeverSatisfied|launch.failed.requeued.held"
)


@dataclass(eq=False)
class Submission:
    name: str
    command: str
    members: Sequence[Resources]
    attempt: int = 1
    id: str | None = None
    """None while it waits for sbatch to take it."""
    ended: bool = False
    failure: Failure | None = None
    refusals: int = 0
    interruptions: int = 0
    missed_at: float | None = None


class Tracker:
    def __init__(self, workdir: Path, latency_s: float, warn: Callable[[str], None]) -> None:
        self.workdir, self.latency_s, self.warn = workdir, latency_s, warn
        self.logs = workdir / ".snakemake" / "slurm_logs"
        self.logs.mkdir(parents=True, exist_ok=True)
        self.queued: set[str] = set()
        self.said: set[str] = set()

    def say_once(self, text: str) -> None:
        if text not in self.said:
            self.said.add(text)
            self.warn(text)

    def submit(self, job: Submission) -> bool:
        """Whether sbatch took it. If not, it has either ended or waits for `poll` to try again."""
        # The exit code outlasts Slurm's memory of the job. The rename keeps it from being read half written.
        mark = f'{shlex.quote(str(self.logs))}/"$SLURM_JOB_ID"'
        script = (
            f"#!/bin/sh\n{job.command}\ncode=$?\n"
            f"echo $code > {mark}.tmp && mv {mark}.tmp {mark}.exit\nexit $code\n"
        )
        ours = [f"--job-name=herring-{job.name}", f"--chdir={self.workdir}", "--export=ALL", "--no-requeue"]
        ours.append("--output=.snakemake/slurm_logs/%j.log")
        try:
            job.id = client.submit([*ours, *options_for(job.members, job.attempt)], script)
        except client.SlurmError as error:
            self.say_once(f"Slurm refused a job, which will be offered again: {error}")
            job.refusals = 0 if self.queued else job.refusals + 1
            if job.refusals >= MOST_REFUSALS:
                job.ended, job.failure = True, Failure(None, REFUSED, reason=str(error))
            return False
        job.refusals, job.missed_at = 0, None
        self.queued.add(job.id)
        return True

    def poll(self, jobs: Sequence[Submission]) -> None:
        """Bring these jobs up to date, with one question to Slurm for them all."""
        if queued := [job for job in jobs if job.id]:
            try:
                queue = client.queue()
            except client.SlurmError as error:
                self.say_once(f"Slurm does not answer, so the run waits for it: {error}")
                return
            for job in queued:
                self.update(job, queue.get(str(job.id)))
        for job in jobs:
            # With jobs in the queue a refusal is likely a submit limit, which the rest would meet too.
            if not job.id and not job.ended and not self.submit(job) and self.queued:
                break

    def update(self, job: Submission, status: client.Status | None) -> None:
        if status is None:
            if state := self.forgotten_end(job):
                self.end(job, state)
        elif status.state in client.ENDED:
            self.end(job, status.state)
        # With several partitions, the reason may hold for only one of them.
        elif (
            status.state == "PENDING"
            and HOPELESS.fullmatch(status.waits_for)
            and "," not in status.partitions
        ):
            with suppress(client.SlurmError):  # The next poll tries again.
                client.cancel([str(job.id)])
                self.end(job, REFUSED, f"It could never start, for Slurm's reason {status.waits_for}.")
        elif status.state != "PENDING" and status.state not in ("RUNNING", "COMPLETING", "CONFIGURING"):
            self.say_once(f"Slurm has job {job.id} in state {status.state}, and the run waits for it.")
        elif status.state == "PENDING" and status.waits_for not in ORDINARY:
            self.say_once(f"Slurm keeps jobs waiting, for its reason {status.waits_for}.")

    def forgotten_end(self, job: Submission) -> str | None:
        """How a job ended that Slurm no longer lists, or None while its exit code may still be on its way."""
        if state := client.accounted_end(str(job.id)):
            return state
        with suppress(FileNotFoundError):
            return "COMPLETED" if (self.logs / f"{job.id}.exit").read_text().strip() == "0" else "FAILED"
        job.missed_at = job.missed_at or time.monotonic()
        return LOST if time.monotonic() - job.missed_at >= self.latency_s else None

    def end(self, job: Submission, state: str, reason: str = "") -> None:
        self.queued.discard(str(job.id))
        log = self.logs / f"{job.id}.log"
        log.with_suffix(".exit").unlink(missing_ok=True)
        if state in INTERRUPTED and job.interruptions < MOST_INTERRUPTIONS:
            # No fault of the job's, so it costs no retry and asks for no more.
            self.warn(f"Slurm job {job.id} ended as {state}, and is submitted again.")
            job.id, job.interruptions = None, job.interruptions + 1
            return
        job.ended = True
        if state == "COMPLETED":
            log.unlink(missing_ok=True)
        else:
            shown = log.relative_to(self.workdir) if log.exists() else None
            job.failure = Failure(job.id, state, shown, reason or REASONS.get(state, ""))

    def cancel(self) -> None:
        try:
            client.cancel(self.queued.copy())
        except client.SlurmError as error:
            self.warn(f"Slurm did not cancel jobs {' '.join(sorted(self.queued))}: {error}")
