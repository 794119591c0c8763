"""The evaluation page's sections on how each rule performed."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from herring.evaluation.states import DOUBT_ERRORS
from herring.report import text
from herring.report.closed_loop import RuleVerdict
from herring.report.figures import evaluation as figures
from herring.report.page.blocks import Blocks, Cell, Header, PageTable, Paragraph, Point, Points
from herring.report.page.sections import rules
from herring.report.results import RunResults

VERDICTS = {
    RuleVerdict.MEETS: ("meets", ""),
    RuleVerdict.CLOSE: ("too close", "close"),
    RuleVerdict.FAILS: ("fails", "beyond"),
}
Show = Callable[[Any], Cell]


def _by_model(caption: str, rows: pd.DataFrame, measures: dict[str, Show], note: str) -> PageTable:
    """Return a table with a row for each region and rule, and each measure under each operating model."""
    lines: list[dict[Header, str | Cell]] = []
    for region, cases in rows.groupby("region", sort=False):
        for place, (name, own) in enumerate(cases.groupby("rule", sort=False)):
            rule = Cell(str(name), "chosen" if own.chosen.any() else "")
            line: dict[Header, str | Cell] = {"Region": "" if place else str(region), "Rule": rule}
            for title, show in measures.items():
                line |= {(title, str(row.operating_model)): show(row) for row in own.itertuples()}
            lines.append(line)
    return PageTable.of_rows(caption, lines, note)


def with_error(column: str, show: Callable[[Any], str]) -> Show:
    """Return a function that makes a row's cell for one column, with its standard error beneath."""

    def cell(row: Any) -> Cell:
        se = getattr(row, f"{column}_se")
        spread = "" if pd.isna(se) or not se else f"\n± {show(se).removeprefix('+')}"
        return Cell(show(getattr(row, column)) + spread)

    return cell


def objectives(results: RunResults, rows: pd.DataFrame) -> Blocks:
    """Show how often each rule keeps the stock above its limit and its upper reference."""
    settings = results.config.evaluation

    def upper(row: Any) -> Cell:
        cell = with_error("p_above_upper_reference", text.fixed)(row)
        return cell._replace(mark="" if row.meets_upper_reference else "beyond")

    def share(row: Any) -> Cell:
        word, mark = VERDICTS[row.verdict]
        return Cell(f"{text.fixed(row.p_above_limit)} ± {text.fixed(row.p_above_limit_se)}\n{word}", mark)

    tested = rows.drop_duplicates("rule")
    yield Paragraph("These rules were tested, each in the stocks for which it is an option.")
    yield Points(
        [
            Point(f"{name}:", f"{results.config.rules_of(region)[name].description}.")
            for region, name in zip(tested.region, tested.rule, strict=True)
        ]
    )
    yield _by_model(
        "The conservation objective, by operating model",
        rows,
        {"Share of years at or above the limit": share},
        f"The objective is at least {settings.lowest_p_above_limit:g}. The rule that sets the advice is in "
        "bold. On this page ± is one Monte Carlo standard error, from the spread among replicates. A share "
        "within two errors of the objective is too close to call. More replicates narrow that error, but not "
        "the doubt about which operating model is right.",
    )
    yield _by_model(
        "The risk that fishing adds, by operating model",
        rows[rows.fishing],
        {
            "Share of years below the limit with no fishing": lambda row: Cell(
                text.fixed(1 - row.no_fishing_p_above_limit)
            ),
            "Share that the rule adds": with_error("added_risk", text.fixed),
        },
        "Each future was also run with no fishing. Where even that fails the objective, the added risk is "
        "the fairer measure of a rule.",
    )
    yield _by_model(
        "The objective for the upper stock reference, by operating model",
        rows.dropna(subset="p_above_upper_reference"),
        {"Share of years at or above the upper reference": upper},
        f"A share under the objective of {settings.lowest_p_above_upper_reference:g} is shaded. This "
        "objective does not rule a rule out. Each replicate's upper reference comes from its own past.",
    )
    if len(lacking := rows.region[rows.p_above_upper_reference.isna()].unique()):
        yield Paragraph(
            f"The objective for the upper stock reference was not measured in {text.listed(lacking)}, for "
            "which the settings and data give no such reference."
        )


