"""Which of the ready jobs start next.

A long job that starts last leaves the other cores idle, and cannot start before the short jobs that feed it.
So jobs are ranked by the longest chain of work that they head: a fit counts for its posterior too.
"""

import logging
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from typing import Any

from snakemake_interface_scheduler_plugins.interfaces.jobs import GroupJobSchedulerInterface

from herring.engine.costs import expected_s


class LongestFirst:
    """A rule's `priority`, or `--prioritize`, still comes before the length of the chain."""

    def __init__(self, dag: Any) -> None:
        self.dag = dag
        self.waiting: set[Any] = set()
        self.ranked: list[Any] = []
        self.chain_s: dict[Any, float] = {}
        self.broken = False

    def select_jobs(
        self,
        selectable_jobs: Collection[Any],
        remaining_jobs: object,
        available_resources: Mapping[str, Any],
        input_sizes: object,
    ) -> list[Any] | None:
        """None hands the choice to Snakemake's own scheduler."""
        if not self.broken:
            try:
                return self._select(set(selectable_jobs), dict(available_resources))
            except Exception as error:
                self.broken = True
                message = (
                    f"herring cannot order the jobs under this Snakemake, so the run is slower: {error!r}"
                )
                logging.getLogger("snakemake.logging").warning(message)
        return None

    def _select(self, ready: set[Any], free: dict[str, Any]) -> list[Any]:
        # This runs after every job, so the ranking is kept for as long as no other job becomes ready.
        if ready != self.waiting:
            if any(member not in self.chain_s for job in ready - self.waiting for member in _members(job)):
                self.chain_s = self._chains()  # At the start, or if a checkpoint adds jobs.
            self.ranked, self.waiting = sorted(ready, key=self._rank, reverse=True), ready
        chosen = []
        for job in self.ranked:
            needs = {name: amount for name, amount in job.scheduler_resources.items() if name in free}
            if all(amount <= free[name] for name, amount in needs.items()):
                chosen.append(job)
                free |= {name: free[name] - amount for name, amount in needs.items()}
                if free.get("_cores") == 0:
                    break
        for job in chosen:
            self.ranked.remove(job)
            self.waiting.remove(job)
        return chosen

    def _rank(self, job: Any) -> tuple[float, float]:
        return job.priority, max(self.chain_s[member] for member in _members(job))

    def _chains(self) -> dict[Any, float]:
        jobs = list(self.dag.needrun_jobs())
        own_s = expected_s(jobs)
        followers = defaultdict(list)
        for job in jobs:
            for needed in self.dag.job_dependencies(job):
                followers[needed].append(job)

        @cache
        def chain_s(job: Any) -> float:
            return own_s[job] + max(map(chain_s, followers[job]), default=0.0)

        return {job: chain_s(job) for job in jobs}


def _members(job: Any) -> Iterable[Any]:
    if not isinstance(job, GroupJobSchedulerInterface):
        return (job,)
    members: Any = job.jobs  # The interface declares a method, and Snakemake has a property.
    return members() if callable(members) else members
