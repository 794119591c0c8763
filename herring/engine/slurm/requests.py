"""Turns the work that a job holds into sbatch's options. docs/slurm.md explains the margins."""

import math
import os
import shlex
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from herring.engine.slurm.client import SlurmError
from herring.engine.slurm.site import limits_of, minutes_of, place_of

TIME_MARGIN = 5
LEAST_TIME_MARGIN = 1.5
MEMORY_MARGIN = 1.5
START_S = 90
"""The time for Python to start on a slow shared disk, and to wait for files from other nodes."""
SNAKEMAKE_MB = 200
"""Under the Slurm plugin, or with `--precommand`, each job holds a Snakemake beside its worker."""
OPTIONS = {
    **dict.fromkeys(("slurm_cluster", "clusters", "cluster"), "clusters"),
    **{f"slurm_{name}": name for name in ("account", "partition", "qos", "reservation")},
    **{name: name for name in ("qos", "reservation", "constraint", "gres", "nodes")},
    "cpus_per_task": "cpus-per-task",
    "gpu": "gpus",
    "tasks": "ntasks",
}
"""sbatch's option for each resource. The names are those of Snakemake's Slurm plugin, where it has one."""
UNSUPPORTED = ("mpi", "tasks_per_node", "tasks_per_gpu", "cpus_per_gpu", "gpu_model")
Resources = Mapping[str, Any]


class Work(NamedTuple):
    """The time and memory that a step needs on the machine where it was measured, with no margin."""

    seconds: float
    peak_mb: float


def minutes_for(seconds: float) -> int:
    """Return the time to ask for, for work that is expected to take this long."""
    return math.ceil((START_S + TIME_MARGIN * seconds) / 60)


def resources_for(
    work_of: Callable[[Any], Work], *, grouped: bool = False, ours: Callable[[], bool] = lambda: True
) -> dict[str, Callable[..., int]]:
    """Return a rule's resources, given its work as a function of its wildcards. They grow with each retry.

    Snakemake adds up the whole minutes of a group's members, which is far too much for short jobs. So under
    `ours`, herring's executor, a member asks for no time, and `options_for` sizes the group.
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


def site_options(resources: Resources) -> list[str]:
    """Return the options that a job's resources spell out, which are all but its time and memory."""
    given = {OPTIONS[name]: value for name in OPTIONS if (value := resources.get(name))}
    if resources.get("_cores", 1) > 1:
        given.setdefault("cpus-per-task", resources["_cores"])
    # As in the Slurm plugin, a negative number leaves its option out.
    options = [f"--{option}={value}" for option, value in given.items() if not str(value).startswith("-")]
    options += shlex.split(str(resources.get("slurm_extra", "")))
    if clusters := place_of(options).clusters:  # It may come from a variable that sbatch will not be given.
        return [f"--clusters={clusters}", *options]
    # A driver that is itself a job hands on its account, unless the resources name one.
    account = os.environ.get("SLURM_JOB_ACCOUNT")
    return [f"--account={account}", *options] if account else options


def _asked(members: Sequence[Resources]) -> tuple[float, int]:
    """Return the seconds of work that a job's members are expected to hold, and the minutes they ask for."""
    seconds = sum(member.get("work_ms", 0) for member in members) / 1000
    return seconds, sum(member.get("runtime", 0) for member in members)


def runtime_cut(members: Sequence[Resources]) -> str | None:
    """Describe a `runtime` of the user's that is over a limit, as in "9 minutes, and QOS x allows 3".

    Return None if the time fits, or if herring chose it.
    """
    place = place_of(site_options(members[0]))
    limits, (seconds, minutes) = limits_of(place), _asked(members)
    if place.time or minutes <= limits.minutes or (seconds and minutes == minutes_for(seconds)):
        return None
    return f"{minutes} minutes, and {limits.timed_by} allows {limits.minutes}"


def options_for(members: Sequence[Resources], attempt: int = 1, *, ours: bool = True) -> list[str]:
    """Return the sbatch options of one Slurm job that runs these Snakemake jobs in turn.

    A margin that the limits have no room for is cut, and work that cannot fit raises SlurmError. If not
    `ours`, the job is one that the Slurm plugin will submit, which cuts nothing and knows more resources.
    """
    for name in members[0] if ours else ():
        if name in UNSUPPORTED or (name.startswith("slurm_") and name not in (*OPTIONS, "slurm_extra")):
            raise SlurmError(f"herring cannot pass on the resource `{name}`. Use `slurm_extra` for it.")
    site = site_options(members[0])
    place = place_of(site)
    limits = limits_of(place)
    seconds, minutes = _asked(members)
    minutes = minutes or attempt * minutes_for(seconds)
    if place.time:
        least, cure = minutes_of(place.time), "take the time out of `slurm_extra`"
    elif ours:
        least, cure = math.ceil(LEAST_TIME_MARGIN * seconds / 60), "choose another partition, QOS or account"
        cure += ", or lower `group-components`" if len(members) > 1 else ""
    else:
        least, cure = minutes, "set `executor: herring`, which asks for less"
    if least > limits.minutes:
        raise SlurmError(
            f"it must ask for {least} minutes, and {limits.timed_by} allows {limits.minutes}. "
            f"In slurm/config.yaml, {cure}."
        )
    per_cpu = "mem_mb_per_cpu" in members[0]
    mem_mb = max(member.get("mem_mb_per_cpu" if per_cpu else "mem_mb", 0) for member in members)
    if mem_mb > limits.mem_mb and attempt == 1:
        raise SlurmError(
            f"it needs {mem_mb} MB, and the nodes of partition {limits.partition} have {limits.mem_mb}. "
            "In slurm/config.yaml, choose another `slurm_partition` or set its `mem_mb`."
        )
    # To Slurm, no memory at all means the whole node.
    memory = [f"--mem{'-per-cpu' if per_cpu else ''}={min(mem_mb, limits.mem_mb)}"] if mem_mb else []
    return ["--ntasks=1", f"--time={min(minutes, limits.minutes)}", *memory, *site]
