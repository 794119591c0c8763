"""Follows each of a run's Slurm jobs from sbatch to its end."""

import re
import secrets
import shlex
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from herring.engine.slurm import client, site
from herring.engine.slurm.client import JobId, QueueStatus, SlurmError
from herring.engine.slurm.failures import LOST, REASONS, REFUSED, SlurmFailure
from herring.engine.slurm.requests import Resources, options_for, site_options

LOGS = Path(".snakemake", "slurm_logs")
MOST_REFUSALS = 6
"""A job fails once it is refused this often with nothing to wait for. A few tries ride out a short outage."""
MOST_INTERRUPTIONS = 20
PATIENCE_S = 300
"""A hopeless reason must last this long to be believed, as some releases of Slurm show one on sound jobs."""
# These are Slurm's reasons for a pending job: those of an ordinary queue, and those that waiting cannot cure.
ORDINARY = ("None", "Priority", "Resources", "BeginTime", "Prolog")
HOPELESS = re.compile(
    r"Partition(TimeLimit|Config)|BadConstraints|Invalid(Account|QOS)|(Account|QOS)NotAllowed|MaxMemPerLimit"
    r"|(QOS|Assoc)(Max\w*Per(Job|Node)|Min)\w*|DependencyNeverSatisfied|launch.failed.requeued.held"
)
NO_NODES = re.compile(r"ReqNodeNotAvail|Partition(Down|NodeLimit)|DRAINED")
SCRIPT = """#!/bin/sh
record={record} job="$SLURM_JOB_ID;$SLURM_CLUSTER_NAME"
(set -C; echo "$job" > "$record") || grep -qx "$job" "$record" || exit 1
{command}
code=$?
echo "exit $code" >> "$record"
exit $code
"""
"""A job first creates its record, and does nothing if it cannot. So by creating that file ourselves, we can
withdraw a job that sbatch may have submitted without telling us. The exit code outlasts Slurm's memory.
"""


@dataclass(eq=False)
class Submission:
    """One piece of work for Slurm. It may take several Slurm jobs, one after another, to get it done."""

    name: str
    command: str
    members: Sequence[Resources]
    attempt: int = 1
    id: JobId | None = None
    tag: str = ""
    """The unique name of its Slurm job. With a tag and no id, sbatch may or may not have submitted it."""
    ended: bool = False
    failure: SlurmFailure | None = None
    refusals: int = 0
    interruptions: int = 0
    doubted_at: float | None = None
    """When it was first seen to be missing from the queue, or to wait for a hopeless reason."""
    untried: list[str] | None = None
    """The partitions of a list that are still to be tried alone."""

    @property
    def place(self) -> site.Place:
        """The cluster, partition and account to which this job is sent."""
        return site.place_of(site_options(self.members[0]))

    def doubted_for_s(self) -> float:
        """Return how many seconds this job has seemed lost or unable to start, from the first call."""
        self.doubted_at = self.doubted_at or time.monotonic()
        return time.monotonic() - self.doubted_at


