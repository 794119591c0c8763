"""Put the brief together, as one description from which both of its formats are written."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from herring.report.brief import methods, recent, statement, summary
from herring.report.brief.document import Block, Bullets, Document, Heading, Item, Notice, Paragraph
from herring.report.brief.figure import six_panels
from herring.report.brief.language import SOURCE, BriefLanguage, message
from herring.report.brief.rules import options_table
from herring.report.brief.stock import FittedStock
from herring.report.results import RunResults
from herring.states import Severity, State, gravest_first

FIRST_PAGE_CHARACTERS = 2400
ROW_CHARACTERS = 170
"""The first page has room for so much English in its warnings, less this for each stock in its table."""
HALF_LINE = 55
SHIPPED_TITLES = (
    message("Pacific herring stock assessment"),
    message("Pacific herring stock assessment, with a synthetic spawn index"),
    message("British Columbia Pacific herring stock assessment"),
)
"""These titles come with herring, and so are translated. A user's own stays as it was written."""


def brief(results: RunResults, code: str) -> Document:
    """Return the advice brief of a run, in the language with this code."""
    language, title = BriefLanguage(code), results.config.title
    say, seasons = language.say, sorted(map(int, results.advice.year.dropna().unique()))
    return Document(
        title=say(title) if title in SHIPPED_TITLES else title,
        subtitle=say("Harvest advice for the {years:and} {years:season|seasons}", years=seasons),
        language=f"{code}-CA",
        table_label=say("Table {number}.", number="{number}"),
        figure_label=say("Figure {number}.", number="{number}"),
        blocks=list(_blocks(results, language)),
    )


def _blocks(results: RunResults, language: BriefLanguage) -> Iterator[Block]:
    say, stocks = language.say, [FittedStock(region) for region in results.regions]
    gravest, others = _split_warnings(results)
    if language.code != SOURCE:
        yield Notice(
            say("This translation was drafted by a language model, and needs a translator's review.")
        )
    if results.synthetic:
        yield Notice(say("The spawn survey behind this brief is synthetic. It describes no real spawn."))
    yield from summary.blocks(results, language)
    yield from _warnings(say("The gravest warnings") if others else say("Warnings"), gravest, language)
    if not gravest:
        yield Paragraph(say("The checks on the data, the fits and the advice raised no warning."))
    if others:
        yield Paragraph(
            say("The pages that follow have {count} more {count:warning|warnings}.", count=len(others))
        )
    for stock in stocks:
        yield Heading(language.stock_name(stock.code), new_page=True)
        yield Paragraph(" ".join(statement.status(stock, language)))
        yield Paragraph(" ".join(statement.advice(stock, language)))
        yield from six_panels(stock, language)
        own = [state for state in others if state.region == stock.code]
        yield from _warnings(say("Further warnings"), own, language)
        yield from recent.tables(stock, language)
        yield from options_table(stock, language)
    yield from methods.blocks(results, language)
    general = [state for state in others if state.region not in results.config.regions]
    yield from _warnings(say("Further warnings"), general, language)


def _split_warnings(results: RunResults) -> tuple[list[State], list[State]]:
    """Return the warnings that fit on the first page, and the rest.

    They are measured in English, so that the first page has the same ones in every language.
    """
    table = results["warnings"]
    states = gravest_first(
        map(State.from_row, table.astype(object).where(table.notna(), None).to_dict("records"))
    )
    room = FIRST_PAGE_CHARACTERS - ROW_CHARACTERS * len(results.advice)
    fitting = max(
        1, sum(length <= room for length in accumulate(len(each.text) + HALF_LINE for each in states))
    )
    return states[:fitting], states[fitting:]


def _warnings(title: str, states: Sequence[State], language: BriefLanguage) -> Iterator[Block]:
    def lead(state: State) -> str:
        if state.severity == Severity.GRAVE:
            return language.say("Grave.")
        return language.say("Standing caveat.") if state.standing else ""

    if states:
        yield Heading(title, level=2)
        yield Bullets([Item(state.words(language), lead(state)) for state in states])
