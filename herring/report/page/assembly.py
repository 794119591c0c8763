"""The report's sections in order, and the one HTML file that holds them."""

from base64 import b64encode
from collections.abc import Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from herring.report import text
from herring.report.figures.canvas import house_style
from herring.report.page.blocks import Section
from herring.report.page.sections import (
    advice,
    balanced,
    biology,
    diagnostics,
    methods,
    provenance,
    published,
    region,
    scenarios,
    surveys,
)
from herring.report.results import RunResults


def sections(results: RunResults) -> list[Section]:
    seasons = text.listed(sorted(results.advice.year.dropna().astype(int).unique()))
    synthetic = " (synthetic)" if results.synthetic else ""
    outline = [
        ("advice", f"Advice for {seasons}", advice.blocks(results)),
        (scenarios.ANCHOR, "Retrospective bias and scenarios", scenarios.blocks(results)),
        ("balanced", "The balanced model", balanced.blocks(results)),
        (methods.ANCHOR, "Methods and data", methods.blocks(results)),
        ("diagnostics", "Diagnostics", diagnostics.blocks(results)),
        *((each.anchor, each.name, region.blocks(each)) for each in results.regions),
        ("biology", "Cutoffs and mortality", biology.blocks(results)),
        ("minor-stocks", "Minor stocks", surveys.minor_stocks(results)),
        ("trawl", "Trawl forecast", surveys.trawl(results)),
        ("spawn-index", f"Spawn index{synthetic}", surveys.spawn_index(results)),
        ("published", "Beside the published results", published.blocks(results)),
        ("provenance", "Provenance", provenance.blocks(results)),
    ]
    with house_style():
        built = [Section.of(*each) for each in outline]
    return [section for section in built if section.blocks]


def render(title: str, facts: Sequence[str], contents: Sequence[Section]) -> str:
    templates = Environment(
        loader=PackageLoader("herring.report.page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["base64"] = lambda data: b64encode(data).decode()
    templates.filters["kind"] = lambda block: type(block).__name__
    return text.plain(
        templates.get_template("report.html").render(title=title, facts=facts, sections=contents)
    )


def html(results: RunResults, contents: Sequence[Section]) -> str:
    scenario = results.config.advice.scenario
    fits, weights, model = results["fits"], results["weights"], results.config.models[scenario]
    years = weights.year[weights.region.isin(results.config.regions)]
    facts = [
        f"Data for {text.extent(years, text.year)}",
        f"advice from the {results.fit_name}s, "
        + (
            "with estimated variances"
            if scenario in results.config.balanced
            else f"at spawn weight {model.spawn_weight:g} and catch weight {model.catch_weight:g}"
        ),
        f"{fits.converged.sum():,} of {text.counted(len(fits), 'fit')} converged",
        *(["synthetic spawn survey"] if results.synthetic else []),
    ]
    return render(results.config.title, facts, contents)
