"""This module shows how far advice can be trusted: how it varies by fit, and how past forecasts did."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import pandas as pd

from herring.advice import tables
from herring.advice.adviser import Adviser
from herring.advice.forecasts import unfished_biomass_t
from herring.advice.recruitment import breakpoints, category
from herring.advice.trawl import retrospective
from herring.config.plan import Config, FitKey
from herring.models.fit import Fit
from herring.models.year_classes import sampled_recruits
from herring.tables import Row, Written

OF_A_LEVEL = ("recruitment", "forecast_t", "harvest_t", "limited_by")


def across_fits(
    config: Config, adviser: Adviser, fit_of: Callable[[FitKey], Fit], screening: pd.DataFrame
) -> Written:
    """Return the advice of each pair of weights, scenario and peel. `screening` is `fit_screening`."""
    screened = {_key(row): row for row in screening.to_dict("records")}

    @cache
    def unfished_t(region: str, peel: int) -> float | None:
        """Return the unfished biomass that the ASM's fits borrow from the balanced one of the same years."""
        return (
            unfished_biomass_t(fit_of(config.key(region, peel, config.balanced[0])))
            if config.balanced
            else None
        )

    def line(key: FitKey) -> Row:
        fit = fit_of(key)
        borrowed_t = None if key.scenario in config.balanced else unfished_t(key.region, key.peel)
        rows = adviser.advise(fit, config.rule_of(key.region), borrowed_t, peel=key.peel)
        return one_line(fit, rows) | key._asdict()

    def variant(key: FitKey) -> Row:
        roles = {"is_base": config.key(key.region), "sets_advice": config.advising(key.region)}
        flags = {name: screened[key][name] for name in tables.SCREENED}
        return line(key) | flags | {role: key == holder for role, holder in roles.items()}

    grid, scenarios, peels, trawled = [], [], [], []
    for region in config.regions:
        base, full = config.key(region), fit_of(config.advising(region))
        grid += [variant(base._replace(spawn_weight=s, catch_weight=c)) for s, c in config.weight_pairs]
        scenarios += [variant(config.key(region, scenario=name)) for name in config.models]
        keys = [config.advising(region, peel) for peel in config.peels if peel]
        peels += [row | what_followed(full, row["year"]) for row in map(line, keys)]
        for label, series in adviser.calibrations(region):
            rows = retrospective(full, {key.peel: fit_of(key) for key in keys}, series)
            trawled += [row | label for row in rows]
    advice = tables.ADVICE_SCENARIOS.frame(row for row in scenarios if row["sets_advice"])
    return {
        tables.ADVICE_GRID: beside_advice(tables.ADVICE_GRID.frame(grid), advice),
        tables.ADVICE_SCENARIOS: beside_advice(tables.ADVICE_SCENARIOS.frame(scenarios), advice),
        tables.FORECAST_PEELS: peel_table(peels),
        tables.TRAWL_RETROSPECTIVE: trawled,
    }


def in_range_by_key(screening: pd.DataFrame) -> dict[FitKey, bool]:
    """Return whether each fit to all the years may enter a range, from the table `fit_screening`."""
    return {_key(row): row["in_range"] for row in screening.to_dict("records")}


def _key(row: Mapping[Any, Any]) -> FitKey:
    return FitKey(row["scenario"], row["region"], 0, row["spawn_weight"], row["catch_weight"])


def one_line(fit: Fit, rows: list[Row]) -> Row:
    """Return one fit's advice as one row: the selected level, with the three levels alongside."""
    line = {name: rows[0].get(name) for name in tables.ONE_LINE | tables.STATES | tables.UNDER_RULE}
    line["plausible"] = fit.plausible
    line |= {name: value for name, value in rows[0].items() if name in tables.MODEL_FORECAST}
    line |= {name: next((row.get(name) for row in rows if row["selected"]), None) for name in OF_A_LEVEL}
    for row in rows:
        if level := row.get("recruitment"):
            line |= {f"forecast_{level}_t": row["forecast_t"], f"harvest_{level}_t": row.get("harvest_t")}
    return line | {"forecast_from_age_1_t": None if fit.stock is None else fit.stock.forecast.from_age_1_t}


def beside_advice(table: pd.DataFrame, advice: pd.DataFrame) -> pd.DataFrame:
    """Return the lines of other fits, with the change of each from its region's line in `advice`."""
    advised = advice.set_index("region").reindex(table.region).set_axis(table.index)
    return table.assign(
        forecast_change_t=table.forecast_t - advised.forecast_t,
        harvest_change_t=table.harvest_t - advised.harvest_t,
        recruitment_changed=table.recruitment != advised.recruitment,
    )


def what_followed(full: Fit, year: int) -> Row:
    """Return a past season's biomass and catch from the full fit, or only its catch if that fit failed."""
    place = year - int(full.data.years[0])
    winter_t, *roe_t = full.data.catch_t[:, place]
    row: Row = {"catch_t": winter_t + sum(roe_t), "roe_catch_t": sum(roe_t)}
    if (stock := full.stock) is None:
        return row
    return row | {
        "observed_biomass_t": stock.prefishery_biomass_t[place],
        "escapement_t": stock.spawning_biomass_t[place],
        "observed_recruitment": category(
            stock.recruits_millions[place],
            breakpoints(stock.recruits_millions),
            sampled_recruits(full.data, full.model)[place],
        ),
    }


def peel_table(lines: list[Row]) -> pd.DataFrame:
    """Return the table `forecast_peels` from its lines. An error is forecast / observed − 1."""
    table = tables.FORECAST_PEELS.frame(lines)
    for name in ("forecast", "forecast_average", "forecast_from_age_1"):
        table[f"{name}_error"] = table[f"{name}_t"] / table.observed_biomass_t - 1
    return table.assign(advised_rate=table.harvest_t / table.observed_biomass_t)
