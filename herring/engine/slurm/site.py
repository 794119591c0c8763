"""Works out where a job will run, and the most time and memory that it may have there."""

import argparse
import getpass
import math
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from herring.engine.slurm import client


class Place(NamedTuple):
    """The options of a job that decide its limits. One that is empty is left to Slurm's default."""

    clusters: str
    partition: str
    account: str
    qos: str
    time: str

    def each_cluster(self) -> list[str]:
        """List the clusters to which a job may go. Slurm is asked for their names if the setting is "all"."""
        if self.clusters == "all":
            return client.command("sacctmgr", "-nP", "show", "cluster", "format=Cluster").split()
        return self.clusters.split(",")


class Allowance(NamedTuple):
    """The most time and memory that a job may ask for in a partition."""

    minutes: float = math.inf
    mem_mb: float = math.inf
    partition: str = ""
    timed_by: str = ""
    """The partition, QOS or account whose time limit is the one that binds."""


def place_of(options: Sequence[str]) -> Place:
    """Read options as sbatch will. The last of a kind wins, and the environment supplies those left out."""
    parser = argparse.ArgumentParser("sbatch", add_help=False)
    for letter, name in zip("MpAqt", Place._fields, strict=True):
        parser.add_argument(f"-{letter}", f"--{name}", default=os.environ.get(f"SBATCH_{name.upper()}", ""))
    place = Place(**vars(parser.parse_known_args(options)[0]))
    return place._replace(clusters=place.clusters or os.environ.get("SLURM_CLUSTERS", ""))


def minutes_of(limit: str) -> float:
    """Read a time in any of Slurm's forms, such as `20`, `20:00`, `2:00:00`, `1-12` or `infinite`."""
    if not (found := re.fullmatch(r"(?:(\d+)-)?(\d+(?::\d+){0,2})", limit)):
        return math.inf
    parts = found[2].split(":")
    units_s = (3600, 60, 1) if found[1] or len(parts) == 3 else (60, 1)
    seconds = sum(int(part) * unit_s for part, unit_s in zip(parts, units_s, strict=False))
    return 1440 * int(found[1] or 0) + math.ceil(seconds / 60)


@cache
def limits_of(place: Place) -> Allowance:
    """Return the limits of the roomiest partition that the job may use. Of an unknown one, sbatch tells."""
    return max(
        (each for name in place.each_cluster() for each in _limits_on(name, place)), default=Allowance()
    )


def _limits_on(cluster: str, place: Place) -> Iterator[Allowance]:
    listing = client.rows("sinfo", "--all", "--exact", "-h", "-o", "%P|%l|%m", cluster=cluster)
    for marked, time, memory in listing:
        name = marked.rstrip("*")
        if name in place.partition.split(",") if place.partition else marked.endswith("*"):
            minutes, timed_by = minutes_of(time), f"partition {name}"
            with suppress(client.SlurmError, KeyError):  # A site may keep no accounts, or hide them.
                minutes, timed_by = _accounted_time(cluster, place._replace(partition=name), minutes)
            yield Allowance(minutes, int(memory.rstrip("+")) or math.inf, name, timed_by)


def _accounted_time(cluster: str, place: Place, partition_minutes: float) -> tuple[float, str]:
    """Return the time limit that binds in one partition, and its owner. `sbatch --test-only` ignores these.

    Slurm takes the first MaxWall that is set, of the partition's QOS, the job's QOS and the user's account.
    """
    limits, config = [(partition_minutes, f"partition {place.partition}")], _shown(cluster, "config")
    if "limits" not in config["AccountingStorageEnforce"]:
        return limits[0]
    mine = ("show", "user", getpass.getuser(), "withassoc", f"cluster={config['ClusterName']}")
    fields = "format=DefaultAccount,Account,Partition,MaxWall,DefaultQOS,QOS"
    by_partition = {
        partition: (account, *rest)
        for default, account, partition, *rest in client.rows("sacctmgr", "-nP", *mine, fields)
        if account == (place.account.lower() or default)
    }
    account, account_wall, default_qos, allowed = by_partition.get(place.partition) or by_partition[""]
    listing = client.rows("sacctmgr", "-nP", "show", "qos", "format=Name,MaxWall,Flags")
    walls, flags = ({row[0]: row[column] for row in listing} for column in (1, 2))
    own = place.qos.lower() or default_qos or ("normal" if "," in allowed else allowed)
    order = [_shown(cluster, "partition", place.partition)["QoS"], own]
    order = order[::-1] if "OverPartQOS" in flags[own] else order
    chain = [*((walls.get(qos), f"QOS {qos}") for qos in order), (account_wall, f"account {account}")]
    limits = [] if "PartitionTimeLimit" in flags[own] else limits
    limits += [(minutes_of(wall), owner) for wall, owner in chain if wall][:1]
    return min(limits, default=(math.inf, ""))


@cache
def _shown(cluster: str, *what: str) -> dict[str, str]:
    text = client.command("scontrol", "--all", "show", *what, cluster=cluster)
    return dict(re.findall(r"(\w+) *= ?(\S+)", text))


def is_full(error: client.SlurmError, place: Place) -> bool:
    """Return whether sbatch refused a job only because other jobs fill a limit on submitted jobs."""
    if not (limit := re.search(r"(Max|Grp)SubmitJob\w*", str(error))):
        return False
    if limit[1] == "Grp" or "PerAccount" in limit[0]:  # Colleagues' jobs count, and we may not see them.
        return True
    # With no other job to wait for, the limit is nil, or a driver that is itself a job fills it.
    with suppress(client.SlurmError):
        return any(
            status.state not in client.ENDED and job.number != os.environ.get("SLURM_JOB_ID")
            for cluster in place.each_cluster()
            for job, status in client.queue(cluster).items()
        )
    return True
