"""The section on the models and their data, for a reader who has no other document at hand."""

import math

import pandas as pd

from herring.advice.states import LIMIT_SHARE
from herring.config.model import AGES, Model
from herring.config.plan import BASE
from herring.diagnostics.tables import Z_95
from herring.report import text
from herring.report.figures.biology import MOST_GROWING, share_growing
from herring.report.page.blocks import Blocks, Heading, Paragraph, Point, Points
from herring.report.results import RunResults

ANCHOR = "methods"


def blocks(results: RunResults) -> Blocks:
    """Yield a description of each model that was run, and what a reader should know of the data."""
    model = results.config.models[results.config.advice.scenario]
    yield Paragraph(
        "Each region is fitted alone, to its catches, age samples and spawn index. A model follows ages 1+ "
        "to 9++ through a winter, a seine and a gillnet fishery, and only the fish that are available in a "
        "year are caught or spawn. It estimates natural mortality (M) and q, which is the share of the spawn "
        f"that surface surveys see. Dive surveys are taken to see {text.rate(model.dive_q)} of it."
    )
    # The model that sets the advice comes first.
    models = [_asm(results), _balanced(results)]
    for described in reversed(models) if results.balanced else models:
        yield from described
    yield Heading("The data")
    yield Points([Point(lead, found) for lead, found in _data(results).items() if found])


def _balanced(results: RunResults) -> Blocks:
    if not results.config.balanced:
        return
    yield Heading(f"The balanced model{', which sets the advice' if results.balanced else ''}")
    yield Paragraph(
        "The balanced model estimates how far to trust each kind of data, where the ASM is told. It "
        "estimates the standard deviation (sd) of surface surveys, of dive surveys and of recruitment, and "
        "how many independent fish each gear's age samples are worth, by the method of Schall (1991). It "
        "fits every age sample and pools no ages. M and the level of recruitment each follow a random walk, "
        "so the forecast runs low while M is falling. The forecast is one more year without data, at the "
        "last year's weights at age. Intervals and chances come from a normal approximation, which treats "
        "the estimated sds as known."
    )
    yield Paragraph(
        "Unfished biomass is the spawning biomass at which the stock would settle with no fishing. It comes "
        "from a Beverton-Holt curve through the fit's spawners and recruits, with DFO's prior on steepness. "
        f"The limit is {LIMIT_SHARE:g} of it. The upper stock reference is a share of the mean spawning "
        "biomass in a productive period."
    )


def _asm(results: RunResults) -> Blocks:
    role = "run as a sensitivity" if results.balanced else "which sets the advice"
    yield Heading(f"The age-structured model (ASM), {role}")
    yield Paragraph(
        f"The ASM is the model of Schweigert (2004), with one M for all years. {_weights(results)}"
    )
    yield Paragraph("Our ASM departs from the printed description in these ways.")
    yield Points(_departures(results.config.model))


def _sd(weight: float) -> float:
    return 1 / math.sqrt(2 * weight)


def _as_sd(weight: float) -> str:
    return text.significant(_sd(weight), 2)


def _weights(results: RunResults) -> str:
    model = results.config.model
    found = (
        "Its penalty weights say how closely a fit must follow each kind of data. A weight is 1 / (2 sd²), "
        "where sd is the standard deviation assumed for the logarithm of each observation."
    )
    factor = math.exp(Z_95 * _sd(model.spawn_weight))
    found += (
        f" The base fit's spawn weight of {model.spawn_weight:g} is an sd of {_as_sd(model.spawn_weight)}, "
        f"which claims that 95% of surveys are within a factor of {text.fixed(factor)} of q times the true "
        f"biomass. Its catch weight of {model.catch_weight:g} is an sd of {_as_sd(model.catch_weight)}."
    )
    tried = results.regions[0].grid("fits").spawn_weight
    if tried.nunique() > 1:
        found += (
            f" The grid's spawn weights of {tried.min():g} to {tried.max():g} are sds of "
            f"{text.extent(tried, _as_sd)}."
        )
    tests = pd.concat(region.under(BASE)["runs_tests"] for region in results.regions)
    if len(scatter := tests.rmse[tests.series == "index"].dropna()):
        found += f" The index scatters about the base fit with an sd of {text.extent(scatter, text.fixed)}."
    if model.francis:
        return f"{found} Age samples are reweighted by the method of Francis (2011)."
    cap = f", up to {model.sample_cap:g} in a sample" if model.sample_cap else ""
    return f"{found} Age samples have no weight: each fish aged counts as an independent draw{cap}."


