"""The workbook's sheets as rows of values, in the layouts of Schweigert (2004)."""

from collections.abc import Iterator

import pandas as pd

from herring.config.plan import slug
from herring.diagnostics.tables import DEFINITION
from herring.diagnostics.verdicts.tables import BELIEF_RULE
from herring.report import text
from herring.report.page.sections.weights import SOUND
from herring.report.results import Region, RunResults
from herring.report.workbook import advice, risks, status
from herring.report.workbook.layout import ONE, PERCENT, THREE, TWO, WHOLE, Block, Column, Sheet
from herring.report.workbook.marks import explained, plausible, rule, scenario_meanings, yes_or_no

LONGEST_NAME = 31
"""The most characters that Excel allows in the name of a sheet."""
SECTION_3_2 = {
    "objective": ("Objective function", WHOLE),
    "natural_mortality": ("Natural mortality", THREE),
    "current_biomass_t": ("Current biomass (t)", WHOLE),
    "q": ("Spawn conversion q", TWO),
    "forecast_adults_t": ("Forecast biomass 3+ (t)", WHOLE),
}


def sheets(results: RunResults) -> list[Sheet]:
    """List the workbook's sheets, after its contents."""
    return [
        Sheet(
            "Sensitivity",
            "The base model at each penalty weight (layout of section 3.2)",
            [*_sensitivity(results)],
        ),
        Sheet("Retrospective", "Mohn's rho, and each peel's estimates", [*_retrospective(results)]),
        Sheet(
            "Forecast",
            "Next season's forecast, and past ones (layout of Table 4.1)",
            [*advice.forecast(results)],
        ),
        Sheet("Harvest", "The advice, and each scenario's (layout of Table 4.3)", [*advice.harvest(results)]),
        Sheet("Options", "The harvest and its risk under each rule", [*status.harvest_options(results)]),
        *_where_there_are_rows(results),
        Sheet("Risks", "What the advice risks, and how far other fits move it", [*risks.risks(results)]),
        Sheet("Weights", "How each pair of weights and each scenario performs", [*_weights(results)]),
        *(
            Sheet(
                _numbers_name(region, place),
                f"Numbers at age for {region.name}, from the {results.fit_name} (layout of Appendix 2)",
                [*_numbers_at_age(region)],
            )
            for place, region in enumerate(results.regions, 1)
        ),
    ]


def _where_there_are_rows(results: RunResults) -> Iterator[Sheet]:
    if len(results["reference_points"]):
        yield Sheet("Status", "Reference points, zones and each stock's history", [*status.status(results)])
    if len(results["new_data"]):
        yield Sheet("New data", "What the last year's data did to the harvest", [*status.effects(results)])


def _numbers_name(region: Region, place: int) -> str:
    """Name a region's sheet. If Excel would refuse the name, or confuse it with another, use a number."""
    name, codes = f"Numbers at age {region.code}", [code.casefold() for code in region.results.config.regions]
    usable = slug(region.code) == region.code and len(name) <= LONGEST_NAME
    return name if usable and codes.count(region.code.casefold()) == 1 else f"Numbers at age ({place})"


def _sensitivity(results: RunResults) -> Iterator[Block]:
    for region in results.regions:
        for held, rows in region["penalty_weights"].groupby("held", sort=False):
            varied = "catch_weight" if held == "spawn_weight" else "spawn_weight"
            fixed, moved = (name.removesuffix("_weight") for name in (held, varied))
            columns = [Column(f"{fixed.capitalize()}={rows[held].iloc[0]:g}", rows[varied])]
            columns += [
                Column(title, rows[name].where(rows.converged), shown)
                for name, (title, shown) in SECTION_3_2.items()
            ]
            if results.config.published:
                columns += [
                    Column(title, rows[f"printed_{name}"], shown, "Printed")
                    for name, (title, shown) in SECTION_3_2.items()
                ]
            yield Block(
                f"{region.name}: varying the {moved} weight of the base model",
                [*columns, plausible(rows), Column("Status", rows.status)],
                explained(results, rows),
            )


def _rho_columns(rows: pd.DataFrame) -> list[Column]:
    return [
        Column("Region", rows.region),
        Column("Scenario", rows.scenario),
        *_weight_columns(rows),
        Column("Spawning biomass", rows.mohn_rho, THREE, "Mohn's rho"),
        Column("Recruits", rows.mohn_rho_recruits, THREE, "Mohn's rho"),
        Column("Forecast", rows.mohn_rho_forecast, THREE, "Mohn's rho"),
        Column("Peels used", rows.peels_used),
        plausible(rows),
        Column("Implausible fits", rows.implausible_fits),
        Column("Rho without them", rows.mohn_rho_plausible, THREE),
    ]


