"""Calls Slurm's own commands. Each takes a `cluster`, which is empty for the local one."""

import os
import re
import subprocess
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

ANSWER_WITHIN_S = 120
INTERRUPTED = ("PREEMPTED", "NODE_FAIL", "BOOT_FAIL")
ENDED = ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "DEADLINE", *INTERRUPTED)
UNANSWERED = re.compile(r"Socket timed out|Zero Bytes were|Unable to contact slurm controller")
NO_NODES_NOW = re.compile(r"(configuration|node) (is )?not available|DOWN state|maintenance|Invalid time")


class SlurmError(Exception):
    """A command failed, or Slurm could never run a job. The text is Slurm's own where it gave any."""


class NoAnswerError(SlurmError):
    """A command got no clear answer, so Slurm may or may not have carried it out."""


class JobId(NamedTuple):
    """Each cluster numbers its own jobs, so a number names a job only together with its cluster."""

    number: str
    cluster: str = ""

    def __str__(self) -> str:
        return f"{self.number} on {self.cluster}" if self.cluster else self.number


class QueueStatus(NamedTuple):
    """What Slurm's queue says of one job."""

    state: str
    partitions: str
    waits_for: str
    """Slurm's reason for keeping the job pending."""
    name: str


def command(program: str, *words: str, cluster: str = "", script: str = "") -> str:
    """Run one of Slurm's commands and return what it prints."""
    # A driver that is itself a job must not hand its allocation on, and a user's filters would hide our jobs.
    env = {
        name: value
        for name, value in os.environ.items()
        if name in ("SLURM_CONF", "SLURM_CONF_SERVER")
        or not name.startswith(("SLURM_", "SQUEUE_", "SINFO_", "SCANCEL_", "SCONTROL_"))
    }
    line = [program, f"--clusters={cluster}", *words] if cluster else [program, *words]
    try:
        done = subprocess.run(
            line, input=script, env=env, capture_output=True, errors="replace", timeout=ANSWER_WITHIN_S
        )
    except OSError as error:
        raise SlurmError(f"{program}: {error.strerror}") from None
    except subprocess.TimeoutExpired:
        raise NoAnswerError(f"{program}: no answer in {ANSWER_WITHIN_S} seconds") from None
    if done.returncode:
        said = "; ".join(line.strip() for line in done.stderr.splitlines() if line.strip())
        kind = NoAnswerError if done.returncode < 0 or UNANSWERED.search(said) else SlurmError
        raise kind(said or f"{program}: exit code {done.returncode}")
    return done.stdout


def rows(program: str, *words: str, cluster: str = "") -> list[list[str]]:
    """Run a command that prints fields between bars, and return them without any banner around them."""
    return [line.split("|") for line in command(program, *words, cluster=cluster).splitlines() if "|" in line]


def submit(options: Iterable[str], script: str) -> JobId:
    """Submit a script with `sbatch`, and return the id of its job."""
    said = command("sbatch", "--parsable", *options, script=script)
    # Some sites print a banner around the id.
    if not (found := re.search(r"(?m)^(\d+)(?:;(\S+))?$", said)):
        raise NoAnswerError(f"sbatch gave no job id: {said.strip()}")
    return JobId(found[1], found[2] or "")


def rehearse(options: Sequence[str]) -> None:
    """Raise the error that sbatch would give for this job, and leave nothing in the queue."""
    try:
        command("sbatch", "--test-only", *options, script="#!/bin/sh\n")
    except SlurmError as error:
        if not NO_NODES_NOW.search(str(error)):
            raise
        # The test also fails a job that must wait for drained nodes or a reservation, so ask with a real one.
        job = submit([*options, "--job-name=herring-check", "--output=/dev/null"], "#!/bin/sh\n")
        try:
            if (status := queue(job.cluster).get(job)) and status.waits_for == "PartitionConfig":
                raise
        finally:
            cancel([job])


def queue(cluster: str = "") -> dict[JobId, QueueStatus]:
    """Return this user's jobs. Slurm forgets a job `MinJobAge` seconds after it ends."""
    mine = ("--all", "-h", "-t", "all", "-u", str(os.getuid()), "-o", "%i|%T|%P|%r|%j")
    return {JobId(row[0], cluster): QueueStatus(*row[1:5]) for row in rows("squeue", *mine, cluster=cluster)}


def accounted_end(job: JobId) -> str | None:
    """Return the state in which a forgotten job ended, if the cluster keeps accounts."""
    with suppress(SlurmError):
        words = command("sacct", "-nXP", "-j", job.number, "-o", "State", cluster=job.cluster).split()
        if words and words[0] in ENDED:  # It may read "CANCELLED by 1000".
            return words[0]
    return None


def cancel(jobs: Sequence[JobId]) -> None:
    """Cancel jobs that are all on one cluster."""
    command("scancel", *(job.number for job in jobs), cluster=jobs[0].cluster)
