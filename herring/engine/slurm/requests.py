"""From the work that a job holds to what it asks of Slurm. docs/slurm.md gives the measurements."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from herring.engine.slurm import client

TIME_MARGIN = 5
LEAST_TIME_MARGIN = 1.5
MEMORY_MARGIN = 1.5
START_S = 90
"""For Snakemake to start on a slow shared disk, and to wait for files from other nodes."""
SNAKEMAKE_MB = 200
Resources = Mapping[str, Any]


class Work(NamedTuple):
    """What a step needs on the machine where it was measured, with no margin."""

    seconds: float
    peak_mb: float


def minutes_for(seconds: float) -> int:
    return math.ceil((START_S + TIME_MARGIN * seconds) / 60)


def resources_for(
    work_of: Callable[[Any], Work], *, grouped: bool = False, ours: Callable[[], bool] = lambda: True
) -> dict[str, Callable[..., int]]:
    """A rule's resources, from its work by wildcards. They grow with each retry.

    Snakemake adds up a group's whole minutes. So under our executor a member asks for none, and
    `options_for` sizes the group. Under another it asks for its own share.
    """

    def mem_mb(wildcards: Any, attempt: int) -> int:
        return attempt * 100 * math.ceil(MEMORY_MARGIN * (SNAKEMAKE_MB + work_of(wildcards).peak_mb) / 100)

    def runtime(wildcards: Any, attempt: int) -> int:
        seconds = work_of(wildcards).seconds
        if grouped:
            return 0 if ours() else attempt * math.ceil(TIME_MARGIN * seconds / 60)
        return attempt * minutes_for(seconds)

    return {
        "mem_mb": mem_mb,
        "runtime": runtime,
        "work_ms": lambda wildcards: round(1000 * work_of(wildcards).seconds),
    }


def options_for(members: Sequence[Resources], attempt: int = 1, *, hold: bool = True) -> list[str]:
    """The sbatch options of one Slurm job that runs these Snakemake jobs in turn.

    With `hold`, a margin that the partition has no room for is cut. Work that cannot fit raises SlurmError.
    """
    first = members[0]
    limits = client.limits_of(str(first.get("slurm_partition") or os.environ.get("SBATCH_PARTITION", "")))
    seconds = sum(member.get("work_ms", 0) for member in members) / 1000
    minutes = sum(member.get("runtime", 0) for member in members) or attempt * minutes_for(seconds)
    least_minutes = math.ceil(LEAST_TIME_MARGIN * seconds / 60) if hold else minutes
    if least_minutes > limits.minutes:
        smaller = " or lower `group-components`" if len(members) > 1 else ""
        cure = (
            f"choose another `slurm_partition`{smaller}"
            if hold
            else "set `executor: herring`, which asks for less"
        )
        raise client.SlurmError(
            f"it must ask for {least_minutes} minutes, and partition {limits.partition} allows "
            f"{limits.minutes}. In slurm/config.yaml, {cure}."
        )
    per_cpu = "mem_mb_per_cpu" in first
    mem_mb = max(member.get("mem_mb_per_cpu" if per_cpu else "mem_mb", 0) for member in members)
    if mem_mb > limits.mem_mb and attempt == 1:
        raise client.SlurmError(
            f"it needs {mem_mb} MB, and the nodes of partition {limits.partition} have {limits.mem_mb}. "
            "In slurm/config.yaml, choose another `slurm_partition` or set its `mem_mb`."
        )
    # To Slurm, no memory at all means the whole node.
    memory = [f"--mem{'-per-cpu' if per_cpu else ''}={min(mem_mb, limits.mem_mb)}"] if mem_mb else []
    return ["--ntasks=1", f"--time={min(minutes, limits.minutes)}", *memory, *client.site_options(first)]
