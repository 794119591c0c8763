"""The stocks: their state and history, and the balanced model's view of them."""

import pandas as pd

from herring.biology.states import Standing
from herring.config.plan import called
from herring.report import text
from herring.report.figures import stock
from herring.report.figures.balanced import beside_base
from herring.report.page.blocks import (
    Blocks,
    Cell,
    Header,
    Heading,
    PageTable,
    Paragraph,
    Point,
    Points,
    estimate,
)
from herring.report.results import Region, RunResults


def blocks(results: RunResults) -> Blocks:
    judged = [each for each in results.regions if each.fit.plausible and each.cutoff_t is not None]
    if low := [each.code for each in judged if each.fit.current_biomass_t < each.cutoff_t]:
        yield Paragraph(f"In the last year, biomass was below the Cutoff in {text.listed(low)}.")
    yield PageTable.of_rows(
        f"Each stock in its last year, by the {results.fit_name}",
        [_status(region) for region in results.regions],
        "Biomass is that before the fishery, and the harvest rate is the catch over it. q is the ratio of a "
        "surface survey's index to spawning biomass."
        + " The catch includes herring allotted to spawn-on-kelp ponds."
        * bool(len(results["spawn_on_kelp"])),
    )
    yield stock.overview(results)
    for scenario in results.config.balanced[:1]:
        yield Heading(f"By the balanced model (the scenario {called(scenario)})")
        fits = (region.under(scenario).fit for region in results.regions)
        yield Points(
            [Point(f"{fit.region}:", f"{fit.status}.") for fit in fits if fit.severity], warning=True
        )
        yield from (_outlook(results, scenario), beside_base(results, scenario))


def _status(region: Region) -> dict[Header, str | Cell]:
    fit, catch, catch_t = region.fit, region["catch"], region.last_catch_t
    return {
        "Region": Cell(region.code, see=region.anchor),
        "Year": text.year(fit.last_year),
        "Biomass (t)": estimate(text.tonnes(fit.current_biomass_t), fit.plausible),
        "Times the Cutoff": text.fixed(fit.current_biomass_t / region.cutoff_t if region.cutoff_t else None),
        "Catch (t)": text.tonnes(catch_t),
        "Harvest rate": text.percent(catch_t / fit.current_biomass_t),
        "Last year with a catch": text.year(catch.year[catch.catch_t > 0].max()),
        "M (per year)": estimate(text.fixed(fit.natural_mortality), fit.plausible),
        "q": text.fixed(fit.q),
    }


def _outlook(results: RunResults, scenario: str) -> PageTable:
    advice = results["advice_scenarios"]
    rows = results["reference_points"].dropna(subset="spawning_biomass_t")
    advice = advice[advice.scenario == scenario].set_index("region").reindex(rows.region)
    doubts = "".join(
        f" In {row.region}, {row.status}." for row in rows[rows.state != Standing.OK].itertuples()
    )

    def marked(tonnes: pd.Series) -> list[Cell]:
        return list(map(estimate, tonnes.map(text.tonnes), advice.plausible))

    biomass, own = "Spawning biomass (t)", "The model's own forecast"
    return PageTable(
        "The balanced model's reference points and forecasts",
        {
            "Region": rows.region,
            (biomass, "Unfished"): marked(rows.unfished_biomass_t),
            (biomass, "Limit"): marked(rows.limit_t),
            (biomass, "Last year"): marked(rows.spawning_biomass_t),
            "Chance below the limit": rows.p_below_limit.map(text.chance),
            ("By the rules", "Forecast (t)"): marked(advice.forecast_t),
            ("By the rules", "Harvest (t)"): marked(advice.harvest_t),
            (own, "Median (t)"): marked(advice.model_forecast_t),
            (own, "cv"): advice.model_forecast_cv.map(text.fixed),
            (own, "Harvest (t)"): marked(advice.model_harvest_t),
        },
        "The limit is DFO's, 0.3 of unfished biomass; it is not the Cutoff, and changes no harvest. It is "
        "too low for a stock that is less resilient than DFO's prior on steepness assumes. The rules assume "
        "poor, average or good recruitment. The model's own forecast takes its own estimate of the recruits, "
        f"and sets no advice.{doubts}",
    )
