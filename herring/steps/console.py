"""The summary that ends a whole run."""

from pathlib import Path

from herring.advice.summary import summary
from herring.advice.tables import ADVICE
from herring.config.plan import Config
from herring.diagnostics.tables import DIAGNOSTICS, WARNINGS, Verdict
from herring.models.tables import FITS
from herring.steps.job import Job
from herring.stock.concerns import states_in


def closing_summary(config: Config) -> str:
    read = Job(config).read
    fits = read(FITS)
    lines = ["", f"{fits.converged.sum():,} of {len(fits):,} fits converged."]
    checks = read(DIAGNOSTICS)
    doubts = (checks.verdict == Verdict.LOOK).sum()
    lines.append(f"{doubts} of {len(checks)} diagnostics need a look; the report has them.")
    lines += [state.line for _, state in states_in(read(WARNINGS))]
    lines += ["", summary(read(ADVICE)), ""]
    places = {"Report": "report/index.html", "Workbook": "report/tables.xlsx", "Tables": "tables"}
    lines += [f"{name + ':':<10}{Path(config.folder, place)}" for name, place in places.items()]
    return "\n".join(lines)
