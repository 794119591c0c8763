"""Slurm's own commands: sbatch, sinfo, squeue, sacct and scancel."""

import math
import os
import re
import shlex
import subprocess
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

ANSWER_WITHIN_S = 120
ENDED = frozenset(
    (
        "COMPLETED",
        "FAILED",
        "CANCELLED",
        "TIMEOUT",
        "OUT_OF_MEMORY",
        "PREEMPTED",
        "NODE_FAIL",
        "BOOT_FAIL",
        "DEADLINE",
    )
)
# Resources are named as for Snakemake's own Slurm plugin, so that a site's settings carry over.
OPTIONS = {
    "slurm_account": "account",
    "slurm_partition": "partition",
    "qos": "qos",
    "constraint": "constraint",
}


class SlurmError(Exception):
    """A command failed, or Slurm could never run a job. The text is Slurm's own where it gave any."""


class Limits(NamedTuple):
    partition: str = ""
    minutes: float = math.inf
    mem_mb: float = math.inf


class Status(NamedTuple):
    state: str
    partitions: str
    waits_for: str


def command(*words: str, script: str = "") -> str:
    # A driver that is itself a job must not hand its allocation on, and a user's filters would hide our jobs.
    env = {
        name: value
        for name, value in os.environ.items()
        if name in ("SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_CLUSTERS")
        or not name.startswith(("SLURM_", "SQUEUE_", "SINFO_", "SCANCEL_"))
    }
    try:
        done = subprocess.run(
            words,
            input=script,
            env=env,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=ANSWER_WITHIN_S,
        )
    except OSError as error:
        raise SlurmError(f"{words[0]}: {error.strerror}") from None
    except subprocess.TimeoutExpired:
        raise SlurmError(f"{words[0]}: no answer in {ANSWER_WITHIN_S} seconds") from None
    if done.returncode:
        said = "; ".join(line.strip() for line in done.stderr.splitlines() if line.strip())
        raise SlurmError(said or f"{words[0]}: exit code {done.returncode}")
    return done.stdout


def minutes_of(limit: str) -> float:
    """A time limit as sinfo prints it: `20:00`, `2:00:00`, `1-12:00:00` or `infinite`."""
    if not (found := re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):\d+", limit)):
        return math.inf
    days, hours, minutes = (int(part or 0) for part in found.groups())
    return (days * 24 + hours) * 60 + minutes


@cache
def limits_of(partitions: str) -> Limits:
    """The most that one job may have in any of these partitions, or in the default one if none is named."""
    rows = (
        line.split("|") for line in command("sinfo", "--all", "--exact", "-h", "-o", "%P|%l|%m").splitlines()
    )
    wanted = partitions.split(",")
    found = [
        Limits(row[0].rstrip("*"), minutes_of(row[1]), int(row[2].rstrip("+")) or math.inf)
        for row in rows
        if len(row) == 3 and (row[0].rstrip("*") in wanted if partitions else row[0].endswith("*"))
    ]
    # Of a partition that does not exist, sbatch gives the better account.
    return max(found, key=lambda each: (each.minutes, each.mem_mb), default=Limits())


def site_options(resources: Mapping[str, Any]) -> list[str]:
    named = [f"--{option}={resources[name]}" for name, option in OPTIONS.items() if resources.get(name)]
    return [*named, *shlex.split(str(resources.get("slurm_extra", "")))]


def rehearse(options: Iterable[str]) -> None:
    """Raise what sbatch would say to this job, and submit nothing."""
    command("sbatch", "--test-only", *options, script="#!/bin/sh\n")


def submit(options: Iterable[str], script: str) -> str:
    # Some sites print a banner around the id.
    said = command("sbatch", "--parsable", *options, script=script)
    if not (found := re.search(r"(?m)^(\d+)(;\S+)?$", said)):
        raise SlurmError(f"sbatch gave no job id: {said.strip()}")
    return found[1]


def queue() -> dict[str, Status]:
    """This user's jobs by id. Slurm forgets a job `MinJobAge` seconds after it ends."""
    listing = command("squeue", "--all", "-h", "-t", "all", "-u", str(os.getuid()), "-o", "%i|%T|%P|%r")
    rows = (line.split("|", 3) for line in listing.splitlines())
    return {row[0]: Status(*row[1:]) for row in rows if len(row) == 4}


def accounted_end(job_id: str) -> str | None:
    """How a forgotten job ended, if the cluster keeps accounts."""
    try:
        words = command("sacct", "-n", "-X", "-P", "-j", job_id, "-o", "State").split()
    except SlurmError:
        return None
    return words[0] if words and words[0] in ENDED else None  # "CANCELLED by 1000"


def cancel(job_ids: Iterable[str]) -> None:
    if ids := list(job_ids):
        command("scancel", *ids)
