"""The page of the closed-loop test of harvest rules, which needs only that test's tables."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from herring.biology.states import LIMIT_SHARE
from herring.config.evaluation import HarvestRule
from herring.config.plan import called
from herring.evaluation.states import M_MEMORY, PULSE_CHANCE, PULSE_FACTOR, RECENT_M_YEARS, RETURN_YEARS
from herring.report import text
from herring.report.figures import evaluation as figures
from herring.report.figures.canvas import house_style
from herring.report.page.assembly import Outline, render
from herring.report.page.blocks import (
    Blocks,
    Cell,
    Header,
    Heading,
    PageTable,
    Paragraph,
    Point,
    Points,
    Section,
)
from herring.report.page.sections import rules
from herring.report.page.sections.rules import Verdict
from herring.report.results import RunResults

OPERATING_MODELS = {
    "recent": f"M wanders about its mean of the last {RECENT_M_YEARS} years.",
    "returning": f"M wanders about a mean that goes from that of the last {RECENT_M_YEARS} years to the "
    f"long-term one in {RETURN_YEARS} years.",
    "depensatory": f"M wanders about a mean that returns to the long-term one in {RETURN_YEARS} years. After "
    f"a year below the limit, there is a {text.rate(PULSE_CHANCE)} chance that M is {PULSE_FACTOR:g} times "
    "as high for a year. Those two figures are assumed, not estimated.",
}
VERDICTS = {
    Verdict.MEETS: ("meets", ""),
    Verdict.CLOSE: ("too close", "close"),
    Verdict.FAILS: ("fails", "beyond"),
}
Show = Callable[[Any], Cell]


def html(results: RunResults) -> str:
    settings, rows = results.config.evaluation, rules.judged(results)
    outline: Outline = [("conclusion", "Conclusion", _conclusion(results, rows))]
    if len(rows):
        outline += [
            ("objective", "Which rules meet the objective", _objective(results, rows)),
            ("catch", "Catch against risk", _catch(results, rows)),
            ("futures", "The simulated futures", figures.futures(results)),
            ("error", "What assessment error costs", _error(results, rows[rows.fishing])),
            ("failed", "Failed fits", _failed(rows[rows.fishing])),
            ("assumptions", "What was assumed", _assumptions(results)),
        ]
    with house_style():
        sections = [Section.of(*each) for each in outline]
    facts = [
        results.config.title,
        "simulated stocks, not forecasts",
        f"{settings.replicates:,} replicates of {settings.years} years",
        f"seed {settings.seed}",
    ]
    return render("A closed-loop test of harvest rules", facts, [each for each in sections if each.blocks])


def _conclusion(results: RunResults, rows: pd.DataFrame) -> Blocks:
    yield Paragraph(" ".join(rules.question(results)))
    yield Points([Point("", each) for each in (*rules.answers(results), *rules.unfished(results))])
    yield Paragraph(" ".join(_largest_catch(rows[rows.fishing])))
    yield Points([Point("", each) for each in rules.doubts(results)], warning=True)


def _largest_catch(rows: pd.DataFrame) -> Iterator[str]:
    worst = rows.groupby(["region", "rule"], sort=False).verdict.transform("min")
    passing = rows[worst == Verdict.MEETS]
    best = []
    for region, own in passing.groupby("region", sort=False):
        name = own.groupby("rule", sort=False).mean_catch_t.mean().idxmax()
        best.append(f"“{name}” in {region} ({text.extent(own.mean_catch_t[own.rule == name])} t a year)")
    if best:
        yield f"Of the fishing rules that meet the objective, the largest catch is from {text.listed(best)}."
    if lacking := [region for region in rows.region.unique() if region not in set(passing.region)]:
        yield f"No fishing rule that was tested clearly meets the objective in {text.listed(lacking)}."


def _by_model(caption: str, rows: pd.DataFrame, measures: dict[str, Show], note: str) -> PageTable:
    """A row for each region and rule and, for each measure, a column for each operating model."""
    lines: list[dict[Header, str | Cell]] = []
    for region, cases in rows.groupby("region", sort=False):
        for place, (name, own) in enumerate(cases.groupby("rule", sort=False)):
            line: dict[Header, str | Cell] = {"Region": "" if place else str(region), "Rule": str(name)}
            for title, show in measures.items():
                line |= {(title, str(row.operating_model)): show(row) for row in own.itertuples()}
            lines.append(line)
    return PageTable.of_rows(caption, lines, note)


def _with_error(column: str, show: Callable[[Any], str]) -> Show:
    def cell(row: Any) -> Cell:
        error = getattr(row, f"{column}_se")
        spread = "" if pd.isna(error) or not error else f"\n± {show(error).removeprefix('+')}"
        return Cell(show(getattr(row, column)) + spread)

    return cell


def _objective(results: RunResults, rows: pd.DataFrame) -> Blocks:
    def share(row: Any) -> Cell:
        word, mark = VERDICTS[row.verdict]
        return Cell(f"{text.fixed(row.p_above_limit)} ± {text.fixed(row.p_above_limit_se)}\n{word}", mark)

    yield _by_model(
        "The conservation objective, by operating model",
        rows,
        {"Share of years at or above the limit": share},
        f"The objective is at least {results.config.evaluation.lowest_p_above_limit:g}. On this page ± is "
        "one Monte Carlo standard error, from the spread among replicates. A share within two errors of the "
        "objective is too close to call. More replicates narrow that error, but not the doubt about which "
        "operating model is right.",
    )


def _catch(results: RunResults, rows: pd.DataFrame) -> Blocks:
    def variability(row: Any) -> Cell:
        missed = pd.notna(row.meets_variability) and not row.meets_variability
        return _with_error("catch_variability", text.fixed)(row)._replace(mark="beyond" * missed)

    yield figures.catch_against_risk(results)
    yield _by_model(
        "Catch and closures, by operating model",
        rows[rows.fishing],
        {
            "Mean catch (t a year)": _with_error("mean_catch_t", text.tonnes),
            "Catch variability": variability,
            "Share of years closed": _with_error("share_closed", text.fixed),
        },
        "Variability is the sum of the changes in catch from year to year, over the sum of the catches. It "
        f"is shaded where it is not under the objective of "
        f"{results.config.evaluation.highest_catch_variability:g}, and there is none without a catch.",
    )


def _signed_share(value: Any) -> str:
    return text.fixed(value, 3, signed=True)


def _signed_tonnes(value: Any) -> str:
    return "+" * bool(value > 0) + text.tonnes(value)


def _costs(rows: pd.DataFrame, objective: float) -> str:
    """One rule's differences that are beyond two standard errors, under any operating model."""
    safety, catch_t = rows.error_cost_p_above_limit, rows.error_cost_mean_catch_t
    safety = safety.where(safety.abs() > 2 * rows.error_cost_p_above_limit_se)
    catch_t = catch_t.where(catch_t.abs() > 2 * rows.error_cost_mean_catch_t_se)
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
    would_meet = rows.perfect_p_above_limit - 2 * rows.perfect_p_above_limit_se >= objective
    if len(spoiled := rows[would_meet & (rows.verdict == Verdict.FAILS)]):
        where = text.listed(f"{row.region} ({row.operating_model} M)" for row in spoiled.itertuples())
        said.append(f"The rule fails in {where}, but would meet the objective with the true biomass.")
    return " ".join(said) or "No difference is beyond two standard errors."