def _departures(model: Model) -> list[Point]:
    points = [
        "The “catch-age” weight multiplies the misfit of total catch, not that of the age samples. Only this "
        "reading returns the printed sensitivities to the weights.",
        "Gillnet fishing mortality is exp(α) times selectivity. The printed form adds selectivity in logs, "
        "and cannot give the printed selectivities.",
        "Available 1+ fish count as spawners, as the printed biomasses require.",
        "The last year's availability is held to the mean of the others, because one season cannot tell "
        "availability from abundance.",
        "Weak priors hold the parameters that the data leave open.",
        "An age residual is scaled by the expected count, as the observed count can be zero.",
    ]
    if model.pool_from_age < AGES:
        points.insert(
            0,
            f"Ages {text.age_class(model.pool_from_age)} and older are pooled in each age sample. The "
            "document mentions no pooling, but its biomasses are not reproduced without it.",
        )
    return [Point("", each) for each in points]


def _data(results: RunResults) -> dict[str, str]:
    return {
        "Lost age samples.": _lost_samples(_fitted(results, "scan_losses")),
        "Spawn on kelp.": _spawn_on_kelp(results),
        "M from samples.": _usable_mortality(share_growing(results)),
    }


def _fitted(results: RunResults, name: str) -> pd.DataFrame:
    return results[name][results[name].region.isin(results.config.regions)]


def _lost_samples(losses: pd.DataFrame) -> str:
    lost = losses[losses.ages_lost.astype(bool)]
    if lost.empty:
        return ""
    seasons = "; ".join(
        f"{region} {', '.join(map(text.year, sorted(years.unique())))}"
        for region, years in lost.groupby("region", sort=False).year
    )
    return (
        f"We read the printed tables from a scan, which lost {text.count_of(len(lost), 'age sample')} "
        f"({seasons}). Those catches are fitted without their ages, so the year-classes in them are less "
        "well known than they were to the printed assessment."
    )


def _spawn_on_kelp(results: RunResults) -> str:
    if results.config.published is None:
        return (
            "The model has no fishery for it, so herring that die in ponds count only if the inputs add them "
            "to another fishery's catch."
        )
    last_years = pd.DataFrame([(each.code, each.fit.last_year) for each in results.regions])
    last = _fitted(results, "spawn_on_kelp").merge(last_years.set_axis(["region", "year"], axis=1))
    found = "Herring allotted to spawn-on-kelp ponds are counted as seine catch, and so as dead."
    amounts = text.listed(
        ("all" if row.spawn_on_kelp_t >= row.seine_catch_t else f"{text.tonnes(row.spawn_on_kelp_t)} t")
        + f" of {row.region}'s {text.tonnes(row.seine_catch_t)} t"
        for row in last.itertuples()
    )
    return f"{found} In {text.extent(last.year, text.year)} they are {amounts}." if len(last) else found


def _usable_mortality(growing: pd.Series) -> str:
    if growing.empty:
        return ""
    found = (
        "As a check that sets no advice, M is also worked out from the samples without the model. A cohort "
        "cannot grow, so a region's estimates are of no use if its cohorts seem to in over "
        f"{text.rate(MOST_GROWING)} of cases."
    )
    unusable = growing > MOST_GROWING
    for verdict, own in (("are unusable", growing[unusable]), ("pass this test", growing[~unusable])):
        if len(own):
            found += f" Those of {text.listed(own.index)} {verdict} ({text.extent(own, text.percent)})."
    return found
