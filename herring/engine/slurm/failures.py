"""Records what Slurm did with the jobs that failed, for the closing lines of a run."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from herring.engine.slurm import client

REFUSED = "REFUSED"
"""Slurm would not take the job, or would never have started it."""
LOST = "LOST"
"""The job is no longer in the queue, and there is no record of how it ended."""
REASONS = {
    "TIMEOUT": "It timed out: raise its `runtime` (docs/slurm.md).",
    "OUT_OF_MEMORY": "It ran out of memory: raise its `mem_mb` (docs/slurm.md).",
    LOST: "It was stopped, and Slurm had forgotten why before it was asked.",
}


class SlurmFailure(NamedTuple):
    """How one Slurm job failed. It has no id if sbatch never took it."""

    id: client.JobId | None
    state: str
    """Slurm's name for the job's last state, or REFUSED or LOST."""
    log: Path | None = None
    reason: str = ""

    def __str__(self) -> str:
        lead = f"Slurm job {self.id}: {self.state}." if self.id else "Slurm refused the job:"
        return " ".join(part for part in (lead, self.reason, self.log and f"Slurm's log: {self.log}") if part)


BY_RULE_LOG: dict[str, SlurmFailure] = {}
"""The last failure of each job, by the path of its rule's log. herring's executor fills this in."""


def failure_of(rule_log: str, slurm_id: str | None = None) -> SlurmFailure | None:
    """Return how the job with this log failed on Slurm, if it did. Under another executor, ask Slurm."""
    if (known := BY_RULE_LOG.get(str(rule_log))) or not slurm_id:
        return known
    job, status = client.JobId(slurm_id), None
    log = next(Path(".snakemake/slurm_logs").rglob(f"{slurm_id}.log"), None)
    with suppress(client.SlurmError):
        status = client.queue().get(job)
    state = status.state if status else client.accounted_end(job) or LOST
    return None if state == "COMPLETED" else SlurmFailure(job, state, log, REASONS.get(state, ""))
