"""Prepares a run on Slurm. Before the first job, it asks whether Slurm would take each kind."""

import sys
import traceback
from typing import Any

from herring.engine.slurm import client, site
from herring.engine.slurm.requests import Resources, options_for, runtime_cut
from herring.errors import InputError, Problem

OLD_PROFILE = (
    "Warning: with `executor: slurm` the run can hang when a job is preempted, when Slurm forgets a "
    "finished job (MinJobAge), or when a retry outgrows the partition. A job that fails loses its finished "
    "fits, and sbatch's reasons may be lost. "
    "Set `executor: herring` in slurm/config.yaml. For fewer and cheaper jobs too, delete that file, "
    "run `herring init .` and put back your account and partition."
)
CUT_SHORT = (
    "Warning: the `runtime` of {rules} comes to {cut}. The job gets only that much, and fails if it needs "
    "more. In slurm/config.yaml, choose another partition, QOS or account, or lower the `runtime`."
)
HONOURED_FLAGS = ("slurm_qos", "slurm_reservation")


def members_of(job: Any) -> list[Any]:
    """Return the jobs of a group, or a lone job by itself."""
    return list(job.jobs) if job.is_group() else [job]


def resources_of(job: Any, flags: Resources) -> list[Resources]:
    """Return each member's resources, less any that Snakemake has yet to determine. Flags override them."""
    return [
        {name: value for name, value in member.resources.items() if value != "<TBD>"} | dict(flags)
        for member in members_of(job)
    ]


def slurm_flags() -> dict[str, Any]:
    """Return the `--slurm-*` flags that the user gave, on the command line or in a profile.

    They belong to the Slurm plugin, and Snakemake hands them to no other executor. So we read them from the
    call of its command line that is under way.
    """
    for frame, _ in traceback.walk_stack(None):
        if frame.f_code.co_name == "args_to_api":
            given, parser = vars(frame.f_locals["args"]), frame.f_locals["parser"]
            ours = (name for name in given if name.startswith("slurm_") and given[name])
            return {name: given[name] for name in ours if given[name] != parser.get_default(name)}
    return {}


def honoured_flags() -> dict[str, Any]:
    """Return the flags that herring's executor passes on to sbatch, as the resources that they stand for."""
    flags = slurm_flags()
    return {name.removeprefix("slurm_"): flags[name] for name in HONOURED_FLAGS if name in flags}


def check_slurm(workflow: Any) -> None:
    """Raise InputError if Slurm would refuse a job of this run. A run that is not on Slurm is left alone."""
    executor = workflow.executor_plugin.name
    if executor not in ("herring", "slurm"):
        return
    if executor == "slurm":
        print(OLD_PROFILE, file=sys.stderr)
    elif unused := [f"--{name.replace('_', '-')}" for name in slurm_flags() if name not in HONOURED_FLAGS]:
        cure = "Give sbatch's options in the resource `slurm_extra`."
        print(f"Warning: `executor: herring` does not use {', '.join(unused)}. {cure}", file=sys.stderr)
    dag, flags = workflow.dag, honoured_flags()
    refused: dict[str, set[str]] = {}
    tried = set()
    for job in {dag.get_job_group(job) or job for job in dag.needrun_jobs() if not job.is_local}:
        options: tuple[str, ...] = ()
        try:
            members = resources_of(job, flags)
            options = tuple(options_for(members, ours=executor == "herring"))
            if (kind := (frozenset(job.rules), options)) not in tried:
                tried.add(kind)
                if cut := runtime_cut(members):
                    print(CUT_SHORT.format(rules=", ".join(sorted(job.rules)), cut=cut), file=sys.stderr)
                client.rehearse(options)
        except client.SlurmError as error:
            if not site.is_full(error, site.place_of(options)):
                refused.setdefault(str(error), set()).update(job.rules)
    if refused:
        raise InputError(
            Problem(f"Slurm would refuse the jobs of {', '.join(sorted(rules))}: {reason}")
            for reason, rules in sorted(refused.items())
        )
