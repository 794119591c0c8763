"""The balanced model beside the ASM: its stock, variances and reference points, and each model's skill."""

import pandas as pd

from herring.biology.states import Standing
from herring.config.plan import called
from herring.diagnostics.tables import ALL_REGIONS
from herring.models.tables import VARIANCE_NAMES
from herring.report import text
from herring.report.figures.balanced import beside_base
from herring.report.page.blocks import Blocks, Cell, Header, Paragraph, Point, Points, Table
from herring.report.results import RunResults


def blocks(results: RunResults) -> Blocks:
    if not results.config.balanced:
        return
    scenario = results.config.balanced[0]
    role = "sets the advice" if scenario == results.config.advice.scenario else "does not set the advice"
    yield Paragraph(
        "The balanced model has the equations of the age-structured model (ASM). It estimates how far to "
        f"trust each kind of data, and lets M drift. This is the scenario {called(scenario)}, which {role}."
    )
    fits = (region.under(scenario).fit for region in results.regions)
    yield Points([Point(f"{fit.region}:", f"{fit.status}.") for fit in fits if fit.severity], warning=True)
    yield beside_base(results, scenario)
    yield _outlook(results, scenario)
    yield _variances(results, scenario)
    yield _skill(results["forecast_skill"])


def _outlook(results: RunResults, scenario: str) -> Table:
    advice = results["advice_scenarios"]
    rows = results["reference_points"].dropna(subset="spawning_biomass_t")
    advice = advice[advice.scenario == scenario].set_index("region").reindex(rows.region)
    doubts = "".join(
        f" In {row.region}, {row.status}." for row in rows[rows.state != Standing.OK].itertuples()
    )
    biomass, own = "Spawning biomass (t)", "The model's own forecast"
    return Table(
        "The balanced model's reference points and forecasts",
        {
            "Region": rows.region,
            (biomass, "Unfished"): rows.unfished_biomass_t.map(text.tonnes),
            (biomass, "Limit"): rows.limit_t.map(text.tonnes),
            (biomass, "Last year"): rows.spawning_biomass_t.map(text.tonnes),
            "Chance below the limit": rows.p_below_limit.map(text.chance),
            ("By the rules", "Forecast (t)"): advice.forecast_t.map(text.tonnes),
            ("By the rules", "Harvest (t)"): advice.harvest_t.map(text.tonnes),
            (own, "Median (t)"): advice.model_forecast_t.map(text.tonnes),
            (own, "cv"): advice.model_forecast_cv.map(text.fixed),
            (own, "Harvest (t)"): advice.model_harvest_t.map(text.tonnes),
        },
        "The limit is DFO's, 0.3 of unfished biomass; it is not the Cutoff, and changes no harvest. It is "
        "too low for a stock that is less resilient than DFO's prior on steepness assumes. The rules assume "
        "poor, average or good recruitment, as for the ASM. The model's own forecast takes its own "
        f"estimate of the recruits, and sets no advice.{doubts}",
    )


def _variances(results: RunResults, scenario: str) -> Table:
    estimates = results["variances"][results["variances"].scenario == scenario]
    rows: dict[str, dict[Header, str | Cell]] = {}
    for row in estimates.itertuples():
        cells = rows.setdefault(row.name, {"Estimate": VARIANCE_NAMES[row.name]})
        cells["Region", row.region] = (
            f"{text.whole(row.estimate)}\n"
            f"{text.whole(row.fish_aged)} count as {text.whole(row.effective_fish)}"
            if pd.isna(row.penalty_weight)
            else f"{text.fixed(row.estimate)}\nweight {text.significant(row.penalty_weight, 2)}"
        )
    return Table.of_rows(
        "The estimated variances, and what they amount to",
        [rows[name] for name in VARIANCE_NAMES if name in rows],
        "Under each sd is the penalty weight that it equals, 1 / (2 sd²); the base fit puts "
        f"{results.config.model.spawn_weight:g} on the index. Under each cap are the fish in the median age "
        "sample, and the independent fish that they count as.",
    )


def _skill(rows: pd.DataFrame) -> Table:
    rows = rows[rows.region == ALL_REGIONS]
    return Table(
        "Each scenario's skill at predicting the next spawn index",
        {
            "Scenario": rows.scenario,
            "Indices": rows.indices_used.map(text.whole),
            ("Error", "Model"): rows.error.map(text.fixed),
            ("Error", "Last survey"): rows.last_survey_error.map(text.fixed),
            ("Indices inside the interval", "50%"): rows.inside_50.map(text.percent),
            ("Indices inside the interval", "95%"): rows.inside_95.map(text.percent),
            "Worst rho": rows.mohn_rho.map(text.fixed),
        },
        "Each peel is told the next year's catch, and all regions are pooled. The error is the mean of "
        "|ln predicted − ln observed|, and “last survey” repeats the peel's last index.",
    )
