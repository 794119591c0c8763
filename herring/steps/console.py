"""What a run shows on the console: progress in place of a notice for each job, and a closing summary."""

import logging
import sys
from pathlib import Path

from tqdm import tqdm

from herring.advice.summary import summary
from herring.advice.tables import ADVICE
from herring.config.plan import Config
from herring.diagnostics.tables import DIAGNOSTICS, Verdict
from herring.models.tables import FITS
from herring.states import Severity
from herring.steps.job import Job
from herring.stock.tables import NOTES

ROUTINE_EVENTS = ("job_info", "group_info", "job_started", "job_finished", "progress")
ROUTINE_STARTS = ("Select jobs to execute", "Execute ", "Updating job", "Updating checkpoint")
UNCONVERGED_NAMED = 20


class Progress(logging.Filter):
    """Hides routine notices. A terminal gets a bar, and a file gets a line for each tenth of the jobs."""

    def __init__(self) -> None:
        super().__init__()
        self.bar = tqdm(unit="job", disable=None, leave=False, smoothing=0.02)
        self.tenths = 0

    def filter(self, record: logging.LogRecord) -> bool:
        event = str(getattr(record, "event", ""))
        if event == "progress":
            self._show(vars(record)["done"], vars(record)["total"])
        routine = event in ROUTINE_EVENTS or str(record.msg).startswith(ROUTINE_STARTS)
        if not routine:
            self.bar.clear()
        return not routine

    def _show(self, done: int, total: int) -> None:
        if not self.bar.disable:
            self.bar.total = total
            self.bar.update(done - self.bar.n)
            if done == total:
                self.bar.close()
        elif 10 * done // total > self.tenths:
            self.tenths = 10 * done // total
            print(f"{done:,} of {total:,} jobs done", file=sys.stderr, flush=True)


def show_progress(logger: logging.Logger) -> None:
    """Snakemake's log file still gets every notice."""
    for handler in logger.handlers:
        if isinstance(handler, logging.StreamHandler) and not isinstance(handler, logging.FileHandler):
            handler.addFilter(Progress())


def closing_summary(config: Config) -> str:
    read = Job(config).read
    fits = read(FITS)
    failed = fits[~fits.converged]
    lines = ["", f"{len(fits) - len(failed):,} of {len(fits):,} fits converged."]
    lines += [
        f"  {fit.scenario} {fit.region} peel {fit.peel}, "
        f"weights {fit.spawn_weight:g}/{fit.catch_weight:g}: {fit.status}"
        for fit in failed.head(UNCONVERGED_NAMED).itertuples()
    ]
    if len(failed) > UNCONVERGED_NAMED:
        lines.append(f"  and {len(failed) - UNCONVERGED_NAMED:,} more, in {config.folder}/tables/fits.csv")
    notes = read(NOTES)
    lines += [f"Warning: {text}" for text in notes.text[notes.severity >= Severity.WARNING]]
    checks = read(DIAGNOSTICS)
    doubts = (checks.verdict == Verdict.LOOK).sum()
    lines.append(f"{doubts} of {len(checks)} diagnostics need a look; the report has them.")
    lines += ["", summary(read(ADVICE)), ""]
    places = {"Report": "report/index.html", "Workbook": "report/tables.xlsx", "Tables": "tables"}
    lines += [f"{name + ':':<10}{Path(config.folder, place)}" for name, place in places.items()]
    return "\n".join(lines)