def _error(results: RunResults, rows: pd.DataFrame) -> Blocks:
    if not results.config.evaluation.perfect_knowledge:
        yield Paragraph("It was not measured. Set evaluation.perfect_knowledge to true to measure it.")
        return
    if rows.empty:
        return
    yield Paragraph(
        "Each rule was run again under the same random draws, with the true biomass in place of the "
        "forecast. The difference is due to the whole forecast, the recruitment that it assumes included. "
        "The list names only differences beyond two standard errors, at their largest in each region."
    )
    objective, by_rule = results.config.evaluation.lowest_p_above_limit, rows.groupby("rule", sort=False)
    yield Points([Point(f"{name}.", _costs(own, objective)) for name, own in by_rule])
    yield _by_model(
        "The result with the true biomass, less that with the assessment",
        rows,
        {
            "Share of years at or above the limit": _with_error("error_cost_p_above_limit", _signed_share),
            "Mean catch (t a year)": _with_error("error_cost_mean_catch_t", _signed_tonnes),
        },
        "Above zero, assessment error costs safety or catch. Below zero for catch, the assessment led to "
        "more fishing than the rule intends. A difference within two standard errors of zero may be chance.",
    )


def _failed(rows: pd.DataFrame) -> Blocks:
    def count(row: Any) -> Cell:
        many = row.failed_fits > rules.HIGHEST_FAILED_SHARE * row.fits
        return Cell(f"{row.failed_fits:,}", "beyond" * bool(many))

    if rows.empty:
        return
    yield Paragraph(
        f"The assessment failed to converge for {rows.failed_fits.sum():,} of the {rows.fits.sum():,} quotas "
        "that needed one. When it fails, the last converged fit's forecast stands, and so does its quota. "
        "Those years count in every measure."
    )
    yield _by_model(
        "Failed fits, for the rules that had any",
        rows[rows.groupby(["region", "rule"]).failed_fits.transform("sum") > 0],
        {f"Of {rows.fits.max():,} in each case": count},
        f"More than {text.rate(rules.HIGHEST_FAILED_SHARE)} is shaded.",
    )


