"""Write the brief's closing section, on how the advice was made and why it may be wrong."""

from collections.abc import Iterator

from herring.report.brief.document import Block, Bullets, Heading, Item, Paragraph
from herring.report.brief.language import BriefLanguage
from herring.report.results import RunResults


def blocks(results: RunResults, language: BriefLanguage) -> Iterator[Block]:
    """Yield the brief's closing section, on methods and sources of doubt."""
    yield Heading(language.say("Methods and sources of doubt"), new_page=True)
    yield Paragraph(" ".join(_models(results, language)))
    yield Paragraph(" ".join(_terms(results, language)))
    yield Bullets([Item(each) for each in _doubts(results, language)])
    yield Paragraph(language.say("The review report of the same run has the full methods and diagnostics."))


def _models(results: RunResults, language: BriefLanguage) -> Iterator[str]:
    say, config, weights = language.say, results.config, results["weights"]
    years = weights.year[weights.region.isin(config.regions)]
    yield say(
        "Each stock's history is estimated from its catches, the ages and weights of sampled fish, and the "
        "spawn index, which is the biomass implied by the eggs that surveys find. The data run from {first} "
        "to {last}.",
        first=years.min(),
        last=years.max(),
    )
    if config.advice.scenario not in config.balanced:
        yield say(
            "The age-structured model is that of DFO's 2003 assessment. It holds natural mortality constant "
            "over time, and its forecast assumes poor, average or good recruitment."
        )
    if config.balanced:
        yield say(
            "The balanced model lets natural mortality change over time, and estimates from the data how far "
            "to trust each source. Figures in brackets are its 90% intervals, from the 5th to the 95th "
            "percentile."
        )


def _terms(results: RunResults, language: BriefLanguage) -> Iterator[str]:
    yield language.say(
        "A stock is in the critical zone below its limit reference point, in the healthy zone at or above "
        "its upper stock reference, and in the cautious zone between them. The upper reference is a share "
        "of the mean spawning biomass in a productive period."
    )
    if (results["harvest_options"].kind == "cutoff").any():
        yield language.say("A Cutoff is a fixed biomass below which a stock is not fished.")


def _doubts(results: RunResults, language: BriefLanguage) -> Iterator[str]:
    say, config = language.say, results.config
    yield say(
        "This is not DFO's own model. On DFO's data to 2020, the balanced model's unfished biomass is 7 to "
        "23% below DFO's, mainly because it estimates higher natural mortality before 1971. Its limits are "
        "therefore lower than DFO's, so its risks tend to be smaller and its harvests larger."
    )
    yield say(
        "The size of each stock rests on the assumption that dive surveys find {q:rate} of the spawn. The "
        "latest survey weighs heavily on the forecast, so an error in it passes into the harvest.",
        q=config.models[config.advice.scenario].dive_q,
    )
    yield say(
        "Next season's recruits have barely been seen, and natural mortality can change faster than the "
        "data reveal. Either can make the forecast wrong."
    )
    rho = results["advice_risks"].dropna(subset="rho")
    if len(rho):
        worst = rho.loc[rho.rho.abs().idxmax()]
        yield say(
            "Estimates are revised as new years of data arrive. Mohn's rho is the mean share by which past "
            "estimates of biomass exceeded today's. In this assessment it is furthest from zero for "
            "{region}, at {rho:z.2f}.",
            **worst,
        )
    if config.balanced:
        yield say("The intervals and chances take the model to be right, so the true uncertainty is greater.")
