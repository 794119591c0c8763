"""What Slurm did with the jobs that failed, for the closing lines of a run."""

from pathlib import Path
from typing import NamedTuple

from herring.engine.slurm import client

REFUSED = "REFUSED"
"""Slurm would not take the job, or would never have started it."""
LOST = "LOST"
"""The job left the queue and no record of its end."""
REASONS = {
    "TIMEOUT": "It timed out: raise its `runtime` (docs/slurm.md).",
    "OUT_OF_MEMORY": "It ran out of memory: raise its `mem_mb` (docs/slurm.md).",
    LOST: "It was stopped, and Slurm had forgotten why before it was asked.",
}


class Failure(NamedTuple):
    id: str | None
    state: str
    """Slurm's word, or REFUSED or LOST."""
    log: Path | None = None
    reason: str = ""

    def __str__(self) -> str:
        lead = f"Slurm job {self.id}: {self.state}." if self.id else "Slurm refused the job:"
        return " ".join(part for part in (lead, self.reason, self.log and f"Slurm's log: {self.log}") if part)


BY_RULE_LOG: dict[str, Failure] = {}
"""Each failed job's last attempt. The executor, which runs in the driver's process, keeps it."""


def failure_of(rule_log: str, slurm_id: str | None = None) -> Failure | None:
    """How the job with this log failed on Slurm, if it did. Under another executor, Slurm is asked by id."""
    if (known := BY_RULE_LOG.get(str(rule_log))) or not slurm_id:
        return known
    try:
        status = client.queue().get(slurm_id)
    except client.SlurmError:
        status = None
    state = status.state if status else client.accounted_end(slurm_id) or LOST
    log = next(Path(".snakemake/slurm_logs").rglob(f"{slurm_id}.log"), None)
    return None if state == "COMPLETED" else Failure(slurm_id, state, log, REASONS.get(state, ""))
