"""About how long jobs take. It orders them and gives the time left, so a rough figure will do."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

LIGHT_S = 2.0
"""A job whose rule does not state its work: mostly the time to start Python."""
MOST_ASKED = 50


def expected_s(jobs: Iterable[Any]) -> dict[Any, float]:
    """Each job's `work_ms` resource, which also sizes its request on Slurm.

    Snakemake is slow to work out resources, so in a rule with many jobs the mean of some stands for the rest.
    """
    by_rule = defaultdict(list)
    for job in jobs:
        by_rule[job.name].append(job)
    seconds: dict[Any, float] = {}
    for alike in by_rule.values():
        asked = {job: _stated_s(job) for job in alike[:MOST_ASKED]}
        seconds |= dict.fromkeys(alike, sum(asked.values()) / len(asked)) | asked
    return seconds


def _stated_s(job: Any) -> float:
    work_ms = job.resources.get("work_ms")
    return work_ms / 1000 if isinstance(work_ms, int) else LIGHT_S