def _retrospective(results: RunResults) -> Iterator[Block]:
    marks = (
        f"{rule(results)} “Plausible” is said of the fit to all years, and “Implausible fits” counts its "
        "peels too. “Rho without them” is of spawning biomass."
    )
    yield Block("Definitions", notes=[DEFINITION, marks])
    for region in results.regions:
        rows = region.at_own_weights("retrospective").copy()
        # The balanced model estimates its variances, and has no weights.
        rows.loc[rows.scenario.isin(results.config.balanced), ["spawn_weight", "catch_weight"]] = None
        yield Block(
            f"{region.name}: Mohn's rho by scenario", [*_rho_columns(rows), scenario_meanings(results, rows)]
        )
    for region in results.regions:
        rows = region.at_own_weights("retrospective_peels")
        rows = rows[rows.scenario == region.scenario]
        if rows.empty:
            continue
        columns = [Column("Last year", rows.last_year), Column("Peel", rows.peel)]
        for group, own, full, error, shown in (
            ("Spawning biomass (t)", "spawning_biomass_t", "spawning_biomass_t", "spawning_biomass", WHOLE),
            ("Recruits (millions)", "recruits_millions", "recruits_millions", "recruits", ONE),
            (
                "Next pre-fishery biomass (t)",
                "forecast_from_age_1_t",
                "prefishery_biomass_t",
                "forecast",
                WHOLE,
            ),
        ):
            columns += [
                Column("Peel", rows[own], shown, group),
                Column("All data", rows[f"full_{full}"], shown, group),
                Column("Error", rows[f"{error}_error"], PERCENT, group),
            ]
        columns += [yes_or_no("Converged", rows.converged), plausible(rows)]
        yield Block(f"{region.name}: each peel of the {results.fit_name}", columns, explained(results, rows))
    for region in results.regions:
        rows = region.grid("retrospective")
        yield Block(f"{region.name}: Mohn's rho across the base model's weight grid", _rho_columns(rows))


def _measures(rows: pd.DataFrame) -> list[Column]:
    return [
        Column("Worst", rows.worst_rho, THREE, "Mohn's rho"),
        Column("In", rows.worst_rho_region, group="Mohn's rho"),
        yes_or_no("Passes", rows.passes_rho)._replace(group="Mohn's rho"),
        Column("Regions with a caution", rows.cautions),
        Column("Implausible", rows.implausible_fits, group="Fits"),
        Column("Not converged", rows.unconverged_fits, group="Fits"),
        Column("Error", rows.hindcast_error, THREE, "Hindcast"),
        Column("Rank", rows.hindcast_rank, group="Hindcast"),
        Column("Error of last survey", rows.last_survey_error, THREE, "Hindcast"),
        Column("Error of smoothed survey", rows.smoothed_survey_error, THREE, "Hindcast"),
        Column("Index residual", rows.index_residual, THREE),
        yes_or_no("Credible", rows.credible),
        Column("Rank if credible", rows["rank"]),
    ]


def _weight_columns(rows: pd.DataFrame) -> list[Column]:
    return [Column("Spawn weight", rows.spawn_weight), Column("Catch weight", rows.catch_weight)]


def _weights(results: RunResults) -> Iterator[Block]:
    pairs, scenarios = results["weight_summary"], results["scenario_summary"]
    notes = [
        BELIEF_RULE,
        "The hindcast error is the mean of |ln predicted − ln observed| for each peel's next spawn index, "
        f"and the index residual is the root mean square of the log residuals. {rule(results)}",
        "The smoothed survey is a weighted mean of the last three surveys.",
    ]
    yield Block(
        "The base model at each pair of weights, over all regions and peels",
        [*_weight_columns(pairs), *_measures(pairs)],
        notes,
    )
    columns = _weight_columns(pairs)
    for region in results.regions:
        rows = pairs[["spawn_weight", "catch_weight"]].merge(region["advice_grid"], how="left")
        columns += [
            Column("Harvest", rows.harvest_t, WHOLE, region.code),
            yes_or_no("Sound", rows.in_range)._replace(group=region.code),
        ]
    notes = [SOUND]
    yield Block("The base model's harvest at each pair of weights (t)", columns, notes)
    advising = yes_or_no("Sets the advice", scenarios.sets_advice)
    yield Block(
        "Each scenario, over all regions and peels, by the same rule as the weights",
        [
            Column("Scenario", scenarios.scenario),
            advising,
            *_measures(scenarios),
            scenario_meanings(results, scenarios),
        ],
    )


def _numbers_at_age(region: Region) -> Iterator[Block]:
    if not region.fit.converged:
        yield Block(
            region.name, notes=[f"There are no estimates. The fit's status is “{region.fit.status}”."]
        )
        return
    at_age, series, residuals = region["at_age"], region.series, region["residuals"]
    hundred_thousands = 10 * at_age.pivot(index="year", columns="age", values="numbers_millions")
    residual = residuals[residuals.series == "index"].set_index("year").residual
    group = "Estimated numbers at age (100,000 fish) at the start of the season"
    synthetic = ["The spawn index is from a synthetic survey."] if region.results.synthetic else []
    marked = [] if region.fit.plausible else [f"This fit is implausible. {rule(region.results)}"]
    key = "SB is spawning biomass (t), SI is the spawn index (t), and RES is ln(SI / the predicted index)."
    yield Block(
        f"{region.name}: the {region.results.fit_name}",
        [
            Column("Season", [f"{year - 1}/{year % 100:02}" for year in series.year]),
            *(
                Column(text.age_class(age), numbers, WHOLE, group)
                for age, numbers in hundred_thousands.items()
            ),
            Column("SB", series.spawning_biomass_t, WHOLE),
            Column("SI", series.spawn_index_t, WHOLE),
            Column("RES", series.year.map(residual), TWO),
        ],
        [key, *marked, *synthetic],
    )
    means = at_age.groupby("age")[["availability", "gillnet_selectivity"]].mean()
    names = Column("Age", ["Average availability", "Average gillnet selectivity"])
    yield Block(
        "Schedules", [names, *(Column(text.age_class(age), row, TWO) for age, row in means.iterrows())]
    )
    fit = region.fit
    when = f" in {fit.last_year}" if region.balanced else ""
    parameters = {
        f"Spawn conversion q, before {fit.dive_from_year}": fit.q,
        f"Natural mortality M{when} (per year)": fit.natural_mortality,
        f"Dive q, from {fit.dive_from_year} (assumed)": fit.dive_q,
    }
    yield Block(
        "Parameters", [Column("Parameter", [*parameters]), Column("Estimate", [*parameters.values()], THREE)]
    )
