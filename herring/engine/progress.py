"""Follows which jobs are running, and estimates the time left."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import Any, NamedTuple

from herring.text import count_of

LIGHT_MS = 1500
"""The expected time of a job whose rule states no `work_ms` resource."""
TRUST_S = 5.0
"""Expected times count as this much measured work, so that the first few jobs do not swing the estimate."""
LAST_SHARE = 0.2
"""A job that has outlasted its expected time is taken to have this share of its time so far still to go."""


class Run(NamedTuple):
    """What the console is told as the first job starts: each rule's count of jobs, and their mean seconds."""

    jobs: Counter[str]
    mean_s: dict[str, float]
    cores: int | None
    """None on a cluster, where a job's wait in the queue cannot be told from its work."""


def run_of(jobs: Iterable[Any], cores: int | None) -> Run:
    """Describe Snakemake's planned jobs. It is slow to work out resources, so 50 stand for their rule."""
    counts: Counter[str] = Counter()
    stated_ms = defaultdict(list)
    for job in jobs:
        counts[job.name] += 1
        if counts[job.name] <= 50:
            work_ms = job.resources.get("work_ms")
            stated_ms[job.name].append(work_ms if isinstance(work_ms, int) else LIGHT_MS)
    return Run(counts, {rule: fmean(each) / 1000 for rule, each in stated_ms.items()}, cores)


class Started(NamedTuple):
    """A job that is running. As text, it is the name that the console gives the job."""

    rule: str
    wildcards: Mapping[str, str]
    at_s: float

    def __str__(self) -> str:
        each = self.wildcards
        if self.rule == "fit":
            weights = f"{each['spawn_weight']}/{each['catch_weight']}"
            return f"fit {each['scenario']} {each['region']} peel {each['peel']}, weights {weights}"
        return " ".join([self.rule, *each.values()])


class Progress:
    """The jobs of a run that are done and running, from which the console's line is made."""

    def __init__(self, run: Run, now_s: float) -> None:
        self.run, self.began_s = run, now_s
        self.running: dict[int, Started] = {}
        self.done: Counter[str] = Counter()
        self.spent_s: dict[str, float] = defaultdict(float)

    def finish(self, job_id: int, now_s: float) -> None:
        """Count a running job as done, and record how long it took."""
        if job := self.running.pop(job_id, None):
            self.done[job.rule] += 1
            self.spent_s[job.rule] += now_s - job.at_s

    def line(self, now_s: float, failed: int = 0) -> str:
        """Write the console's line, with the jobs done, the time left and what is running."""
        unfinished, done = self.run.jobs - self.done, self.done.total()
        parts = [f"{done:,} of {done + unfinished.total():,} jobs done"]
        if failed:  # What waits for a failed job may never run, so there is no telling how long is left.
            parts.append(f"{failed:,} failed")
        elif (left_s := self.left_s(unfinished, now_s)) is not None:
            parts.append(f"about {_roughly(left_s)} left")
        minutes, seconds = divmod(int(now_s - self.began_s), 60)
        doing = (
            f" {'Running' if self.run.cores else 'Queued or running'}: {self._doing()}"
            if self.running
            else ""
        )
        return f"[{minutes}:{seconds:02}] {', '.join(parts)}.{doing}"

    def left_s(self, unfinished: Counter[str], now_s: float) -> float | None:
        """Estimate the seconds left. On a cluster there is no estimate until a tenth of the work is done."""
        done_s = self._work_s(self.done)
        if self.run.cores is None:
            to_do_s = self._work_s(unfinished)
            return (now_s - self.began_s) * to_do_s / done_s if done_s > 0.1 * to_do_s else None
        slowness = (sum(self.spent_s.values()) + TRUST_S) / (done_s + TRUST_S)

        def takes_s(rule: str) -> float:
            """Predict a job's time from its rule's finished jobs, or else from the machine's pace."""
            expected_s = self.run.mean_s[rule]
            own = (self.spent_s[rule] + TRUST_S * slowness) / (self.done[rule] * expected_s + TRUST_S)
            return expected_s * own

        ages_s = [(job.rule, now_s - job.at_s) for job in self.running.values()]
        running_s = [max(takes_s(rule) - age_s, LAST_SHARE * age_s) for rule, age_s in ages_s]
        waiting = unfinished - Counter(rule for rule, _ in ages_s)
        # The longest rule that has a single job, usually the report, waits for the rest and then runs alone.
        last_s = max((takes_s(rule) for rule in waiting if self.run.jobs[rule] == 1), default=0)
        shared_s = sum(running_s) + sum(takes_s(rule) * count for rule, count in waiting.items()) - last_s
        return max([shared_s / self.run.cores, *running_s]) + last_s

    def _work_s(self, jobs: Counter[str]) -> float:
        return sum(count * self.run.mean_s[rule] for rule, count in jobs.items())

    def _doing(self) -> str:
        """List what is running, longest first. A job is named by its wildcards where those are short."""
        by_rule = defaultdict(list)
        for job in self.running.values():
            by_rule[job.rule].append(job)
        names: list[str] = []
        for rule in sorted(by_rule, key=self.run.mean_s.__getitem__, reverse=True):
            jobs = by_rule[rule]
            if len(jobs) <= 2 and len(jobs[0].wildcards) <= 1:
                names += map(str, jobs)
            else:
                names.append(count_of(len(jobs), f"{rule} job"))
        return ", ".join(names)


def _roughly(seconds: float) -> str:
    if seconds < 85:
        return f"{max(10, round(seconds, -1)):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