class Tracker:
    """Submits jobs and keeps their state. `latency_s` is the time for a node's files to appear here."""

    def __init__(self, workdir: Path, latency_s: float, warn: Callable[[str], None]) -> None:
        self.workdir, self.latency_s, self.warn = workdir, latency_s, warn
        (workdir / LOGS).mkdir(parents=True, exist_ok=True)
        self.offered: set[Submission] = set()
        """The jobs that are in Slurm's hands, or may be."""
        self.said: set[str] = set()

    def say_once(self, text: str) -> None:
        """Warn the user, unless the same words have been said before."""
        if text not in self.said:
            self.said.add(text)
            self.warn(text)

    def record_of(self, job: Submission) -> Path:
        """Return the file in which a Slurm job records how it ended."""
        return self.workdir / LOGS / f"{job.tag}.record"

    def submit(self, job: Submission) -> bool:
        """Return whether sbatch took the job. If not, it has either failed or waits for the next `poll`."""
        try:
            options = options_for(job.members, job.attempt)
            job.tag = "-".join(["herring", re.sub(r"\W", "_", job.name)[:80], secrets.token_hex(4)])
            self.offered.add(job)
            ours = [f"--job-name={job.tag}", f"--chdir={self.workdir}", f"--output={LOGS}/{job.tag}.log"]
            script = SCRIPT.format(record=shlex.quote(str(self.record_of(job))), command=job.command)
            job.id = client.submit([*ours, "--export=ALL", "--no-requeue", *options], script)
            job.refusals, job.doubted_at, job.untried = 0, None, None
        except client.NoAnswerError as error:
            self.say_once(f"Slurm does not answer, so the run waits for it: {error}")
        except SlurmError as error:
            self.release(job)
            if "Submit" in str(error) and site.is_full(error, job.place):
                self.say_once(f"Slurm's limit on submitted jobs is full, so the run waits for room: {error}")
            else:
                self.say_once(f"Slurm refused a job, which will be offered again: {error}")
                job.refusals = 0 if self.offered else job.refusals + 1
                if job.refusals >= MOST_REFUSALS:
                    job.ended, job.failure = True, SlurmFailure(None, REFUSED, reason=str(error))
        return job.id is not None

    def poll(self, jobs: Sequence[Submission]) -> None:
        """Bring these jobs up to date, with one question to each cluster, and submit those that wait."""
        queues: dict[str, dict[JobId, QueueStatus]] = {}
        try:
            for job in jobs:
                if job.tag and not job.id:
                    self.find(job)
                elif job.id and not job.ended:
                    if (cluster := job.id.cluster) not in queues:
                        queues[cluster] = client.queue(cluster)
                    self.update(job, job.id, queues[cluster].get(job.id))
        except SlurmError as error:
            self.say_once(f"Slurm does not answer, so the run waits for it: {error}")
            return
        for job in jobs:
            # What keeps one job waiting, short of a refusal that counts against it, would keep the rest too.
            if not job.tag and not job.ended and not self.submit(job) and not job.refusals:
                break

    def find(self, job: Submission) -> None:
        """Learn the id of a job that sbatch may have submitted, or else make sure that it never runs."""
        clusters = job.place.each_cluster()
        queued = (each for cluster in clusters for each in client.queue(cluster).items())
        job.id = next((found for found, status in queued if status.name == job.tag), None)
        if not job.id:
            try:
                self.record_of(job).touch(exist_ok=False)
                self.release(job)
            except FileExistsError:  # It has started, and Slurm may have forgotten it already.
                if found := re.match(r"(\d+);(.*)\n", self.record_of(job).read_text()):
                    job.id = JobId(found[1], found[2] if any(clusters) else "")

    def update(self, job: Submission, number: JobId, status: QueueStatus | None) -> None:
        """Act on a job's status in the queue, which is None if the queue no longer lists it."""
        if status is None:
            if state := client.accounted_end(number) or self.recorded_end(job):
                self.end(job, state)
        elif status.state in client.ENDED:
            self.end(job, status.state)
        elif status.state == "PENDING" and status.waits_for not in ORDINARY:
            why = "its nodes are down, drained or reserved, and " if NO_NODES.search(status.waits_for) else ""
            self.say_once(f"Jobs wait in the queue: {why}Slurm gives the reason {status.waits_for}.")
            if not HOPELESS.fullmatch(status.waits_for):
                job.doubted_at = None
            elif job.doubted_for_s() >= PATIENCE_S:
                self.give_up(job, number, status)
        else:
            job.doubted_at = None
            if status.state not in ("PENDING", "RUNNING", "COMPLETING", "CONFIGURING"):
                self.say_once(f"Slurm has job {number} in state {status.state}, and the run waits for it.")

    def give_up(self, job: Submission, number: JobId, status: QueueStatus) -> None:
        """Cancel a job that cannot start. Its reason may hold for only one partition, so try each first."""
        if "," in status.partitions and job.untried is None:
            job.untried = status.partitions.split(",")
        while job.untried:
            move = ("update", f"JobId={number.number}", f"Partition={job.untried.pop(0)}")
            with suppress(SlurmError):
                client.command("scontrol", *move, cluster=number.cluster)
                job.doubted_at = None
                return
        client.cancel([number])
        self.end(job, REFUSED, f"It could never start, for Slurm's reason {status.waits_for}.")

    def recorded_end(self, job: Submission) -> str | None:
        """Return how a job ended by its own record, or None while that may still be on its way here."""
        with suppress(FileNotFoundError):
            if found := re.search(r"exit (\d+)\n\Z", self.record_of(job).read_text()):
                return "COMPLETED" if found[1] == "0" else "FAILED"
        return LOST if job.doubted_for_s() >= self.latency_s else None

    def release(self, job: Submission) -> None:
        """Forget a job's present submission, so that any later one gets a new name."""
        self.offered.discard(job)
        job.tag = ""

    def end(self, job: Submission, state: str, reason: str = "") -> None:
        """Record that a job has ended, or have it submitted again if Slurm interrupted it."""
        log = self.record_of(job).with_suffix(".log")
        self.record_of(job).unlink(missing_ok=True)
        self.release(job)
        if state in client.INTERRUPTED and job.interruptions < MOST_INTERRUPTIONS:
            # This is no fault of the job's, so it costs no retry and asks for no more.
            self.warn(f"Slurm job {job.id} ended as {state}, and is submitted again.")
            job.id, job.interruptions = None, job.interruptions + 1
            return
        job.ended = True
        if state == "COMPLETED":
            log.unlink(missing_ok=True)
        else:
            shown = log.relative_to(self.workdir) if log.exists() else None
            job.failure = SlurmFailure(job.id, state, shown, reason or REASONS.get(state, ""))

    def cancel(self) -> None:
        """Cancel every job that is in Slurm's hands, each on its own cluster."""
        for job in [job for job in self.offered if not job.id]:
            with suppress(SlurmError):
                self.find(job)
        numbers = sorted(job.id for job in self.offered if job.id)
        for cluster in {number.cluster for number in numbers}:
            there = [number for number in numbers if number.cluster == cluster]
            try:
                client.cancel(there)
            except SlurmError as error:
                self.warn(f"Slurm did not cancel jobs {', '.join(map(str, there))}: {error}")
