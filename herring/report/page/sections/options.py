"""The section of harvest options: what each named rule would allow, and what that would risk."""

from enum import Enum

import pandas as pd

from herring.config.rules import CUTOFF, LAST_CUTOFF_YEAR, STANDARD_RULES, StockRule
from herring.config.today import listed_by_dfo
from herring.evaluation.tables import EVALUATION
from herring.report import text
from herring.report.closed_loop import RuleVerdict
from herring.report.page.blocks import Blocks, Cell, Header, PageTable, Paragraph, estimate
from herring.report.page.sections.rules import judged
from herring.report.results import RunResults

CUTOFF_REPLACED = f"DFO has replaced the Cutoff rule, stock by stock, since {LAST_CUTOFF_YEAR + 1}."
VERDICTS = {
    RuleVerdict.MEETS: Cell("meets", "short"),
    RuleVerdict.CLOSE: Cell("too close", "close"),
    RuleVerdict.FAILS: Cell("fails", "beyond"),
}


class RuleOrigin(Enum):
    """Whose rule an option is: in a word or two for a table, and in full for a sentence."""

    DFO_TODAY = "DFO, today", "one that DFO lists for that stock today"
    DFO_2005 = "DFO, 2005", "that of DFO's framework of 2005"
    OWN = "not listed", "not one that DFO lists for that stock"

    def __init__(self, label: str, meaning: str) -> None:
        self.label, self.meaning = label, meaning


def source_of(region: str, rule: StockRule) -> RuleOrigin:
    """Tell whose rule this is for a stock, by its shape and numbers and not by its name."""
    if listed_by_dfo(region, rule):
        return RuleOrigin.DFO_TODAY
    return (
        RuleOrigin.DFO_2005
        if rule == STANDARD_RULES[CUTOFF].for_stock(rule.name, rule.cutoff_t)
        else RuleOrigin.OWN
    )


def options(results: RunResults) -> pd.DataFrame:
    """Return the `harvest_options` table, with each rule's source and any current closed-loop result."""
    rows = results["harvest_options"].merge(
        results["advice_scenarios"].query("sets_advice")[["region", "plausible"]]
    )
    pairs = zip(rows.region, rows.rule, strict=True)
    rows = rows.assign(
        source=[source_of(code, results.config.rules_of(code)[name]).label for code, name in pairs]
    )
    if EVALUATION.name not in results.tables or results[EVALUATION.name].empty:
        return rows
    worst = judged(results).groupby(["region", "rule"], as_index=False)[["verdict", "p_above_limit"]].min()
    return rows.merge(worst, how="left")


def verdict_cell(verdict: RuleVerdict) -> Cell:
    """Make the cell for a closed-loop verdict, which is NaN for a rule that was not tested."""
    return VERDICTS.get(verdict, Cell("not tested", "short"))


def blocks(results: RunResults) -> Blocks:
    """Yield the table of options, after a paragraph on what they rest on."""
    rows = options(results)
    yield from (Paragraph(guide(results, rows)), _table(rows))


def guide(results: RunResults, rows: pd.DataFrame) -> str:
    """Say what the options rest on, and who chooses among them."""
    if rows.empty:
        return "No rule gives a harvest for any fitted stock."
    found = (
        f"Each rule is applied to the forecast of the {results.fit_name}. This assessment's settings choose "
        "the one that sets the advice, and managers may choose another."
    )
    if (rows.kind == "cutoff").any() and results.cutoff_replaced:
        found += f" {CUTOFF_REPLACED}"
    if rows.share.notna().any() and not results.balanced:
        found += (
            " A rule in shares of unfished biomass here mixes two models: the forecast is the ASM's, and the "
            "unfished biomass is the balanced model's."
        )
    if not results.config.balanced:
        found += " Rules in shares of unfished biomass need the balanced model, and are left out."
    return found


def _table(rows: pd.DataFrame) -> PageTable:
    def marked(texts: pd.Series) -> list[Cell]:
        return [Cell(each, "chosen" if bold else "") for each, bold in zip(texts, rows.chosen, strict=True)]

    columns: dict[Header, list] = {
        "Stock": list(rows.region.mask(rows.region.duplicated(), "")),
        "Rule": marked(rows.description),
        "Whose": [Cell(each, "short") for each in rows.source],
        "Harvest (t)": [
            estimate(cell.text, plausible, cell.mark)
            for cell, plausible in zip(marked(rows.harvest_t.map(text.tonnes)), rows.plausible, strict=True)
        ],
    }
    note = (
        "The rule in bold sets the advice. “Whose” says if DFO lists the rule for that stock today, or used "
        "it under its framework of 2005."
    )
    if (rows.kind == "hockey_stick").any():
        note += (
            " On a ramp, the harvest rate rises from nothing at the first share to its full rate at the "
            "second."
        )
    if rows.p_below_limit.notna().any():
        columns["Chance below the limit"] = marked(rows.p_below_limit.map(text.chance))
        note += " The chance is the balanced model's, for next season after that harvest."
    if "verdict" in rows:
        group = "Closed-loop test"
        columns[group, "Years above the limit"] = list(rows.p_above_limit.map(text.percent))
        columns[group, "Objective"] = list(map(verdict_cell, rows.verdict))
        note += " The closed-loop result is that of the worst simulated future; see the next section."
    return PageTable("Next season's harvest under each rule", columns, note)
