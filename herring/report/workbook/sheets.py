"""The workbook's sheets as rows of values, in the layouts of Schweigert (2004)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from herring.advice.states import LEVELS
from herring.config.plan import BASE, slug
from herring.config.regions import full_name
from herring.diagnostics.tables import DEFINITION
from herring.report import text
from herring.report.results import Region, RunResults

WHOLE, ONE, TWO, THREE, PERCENT, AS_IS = "#,##0", "#,##0.0", "#,##0.00", "0.000", "0%", "General"
KT = 1000
LONGEST_NAME = 31
"""Of a sheet, in Excel."""
SECTION_3_2 = {
    "objective": ("Objective function", WHOLE),
    "natural_mortality": ("Natural mortality", THREE),
    "current_biomass_t": ("Current biomass (t)", WHOLE),
    "q": ("Spawn conversion q", TWO),
    "forecast_adults_t": ("Forecast biomass 3+ (t)", WHOLE),
}


class Column(NamedTuple):
    title: str
    values: Sequence[object] | pd.Series
    number_format: str = AS_IS
    group: str = ""


class Block(NamedTuple):
    """A table under its title, with notes below it."""

    title: str
    columns: Sequence[Column] = ()
    notes: Sequence[str] = ()


class Sheet(NamedTuple):
    name: str
    description: str
    blocks: Sequence[Block]


def sheets(results: RunResults) -> list[Sheet]:
    return [
        Sheet(
            "Sensitivity",
            "The base model at each penalty weight (layout of section 3.2)",
            [*_sensitivity(results)],
        ),
        Sheet("Retrospective", "Mohn's rho, and each peel's estimates", [*_retrospective(results)]),
        Sheet(
            "Forecast", "Next season's forecast, and past ones (layout of Table 4.1)", [*_forecast(results)]
        ),
        Sheet("Harvest", "Forecasts, Cutoffs and harvests (layout of Table 4.3)", [*_harvest(results)]),
        *(
            Sheet(
                _numbers_name(region, place),
                f"Numbers at age for {region.name}, from the {results.fit_name} (layout of Appendix 2)",
                [*_numbers_at_age(region)],
            )
            for place, region in enumerate(results.regions, 1)
        ),
    ]


def _numbers_name(region: Region, place: int) -> str:
    """A region whose name Excel would refuse, or confuse with another's, goes by its number."""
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
                f"{region.name}: varying the {moved} weight", [*columns, Column("Status", rows.status)]
            )


def _rho_columns(rows: pd.DataFrame) -> list[Column]:
    return [
        Column("Region", rows.region),
        Column("Scenario", rows.scenario),
        Column("Spawn weight", rows.spawn_weight),
        Column("Catch weight", rows.catch_weight),
        Column("Spawning biomass", rows.mohn_rho, THREE, "Mohn's rho"),
        Column("Recruits", rows.mohn_rho_recruits, THREE, "Mohn's rho"),
        Column("Forecast", rows.mohn_rho_forecast, THREE, "Mohn's rho"),
        Column("Peels used", rows.peels_used),
    ]


def _retrospective(results: RunResults) -> Iterator[Block]:
    yield Block("Mohn's rho by scenario", _rho_columns(results.at_own_weights("retrospective")), [DEFINITION])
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
        converged = Column("Converged", ["yes" if each else "no" for each in rows.converged])
        yield Block(f"{region.name}: each peel of the {results.fit_name}", [*columns, converged])
    rows = results["retrospective"]
    yield Block("Mohn's rho across the weight grid", _rho_columns(rows[rows.scenario == BASE]))


def _by_level(results: RunResults, column: str) -> pd.DataFrame:
    rows = results["advice"].dropna(subset="recruitment")
    table = rows.pivot(index="region", columns="recruitment", values=column)
    return table.reindex(index=results.config.regions, columns=list(LEVELS)).astype(float)


