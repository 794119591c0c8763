"""Says what each job asks of a cluster. A rule takes `resources: **request(work.NAME)`."""

from functools import cache

from herring.engine.slurm import work
from herring.engine.slurm.requests import resources_for


@cache
def years_of(region, modified):
    return work.years_in(plan.region_path(region))


def request(work_of, grouped=False):
    """Return the resources of a rule with a `region` wildcard, whose work is `work_of(config, years)`."""

    def by_wildcards(wildcards):
        if workflow.local_exec:  # Nothing is submitted, so no file need be read.
            return work_of(plan, work.MEASURED_YEARS)
        region = region_of(wildcards)
        path = Path(plan.region_path(region))
        return work_of(plan, years_of(region, path.exists() and path.stat().st_mtime_ns))

    def ours():
        return workflow.non_local_exec and workflow.executor_plugin.name == "herring"

    return resources_for(by_wildcards, grouped=grouped, ours=ours)
