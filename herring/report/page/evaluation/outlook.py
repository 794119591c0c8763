"""The evaluation page's sections on the highest safe rate, and on the surveys to expect."""

from herring.evaluation.tables import EVALUATION, EVALUATION_ENVELOPE, RULE_TUNING
from herring.report import text
from herring.report.closed_loop import best_rates
from herring.report.figures import outlook as figures
from herring.report.page.blocks import Blocks, Cell, Header, PageTable, Paragraph, Point, Points
from herring.report.page.evaluation.outcomes import with_error
from herring.report.results import RunResults

YEARS_LISTED = 5


def tuning(results: RunResults) -> Blocks:
    """Say which rate of the tuned rule is the highest safe one in each stock, and show every rate tried."""
    settings, rows = results.config.evaluation, results[RULE_TUNING.name]
    if settings.tune is None:
        return
    yield Paragraph(
        f"The rule “{settings.tune.rule}” was tried at several rates, with its other numbers unchanged. "
        "A rate is safe if its share of years at or above the limit, less two standard errors, is at least "
        f"{settings.lowest_p_above_limit:g} under every operating model."
    )
    found = best_rates(results[EVALUATION.name], rows, settings)
    yield Points([Point(f"{region}:", words) for region, words in found])
    if rows.empty:
        return
    yield figures.rates(results)
    lines: list[dict[Header, str | Cell]] = [
        {
            "Region": "" if place else str(region),
            "Rate": Cell(text.rate(float(row.rate)), "chosen" if row.best else ""),
            "Share of years at or above the limit": with_error("p_above_limit", text.fixed)(row),
            "Worst operating model": str(row.operating_model),
            "Added risk": with_error("added_risk", text.fixed)(row),
            "Mean catch (t a year)": with_error("mean_catch_t", text.tonnes)(row),
            "Failed fits": text.whole(row.failed_fits),
            "Safe": Cell("yes") if row.safe else Cell("no", "beyond"),
        }
        for region, own in rows.groupby("region", sort=False)
        for place, row in enumerate(own.itertuples())
    ]
    note = "The highest safe rate is in bold. The catch is the mean over all the operating models."
    yield PageTable.of_rows("Risk and catch at each rate", lines, note)


def surveys(results: RunResults) -> Blocks:
    """Show the range in which each future survey should lie under the rule that sets the advice."""
    rows = results[EVALUATION_ENVELOPE.name]
    if (chosen := rows[rows.chosen]).empty:
        return
    yield Paragraph(
        "If the simulation is right and the chosen rule is followed, 95% of future surveys will lie in these "
        "ranges. A survey outside its range is an exceptional circumstance, and the rule should then be "
        "tested again. Keep these results: the command “herring compare” checks each new survey against them."
    )
    yield figures.envelopes(chosen)
    lines = []
    for region, own in chosen.groupby("region", sort=False):
        line: dict[Header, str | Cell] = {"Region": str(region)}
        for row in own[:YEARS_LISTED].itertuples():
            line[text.year(row.year)] = text.span(row.index_lower_t, row.index_upper_t)
        lines.append(line)
    yield PageTable.of_rows("The 95% range of the next spawn indices (t)", lines)
