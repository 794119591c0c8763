"""The summaries that end a whole run, and an evaluation."""

from pathlib import Path

from herring.advice.summary import summary
from herring.advice.tables import ADVICE
from herring.config.plan import Config
from herring.diagnostics.states import Verdict
from herring.diagnostics.tables import DIAGNOSTICS, WARNINGS
from herring.diagnostics.verdicts.tables import HARVEST_OPTIONS
from herring.evaluation.tables import EVALUATION, EVALUATION_REGIONS, RULE_TUNING
from herring.models.tables import FITS
from herring.report import closed_loop
from herring.steps.catalogue import path_of
from herring.steps.job import Job
from herring.stock.concerns import states_in

OUT_OF_DATE = (
    "Note: the test of harvest rules is out of date, so the report does not quote it. "
    "The target `evaluate` renews it."
)


def closing_summary(config: Config, *, quotes_evaluation: bool = False) -> str:
    """Return the last lines of a run: its warnings, its advice, and where its results are."""
    read = Job(config).read
    fits = read(FITS)
    lines = ["", f"{fits.converged.sum():,} of {len(fits):,} fits converged."]
    checks = read(DIAGNOSTICS)
    doubts = (checks.verdict == Verdict.LOOK).sum()
    lines.append(f"{doubts} of {len(checks)} diagnostics need a look; the report has them.")
    lines += [state.line for _, state in states_in(read(WARNINGS))]
    if not quotes_evaluation and Path(path_of(config, EVALUATION)).exists():
        lines.append(OUT_OF_DATE)
    lines += ["", summary(read(ADVICE), read(HARVEST_OPTIONS)), ""]
    places = {"Report": "report/index.html", "Brief": f"report/advice-{config.languages[0]}.html"}
    places |= {"Workbook": "report/tables.xlsx", "Tables": "tables"}
    lines += [f"{name + ':':<10}{Path(config.folder, place)}" for name, place in places.items()]
    return "\n".join(lines)


def evaluation_summary(config: Config, *, reported: bool) -> str:
    """Return the last lines of a closed-loop test. `reported` says whether the main report quotes it."""
    read = Job(config).read
    tables = read(EVALUATION), read(EVALUATION_REGIONS), read(RULE_TUNING)
    lines = ["", closed_loop.summary(*tables, config.evaluation)]
    if not config.balanced:
        lines.append(
            "No scenario is balanced, so the true stocks come from a balanced fit with `model`'s settings."
        )
    if not reported:
        lines.append("The next run of the whole assessment puts the conclusion in the main report.")
    return "\n".join(
        [*lines, "", f"Page:  {config.evaluation_page}", f"Table: {path_of(config, EVALUATION)}"]
    )