def catch(results: RunResults, rows: pd.DataFrame) -> Blocks:
    """Show each rule's catch, how much it varies, and how often the fishery is closed."""

    def variability(row: Any) -> Cell:
        missed = pd.notna(row.meets_variability) and not row.meets_variability
        return with_error("catch_variability", text.fixed)(row)._replace(mark="beyond" if missed else "")

    yield figures.catch_against_risk(results)
    yield _by_model(
        "Catch and closures, by operating model",
        rows[rows.fishing],
        {
            "Mean catch (t a year)": with_error("mean_catch_t", text.tonnes),
            "Catch variability": variability,
            "Share of years closed": with_error("share_closed", text.fixed),
        },
        "Variability is the sum of the changes in catch from year to year, over the sum of the catches. It "
        f"is shaded where it is not under the objective of "
        f"{results.config.evaluation.highest_catch_variability:g}, and there is none without a catch.",
    )


def _signed_share(value: Any) -> str:
    return text.fixed(value, 3, signed=True)


def _signed_tonnes(value: Any) -> str:
    return ("+" if value > 0 else "") + text.tonnes(value)


def _costs(rows: pd.DataFrame, objective: float) -> str:
    """Say what assessment error does to one rule, where it is beyond two standard errors in any model."""
    safety, catch_t = rows.error_cost_p_above_limit, rows.error_cost_mean_catch_t
    safety = safety.where(safety.abs() > DOUBT_ERRORS * rows.error_cost_p_above_limit_se)
    catch_t = catch_t.where(catch_t.abs() > DOUBT_ERRORS * rows.error_cost_mean_catch_t_se)
    effects: dict[str, tuple[pd.Series, Callable[[Any], str]]] = {
        "lowers the share of years above the limit": (safety, text.fixed),
        "raises the share of years above the limit": (-safety, text.fixed),
        "lowers the mean catch": (catch_t, lambda value: f"{text.tonnes(value)} t"),
        "raises the mean catch": (-catch_t, lambda value: f"{text.tonnes(value)} t"),
    }
    said: list[str] = []
    for effect, (sizes, show) in effects.items():
        if len(largest := sizes[sizes > 0].groupby(rows.region, sort=False).max()):
            where = text.listed(f"{show(size)} in {region}" for region, size in largest.items())
            said.append(f"{'It' if said else 'Assessment error'} {effect} by up to {where}.")
    would_meet = rows.perfect_p_above_limit - DOUBT_ERRORS * rows.perfect_p_above_limit_se >= objective
    if len(spoiled := rows[would_meet & (rows.verdict == RuleVerdict.FAILS)]):
        where = text.listed(f"{row.region} ({row.operating_model} M)" for row in spoiled.itertuples())
        said.append(f"The rule fails in {where}, but would meet the objective with the true values.")
    return " ".join(said) or "No difference is beyond two standard errors."


def error(results: RunResults, rows: pd.DataFrame) -> Blocks:
    """Compare each rule's results with those it would have had with perfect knowledge of the stock."""
    if not results.config.evaluation.perfect_knowledge:
        yield Paragraph("It was not measured. Set evaluation.perfect_knowledge to true to measure it.")
        return
    if rows.empty:
        return
    yield Paragraph(
        "Each rule was run again under the same random draws, with the true biomass and the true "
        "unfished biomass in place of the estimates. The difference is due to the whole assessment, the "
        "recruitment that its forecast assumes included. "
        "The list names only differences beyond two standard errors, at their largest in each region."
    )
    objective, by_rule = results.config.evaluation.lowest_p_above_limit, rows.groupby("rule", sort=False)
    yield Points([Point(f"{name}.", _costs(own, objective)) for name, own in by_rule])
    yield _by_model(
        "The result with the true values, less that with the assessment",
        rows,
        {
            "Share of years at or above the limit": with_error("error_cost_p_above_limit", _signed_share),
            "Mean catch (t a year)": with_error("error_cost_mean_catch_t", _signed_tonnes),
        },
        "Above zero, assessment error costs safety or catch. Below zero for catch, the assessment led to "
        "more fishing than the rule intends. A difference within two standard errors of zero may be chance.",
    )


def failed(rows: pd.DataFrame) -> Blocks:
    """Count the simulated assessments that failed."""

    def count(row: Any) -> Cell:
        many = row.failed_fits > rules.HIGHEST_FAILED_SHARE * row.fits
        return Cell(f"{row.failed_fits:,}", "beyond" if many else "")

    if rows.empty:
        return
    yield Paragraph(
        f"The simulated assessment failed for {rows.failed_fits.sum():,} of the {rows.fits.sum():,} quotas "
        "that needed one. It fails if its fit does not converge or gives no unfished biomass, and last "
        "year's quota then stands. Those years count in every measure."
    )
    yield _by_model(
        "Failed fits, for the rules that had any",
        rows[rows.groupby(["region", "rule"]).failed_fits.transform("sum") > 0],
        {f"Of {rows.fits.max():,} in each case": count},
        f"More than {text.rate(rules.HIGHEST_FAILED_SHARE)} is shaded.",
    )
