"""The appendix of diagnostics: which checks pass, past forecasts, and the fits that did not converge."""

import pandas as pd

from herring.diagnostics.states import Diagnostic, Verdict
from herring.diagnostics.tables import DEFINITION
from herring.models.tables import implausible
from herring.report import text
from herring.report.names import meanings
from herring.report.page.blocks import (
    Blocks,
    Cell,
    Header,
    Heading,
    PageTable,
    Paragraph,
    Point,
    Points,
    estimate,
)
from herring.report.page.sections.warnings import notes
from herring.report.results import RunResults
from herring.states import Severity

MEANINGS = {
    "fit": (
        "Fit.",
        "The optimiser should stop at a true minimum, with no estimate at the edge of what makes sense.",
    ),
    "residuals": (
        "Residuals.",
        "The runs test asks if residuals of one sign come in long runs. Scatter is their size over that "
        "which the weights and sample sizes assume; above 1, the model trusts those data more than its fit "
        "to them supports.",
    ),
    "jitter": (
        "Jitter.",
        "The fit is repeated from seeded, scattered starts, which should find no better optimum.",
    ),
    "self-test": (
        "Self-test.",
        "The model is fitted to synthetic data drawn from its own estimates. Bias is relative: 0.1 is 10% "
        "too high.",
    ),
    "retrospective": (
        "Retrospective.",
        f"{DEFINITION} MASE is the mean error of each peel's prediction of the next spawn index, over that "
        "of repeating the last survey.",
    ),
    "posterior": (
        "Posterior.",
        "R-hat and the effective sample size say if the chains agree and are long enough.",
    ),
}


def blocks(results: RunResults) -> Blocks:
    """Yield the table of checks, the past forecasts, the notes on the data and the lists of doubtful fits."""
    checks, fits = results["diagnostics"], results["fits"]
    verdicts = checks.verdict.value_counts()
    yield Paragraph(
        f"Of {text.count_of(len(checks), 'check')} on the {results.fit_name}s, {verdicts.get('pass', 0)} "
        f"pass and {verdicts.get('look', 0)} need a look"
        + (f"; {verdicts['not available']} could not be made" if "not available" in verdicts else "")
        + ". “Look” is a prompt to read the figures, and does not by itself reject the fit."
    )
    yield _flags(checks, results.fit_name)
    yield Points([Point(*meaning) for group, meaning in MEANINGS.items() if (checks.group == group).any()])
    yield _past_forecasts(results["forecast_peels"])
    yield Heading("Notes on the data")
    yield Points(notes(results))
    yield Heading("Convergence")
    cautioned = fits.converged & (fits.severity > Severity.FINE)
    yield Paragraph(
        f"{fits.converged.sum():,} of {text.count_of(len(fits), 'fit')} converged. Among those are "
        f"{cautioned.sum():,} with a caution and {implausible(fits).sum():,} with an implausibly low M. "
        "tables/fits.csv has the status of each."
    )
    yield _fits(results, "Fits that did not converge", fits[~fits.converged])
    yield _fits(
        results, "Converged fits with a caution or an implausible M", fits[cautioned | implausible(fits)]
    )


def _past_forecasts(peels: pd.DataFrame) -> PageTable:
    rows: dict[int, dict[Header, str | Cell]] = {}
    peels = peels.dropna(subset="forecast_error")
    for column, title, show in (
        ("forecast_error", "Error of the forecast", text.change),
        ("advised_rate", "Harvest rate that the rule would have given", text.percent),
    ):
        for row in peels.to_dict("records"):
            cells = rows.setdefault(row["year"], {"Season": text.year(row["year"])})
            cells[title, row["region"]] = estimate(show(row[column]), row["plausible"])
    return PageTable.of_rows(
        "Each peel's forecast, judged by the fit to all years",
        [rows[year] for year in sorted(rows)],
        "A peel is a fit without the last years of data. Each one uses the same harvest rule as the advice.",
    )


def _cell(code: str, value: float, verdict: str) -> Cell:
    if verdict == Verdict.NOT_AVAILABLE:
        return Cell(text.MISSING)
    if code == Diagnostic.R_HAT:
        return Cell(text.fixed(value, 3), verdict)
    if code == Diagnostic.RUNS:
        return Cell("<0.001" if value < 0.001 else text.fixed(value, 3), verdict)
    tiny = code in (Diagnostic.GRADIENT, Diagnostic.JITTER_GAIN)
    if tiny or pd.isna(value) or value >= 10 or value == round(value):
        return Cell(text.significant(value, 1), verdict)
    return Cell(text.fixed(value), verdict)


def _flags(checks: pd.DataFrame, fit_name: str) -> PageTable:
    order = {group: place for place, group in enumerate(checks.group.unique())}
    rows: dict[tuple[str, str], dict[Header, str | Cell]] = {}
    regions: dict[Header, str | Cell] = {("Region", region): text.MISSING for region in checks.region}
    for row in checks.sort_values("group", key=lambda groups: groups.map(order), kind="stable").itertuples():
        first = not any(group == row.group for group, _ in rows)
        start: dict[Header, str | Cell] = {
            "Group": row.group.capitalize() if first else "",
            "Check": row.check,
            "Pass if": Cell(row.threshold, "short"),
        }
        cells = rows.setdefault((row.group, row.check), start | regions)
        cells["Region", row.region] = _cell(row.code, row.value, row.verdict)
    return PageTable.of_rows(
        f"Diagnostics of each {fit_name}",
        list(rows.values()),
        "A dash is a check that was not made.",
    )


def _fits(results: RunResults, caption: str, fits: pd.DataFrame) -> PageTable:
    known = meanings(results.config)
    return PageTable(
        f"{caption} ({len(fits):,})",
        {
            "Region": fits.region,
            "Scenario": fits.scenario,
            "Peel": fits.peel.map(text.whole),
            "Spawn weight": fits.spawn_weight.map("{:g}".format),
            "Catch weight": fits.catch_weight.map("{:g}".format),
            "M": map(estimate, fits.natural_mortality.map(text.fixed), fits.plausible),
            "Status": fits.status,
        },
        " ".join(f"{name}: {known[name]}." for name in fits.scenario.unique() if name in known),
        folded=len(fits) > 20,
    )
