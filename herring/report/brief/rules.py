"""Word the harvest rules, and lay out each stock's options beside their tested performance."""

from collections.abc import Iterator

import pandas as pd

from herring.config.rules import StockRule
from herring.report.brief.document import Column, Grid
from herring.report.brief.language import BriefLanguage, message
from herring.report.brief.stock import FittedStock
from herring.report.closed_loop import RuleVerdict, verdicts_of
from herring.report.text import MISSING

DESCRIPTIONS = {
    # Each kind of rule has a wording without a cap, and then one with a cap.
    "no_fishing": (message("No fishing"),),
    "cutoff": (
        message("{rate:rate}, leaving at least the Cutoff of {cutoff_t:,.0f} t"),
        message("{rate:rate}, leaving at least the Cutoff of {cutoff_t:,.0f} t, capped at {cap_t:,.10g} t"),
    ),
    "escapement": (
        message("{rate:rate}, leaving at least {share:g} B₀"),
        message("{rate:rate}, leaving at least {share:g} B₀, capped at {cap_t:,.10g} t"),
    ),
    "hockey_stick": (
        message("Ramp to {rate:rate}, from {share:g} to {upper_share:g} B₀"),
        message("Ramp to {rate:rate}, from {share:g} to {upper_share:g} B₀, capped at {cap_t:,.10g} t"),
    ),
}


def described(rule: StockRule, language: BriefLanguage) -> str:
    """Return a rule as a table's cell gives it."""
    return language.say(DESCRIPTIONS[rule.kind][rule.cap_t is not None], **vars(rule))


def options_table(stock: FittedStock, language: BriefLanguage) -> Iterator[Grid]:
    """Yield the table of a stock's harvest options, unless no rule gives it a harvest."""
    say, options, results = language.say, stock.region["harvest_options"], stock.region.results
    if options.empty:
        return
    rules, chosen = results.config.rules_of(stock.code), options.chosen.to_numpy(bool)
    names = [described(rules[name], language) for name in options.rule]
    names = [
        say("{rule} (chosen)", rule=name) if own else name for name, own in zip(names, chosen, strict=True)
    ]
    # No fishing is always open to managers, whether or not DFO lists it.
    unlisted = [MISSING if kind == "no_fishing" else say("No") for kind in options.kind]
    listed = [
        say("Yes") if own else other for own, other in zip(options.listed_by_dfo, unlisted, strict=True)
    ]
    columns = [
        Column(say("Rule"), names, numeric=False, width=3.6),
        Column(say("Listed by DFO"), listed, numeric=False, width=0.8),
        Column(say("Harvest (t)"), [*map(language.amount, options.harvest_t)], width=0.85),
    ]
    notes = []
    if options.p_below_limit.notna().any():
        chances = language.each(options.p_below_limit, "risk")
        columns.append(Column(say("Chance of ending below the limit"), chances, width=1.3))
    tested = stock.region["evaluation"] if "evaluation" in results.tables else pd.DataFrame()
    if tested.empty:
        notes.append(say("This run has no current test of these rules in simulation."))
    else:
        columns += _performance([tested[tested.rule == name] for name in options.rule], language)
        settings = results.config.evaluation
        notes.append(
            say(
                "The last three columns come from simulating {years} years of fishing under each rule, and "
                "are for the least favourable future that was tried. The objective is to be at or above the "
                "limit in {share:rate} of years.",
                years=settings.years,
                share=settings.lowest_p_above_limit,
            )
        )
        notes.append(say("A result that is too close to the objective to be sure of is marked as in doubt."))
    caption = say("Harvest options for {region} in {year}.", region=stock.code, year=options.year.iloc[0])
    yield Grid(caption, columns, " ".join(notes), chosen.nonzero()[0].tolist())


def _performance(tests: list[pd.DataFrame], language: BriefLanguage) -> list[Column]:
    """Return the columns of the closed-loop test. Each of `tests` is a rule's rows of `evaluation`."""
    say = language.say
    words = {
        RuleVerdict.FAILS: say("Not met"),
        RuleVerdict.CLOSE: say("In doubt"),
        RuleVerdict.MEETS: say("Met"),
    }

    def verdict(rows: pd.DataFrame) -> str:
        return say("Not tested") if rows.empty else words[verdicts_of(rows).min()]

    worst = [rows.sort_values("p_above_limit").reset_index().reindex([0]).iloc[0] for rows in tests]
    return [
        Column(
            say("Years above the limit"),
            language.each((row.p_above_limit for row in worst), "risk"),
            width=1.1,
        ),
        Column(say("Mean catch (t)"), [language.amount(row.mean_catch_t) for row in worst]),
        Column(say("Objective"), [*map(verdict, tests)], numeric=False, width=1.15),
    ]
