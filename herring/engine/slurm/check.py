"""Before the first job: would Slurm take each kind of job that this run will submit?"""

import sys
from typing import Any

from herring.engine.slurm import client
from herring.engine.slurm.requests import Resources, options_for
from herring.errors import InputError, Problem

OLD_PROFILE = (
    "Warning: with `executor: slurm` the run can hang when a job is preempted, when Slurm forgets a "
    "finished job (MinJobAge), or when a retry outgrows the partition, and sbatch's reasons may be lost. "
    "Set `executor: herring` in slurm/config.yaml. For fewer and cheaper jobs too, delete that file, "
    "run `herring init .` and put back your account and partition."
)


def members_of(job: Any) -> list[Any]:
    return list(job.jobs) if job.is_group() else [job]


def resources_of(job: Any) -> list[Resources]:
    """Each member's, less any that Snakemake has yet to determine."""
    return [
        {name: value for name, value in member.resources.items() if value != "<TBD>"}
        for member in members_of(job)
    ]


def check_slurm(workflow: Any) -> None:
    """Raise InputError with Slurm's reasons. It does nothing in a run that is not on Slurm."""
    executor = workflow.executor_plugin.name
    if executor not in ("herring", "slurm"):
        return
    if executor == "slurm":
        print(OLD_PROFILE, file=sys.stderr)
    dag = workflow.dag
    jobs = {dag.get_job_group(job) or job for job in dag.needrun_jobs() if not job.is_local}
    refused: dict[str, set[str]] = {}
    tried = set()
    for job in jobs:
        try:
            options = tuple(options_for(resources_of(job), hold=executor == "herring"))
            if (kind := (frozenset(job.rules), options)) not in tried:
                tried.add(kind)
                client.rehearse(options)
        except client.SlurmError as error:
            refused.setdefault(str(error), set()).update(job.rules)
    if refused:
        raise InputError(
            Problem(f"Slurm would refuse the jobs of {', '.join(sorted(rules))}: {reason}")
            for reason, rules in sorted(refused.items())
        )
