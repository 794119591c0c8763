"""`snakemake --scheduler herring`: the jobs that head the longest chains of work start first.

Snakemake finds a plugin by its package's name, and imports it at every start, for any workflow. So herring
itself is imported only once the plugin is chosen.
"""

from typing import Any

from snakemake_interface_scheduler_plugins.base import SchedulerBase


class Scheduler(SchedulerBase):
    def __post_init__(self) -> None:
        from herring.engine.internals import adjust_cluster_job
        from herring.engine.order import LongestFirst

        adjust_cluster_job(self.dag)
        self.order = LongestFirst(self.dag)

    def select_jobs(self, *arguments: Any, **named: Any) -> Any:
        return self.order.select_jobs(*arguments, **named)
