"""The evaluation page's section on what the simulation assumes."""

import math

import pandas as pd

from herring.advice.states import LIMIT_SHARE
from herring.config.plan import called
from herring.evaluation.states import M_MEMORY, PULSE_CHANCE, PULSE_FACTOR, RECENT_M_YEARS, RETURN_YEARS
from herring.evaluation.tables import EVALUATION, EVALUATION_REGIONS
from herring.report import text
from herring.report.page.blocks import Blocks, Cell, Header, Heading, PageTable, Paragraph, Point, Points
from herring.report.results import RunResults

OPERATING_MODELS = {
    "recent": f"M wanders about its mean of the last {RECENT_M_YEARS} years.",
    "returning": f"M wanders about a mean that goes from that of the last {RECENT_M_YEARS} years to the "
    f"long-term one in {RETURN_YEARS} years.",
    "depensatory": f"M wanders about a mean that returns to the long-term one in {RETURN_YEARS} years. After "
    f"a year below the limit, there is a {text.rate(PULSE_CHANCE)} chance that M is {PULSE_FACTOR:g} times "
    "as high for a year. Those two figures are assumed, not estimated.",
}


def blocks(results: RunResults) -> Blocks:
    """Describe the simulated stocks, their assessment and the operating models."""
    config, sources = results.config, results[EVALUATION_REGIONS.name].iloc[0]
    settings, source = config.evaluation, sources.balanced_scenario
    drawn_from = "a balanced fit made for the purpose" if pd.isna(source) else f"the {called(source)} fit"
    yield Paragraph(
        f"Each replicate's true stock is one draw from {drawn_from} to the region's data. It goes on with "
        "Beverton-Holt recruitment, recent weights at age, and that fit's errors in recruitment, "
        "availability, the survey and the age samples. Good and poor year classes come in runs as they did "
        f"in its past, going on from the last one. Its limit is {text.rate(LIMIT_SHARE)} of its own unfished "
        "biomass. Every rule faces the same random draws. The results compare rules under these "
        "assumptions, and do not predict the real stocks."
    )
    yield Paragraph(
        "The whole quota is caught, unless that would leave under "
        f"{text.percent(math.exp(-settings.largest_f))} of the biomass that would have spawned. That is the "
        "only limit on fishing. No gear's own fishing mortality is limited, and the gillnets' can be very "
        "high, as it falls on the few oldest fish."
    )
    yield Heading("The assessment")
    yield Paragraph(
        "The first year's quota is the real one, with any trawl survey and any recruitment that managers "
        f"chose. In each later year the {called(sources.advising_scenario)} model is fitted again to the "
        "real and simulated data, and sets the quota just as it sets the real advice, but with neither of "
        f"those. {_re_estimated(results)} Any Cutoff stays at its present value."
    )
    yield Heading("Where a stock settles with no fishing")
    yield Paragraph(
        "Unfished biomass rests on the mean weights and natural mortality (M) of all the years. The "
        "simulated fish keep their recent weights, so where those are lighter, even an unfished stock "
        "settles below it."
    )
    yield _settling(results)
    yield Heading("The operating models")
    yield Paragraph(f"As M wanders, {text.rate(M_MEMORY)} of its log distance from the mean lasts a year.")
    yield Points([Point(f"{name}.", OPERATING_MODELS[name]) for name in settings.operating_models])


def _re_estimated(results: RunResults) -> str:
    config = results.config
    if config.advice.scenario not in config.balanced:
        return "The unfished biomass that a rule uses stays at the balanced fit's present estimate."
    every = config.evaluation.variances_every
    when = "each year too" if every == 1 else f"every {every} years, to save time"
    return f"Unfished biomass is estimated again each year, and the model's variances {when}."


def _settling(results: RunResults) -> PageTable:
    regions, simulated = results[EVALUATION_REGIONS.name].set_index("region"), "Simulated median, last year"
    lines: list[dict[Header, str | Cell]] = []
    for region, rows in results[EVALUATION.name].groupby("region", sort=False):
        own, models = regions.loc[str(region)], rows.drop_duplicates("operating_model")
        line: dict[Header, str | Cell] = {
            "Region": str(region),
            ("With no chance events", "Recent weights"): text.fixed(own.depletion_at_recent_weights),
            ("With no chance events", "Recent M too"): text.fixed(own.depletion_at_recent_weights_and_m),
        }
        for row in models.itertuples():
            line[simulated, str(row.operating_model)] = text.fixed(row.no_fishing_depletion)
        lines.append(line)
    return PageTable.of_rows(
        "Spawning biomass with no fishing, as a share of unfished biomass",
        lines,
        "The first column's distance from 1 is the effect of the weights alone. A simulated median tends to "
        "be lower still, because a few very large year classes hold up the mean and most years lack one.",
    )
