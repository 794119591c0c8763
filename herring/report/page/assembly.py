"""The report's sections in order, and the one HTML file that holds them."""

from base64 import b64encode
from collections.abc import Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from herring.report import text
from herring.report.figures.canvas import house_style
from herring.report.names import Glossary, meanings
from herring.report.page.blocks import Blocks, Section
from herring.report.page.sections import (
    advice,
    basis,
    biology,
    diagnostics,
    methods,
    options,
    provenance,
    published,
    region,
    rules,
    scenarios,
    stocks,
    surveys,
    uncertainty,
    weights,
)
from herring.report.results import RunResults

Outline = list[tuple[str, str, Blocks]]
"""Each section's anchor, title and blocks. Nothing is drawn until the blocks are read."""


def main_text(results: RunResults) -> Outline:
    """List the sections that a committee must read, which print on at most 12 pages for five regions."""
    seasons = text.listed(sorted(results.advice.year.dropna().astype(int).unique()))
    return [
        ("advice", f"Advice for {seasons}", advice.blocks(results)),
        ("basis", "What the advice rests on", basis.blocks(results)),
        ("stocks", "Stock status", stocks.blocks(results)),
        ("options", "Harvest options", options.blocks(results)),
        ("rules", "Whether the harvest rules protect the stocks", rules.blocks(results)),
        ("weights", "Which weights to believe", weights.blocks(results)),
        ("scenarios", "What each scenario does to the harvest", scenarios.blocks(results)),
        ("published", "Where we disagree with print", published.blocks(results)),
        (methods.ANCHOR, "Methods and data", methods.blocks(results)),
    ]


def appendices(results: RunResults) -> Outline:
    """List the sections that hold the detail."""
    return [
        ("uncertainty", "Decision tables and intervals", uncertainty.blocks(results)),
        ("diagnostics", "Diagnostics", diagnostics.blocks(results)),
        *((each.anchor, each.name, region.blocks(each)) for each in results.regions),
        ("biology", "Recruitment, unfished biomass and mortality", biology.blocks(results)),
        (
            "surveys",
            "Surveys and minor stocks" if results.config.minor_regions else "Surveys",
            surveys.blocks(results),
        ),
        ("provenance", "Provenance", provenance.blocks(results)),
    ]


def sections(results: RunResults) -> list[Section]:
    """Build every section that has something to show, which draws the figures."""
    return [*built(results, main_text(results)), *built(results, appendices(results), appendix=True)]


def built(results: RunResults, outline: Outline, *, appendix: bool = False) -> list[Section]:
    """Build the sections of an outline. A reader may start at any one, so each explains the names it uses."""
    with house_style():
        made = [Section.of(*each, appendix=appendix) for each in outline]
    known = meanings(results.config)
    return [section.reworded(Glossary(known)) for section in made if section.blocks]


def _labels(contents: Sequence[Section]) -> list[str]:
    """Number the sections from 1, and the appendices from A1."""
    before = sum(not section.appendix for section in contents)
    return [f"A{place - before}" if place > before else str(place) for place in range(1, len(contents) + 1)]


def render(title: str, facts: Sequence[str], contents: Sequence[Section], briefs: Sequence[str] = ()) -> str:
    """Return a page as HTML that needs no other file.

    `facts` stand in a line under the title, and `briefs` are the files of the advice brief, to link to.
    """
    templates = Environment(
        loader=PackageLoader("herring.report.page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["base64"] = lambda data: b64encode(data).decode()
    templates.filters["kind"] = lambda block: type(block).__name__
    labelled = list(zip(_labels(contents), contents, strict=True))
    page = templates.get_template("report.html").render(
        title=title, facts=facts, briefs=briefs, sections=labelled
    )
    return text.without_backticks(text.plain(page))


def html(results: RunResults, contents: Sequence[Section]) -> str:
    """Return the review report as HTML."""
    scenario = results.config.advice.scenario
    fits, weights, model = results["fits"], results["weights"], results.config.models[scenario]
    years = weights.year[weights.region.isin(results.config.regions)]
    facts = [
        f"Data for {text.extent(years, text.year)}",
        *(
            []
            if results.balanced
            else [f"spawn weight {model.spawn_weight:g}, catch weight {model.catch_weight:g}"]
        ),
        f"{fits.converged.sum():,} of {text.count_of(len(fits), 'fit')} converged",
        *(["synthetic spawn survey"] if results.synthetic else []),
    ]
    briefs = [
        f"advice-{language}.{kind}" for language in results.config.languages for kind in ("html", "docx")
    ]
    return render(results.config.title, facts, contents, briefs)
