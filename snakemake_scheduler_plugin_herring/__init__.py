"""`scheduler: herring`, which released profiles name, stands for Snakemake's greedy scheduler."""

from typing import Any

from snakemake_interface_scheduler_plugins.base import SchedulerBase


class Scheduler(SchedulerBase):
    def select_jobs(self, *arguments: Any, **named: Any) -> None:
        """Snakemake falls back on its greedy scheduler when a plugin answers None."""
