"""The summary that ends a whole run."""

from pathlib import Path

from herring.advice.summary import summary
from herring.advice.tables import ADVICE
from herring.config.plan import Config
from herring.diagnostics.tables import DIAGNOSTICS, Verdict
from herring.models.tables import FITS
from herring.states import Severity
from herring.steps.job import Job
from herring.stock.tables import NOTES

UNCONVERGED_NAMED = 20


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