def _assumptions(results: RunResults) -> Blocks:
    settings, sources = results.config.evaluation, results["evaluation_regions"].iloc[0]
    source = (
        "a balanced fit made for the purpose"
        if pd.isna(sources.balanced_scenario)
        else f"the {called(sources.balanced_scenario)} fit"
    )
    yield Paragraph(
        f"Each replicate's true stock is one draw from {source} to the region's data. It goes on with "
        "Beverton-Holt recruitment, recent weights at age, and that fit's errors in recruitment, "
        f"availability, the survey and the age samples. Its limit is {text.rate(LIMIT_SHARE)} of its own "
        f"unfished biomass. Each year the {called(sources.advising_scenario)} model is fitted again to the "
        "real and simulated data, and forecasts with the 2005 recruitment rules and no trawl survey. The "
        f"whole quota is caught, up to an F of {settings.largest_f:g}. Every rule faces the same random "
        "draws. The results compare rules under these assumptions, and do not predict the real stocks."
    )
    yield Heading("The operating models")
    yield Paragraph(f"As M wanders, {text.rate(M_MEMORY)} of its log distance from the mean lasts a year.")
    yield Points([Point(f"{name}.", OPERATING_MODELS[name]) for name in settings.operating_models])
    yield Heading("The rules")
    yield Paragraph("The Cutoffs, and the unfished biomass that a rule uses, stay at their present values.")
    names = results["evaluation"].rule.unique()
    yield Points([Point(f"{name}.", _described(results, settings.rules[name])) for name in names])


def _described(results: RunResults, rule: HarvestRule) -> str:
    rate = text.rate(results.config.advice.harvest_rate if rule.rate is None else rule.rate)
    lower, upper = (text.rate(share or 0) for share in (rule.share, rule.upper_share))
    quota = {
        "no_fishing": "Nothing is caught.",
        "cutoff": f"The quota is {rate} of the forecast, but no more than the forecast less the Cutoff.",
        "escapement": f"The quota is {rate} of the forecast, but no more than the forecast less {lower} of "
        "the unfished biomass.",
        "hockey_stick": f"The harvest rate rises from nothing at a forecast of {lower} of the unfished "
        f"biomass to {rate} at {upper}.",
    }[rule.kind]
    cap = "" if rule.cap_t is None else f" The quota is at most {rule.cap_t:,.10g} t."
    return quota + cap + " This is the rule in force." * rules.in_force(results, rule)