def _forecast(results: RunResults) -> Iterator[Block]:
    rows, recruits = results["forecast_from_age_1"], _by_level(results, "recruits_t")
    forecasts = _by_level(results, "forecast_t")
    yield Block(
        "Next season's pre-fishery biomass (t)",
        [
            Column("Assessment region", rows.region.map(full_name)),
            Column("Season", rows.year),
            Column("Adults, 3+ and older", rows.adults_t, WHOLE),
            *(Column(level.capitalize(), recruits[level], WHOLE, "Recruits") for level in LEVELS),
            Column("From 1+", rows.recruits_t, WHOLE, "Recruits"),
            *(Column(level.capitalize(), forecasts[level], WHOLE, "Forecast") for level in LEVELS),
            Column("From 1+", rows.forecast_t, WHOLE, "Forecast"),
            Column("No advice because", rows.no_advice),
        ],
    )
    for year, past in reversed([*results["forecast_peels"].groupby("year")]):

        def totalled(title: str, values: pd.Series) -> Column:
            return Column(title, [*values, values.sum(skipna=False)], WHOLE)

        yield Block(
            f"The forecast from {year - 1} of the {year} run (t), and the {results.fit_name}'s estimate now",
            [
                Column("Assessment region", [*past.region.map(full_name), "Total"]),
                totalled("Forecast biomass", past.forecast_t),
                Column("Recruitment assumed", past.recruitment),
                totalled("Observed biomass", past.observed_biomass_t),
                Column("Recruitment observed", past.observed_recruitment),
                totalled("Roe catch", past.roe_catch_t),
                totalled("Escapement", past.escapement_t),
            ],
        )


def _harvest(results: RunResults) -> Iterator[Block]:
    config, intervals = results.config, results["uncertainty"]
    balanced = config.advice.scenario in config.balanced
    quantity = "forecast_t" if balanced else "forecast_from_age_1_t"
    intervals = intervals[intervals.quantity == quantity].set_index("region").reindex(config.regions)
    if balanced:
        own = results.advice.set_index("region").reindex(config.regions)
        method, limits = "", "95% limits"
        whose = "The limits are those of the model's own forecast, which sets no advice."
        beside = [
            Column("Forecast", own.model_forecast_t / KT, TWO, "The model's own"),
            Column("Harvest", own.model_harvest_t / KT, TWO, "The model's own"),
        ]
    else:
        method, limits = "profile_", "Profile 95% limits"
        whose = (
            "The profile limits and any grid's range are those of the forecast from the last year's 1+ fish."
        )
        beside = [
            Column("Lowest", intervals.grid_lowest / KT, ONE, "Weight grid"),
            Column("Highest", intervals.grid_highest / KT, ONE, "Weight grid"),
        ]
    forecasts, harvests = (_by_level(results, column) / KT for column in ("forecast_t", "harvest_t"))
    cutoffs = pd.Series([region.cutoff_t for region in results.regions], dtype=float)
    yield Block(
        "Abundance forecast, Cutoff and potential harvest (1,000 t)",
        [
            Column("Assessment region", [region.name for region in results.regions]),
            *(Column(level.capitalize(), forecasts[level], TWO, "Abundance forecast") for level in LEVELS),
            Column("Lower", intervals[f"{method}lower_95"] / KT, ONE, limits),
            Column("Upper", intervals[f"{method}upper_95"] / KT, ONE, limits),
            Column("Cutoff level", cutoffs / KT, ONE),
            *(Column(level.capitalize(), harvests[level], TWO, "Potential harvest") for level in LEVELS),
            *beside,
        ],
        [f"These are from the {results.fit_name}s. {whose}", *filter(None, [results.caution])],
    )
    for title, rows in (
        ("The advice (t)", results.advice),
        ("Advice by scenario (t)", results["advice_scenarios"]),
    ):
        columns = [
            Column("Assessment region", rows.region.map(full_name)),
            *([Column("Scenario", rows.scenario)] if "is_base" in rows else []),
            Column("Season", rows.year),
            Column("Recruitment", rows.recruitment),
            Column("Rule", rows.rule),
            *(
                Column(name.capitalize(), rows[f"{name}_t"], WHOLE)
                for name in ("forecast", "cutoff", "harvest")
            ),
            Column("Limited by", rows.limited_by),
            Column("No advice because", rows.no_advice),
        ]
        yield Block(title, columns, [f"The {results.fit_name}s set the advice."])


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
    yield Block(
        region.name,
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
        ["SB is spawning biomass (t), SI is the spawn index (t), and RES is ln(SI / (q × SB)).", *synthetic],
    )
    means = at_age.groupby("age")[["availability", "gillnet_selectivity"]].mean()
    names = Column("Age", ["Average availability", "Average gillnet selectivity"])
    yield Block(
        "Schedules", [names, *(Column(text.age_class(age), row, TWO) for age, row in means.iterrows())]
    )
    dive_from = region.fit.dive_from_year
    when = f" in {region.fit.last_year}" if region.balanced else ""
    yield Block(
        "Parameters",
        [
            Column(
                "Parameter",
                [f"Spawn conversion q, before {dive_from}", f"Natural mortality M{when} (per year)"],
            ),
            Column("Estimate", [region.fit.q, region.fit.natural_mortality], THREE),
        ],
    )
