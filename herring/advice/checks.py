"""How far advice can be trusted: its change from fit to fit, and how past forecasts turned out."""

from collections.abc import Iterable

import pandas as pd

from herring.advice.recruitment import LEVELS, breakpoints, category
from herring.advice.tables import FLAG, INTEGER, TEXT, Row, numbers, texts, typed
from herring.models.fit import Fit

ONE_LINE = {
    **texts("scenario", "region"),
    "peel": INTEGER,
    **numbers("spawn_weight", "catch_weight"),
    "year": INTEGER,
    **texts("recruitment", "rule"),
    **numbers("forecast_t", "cutoff_t", "harvest_t"),
    **texts("limited_by", "no_advice", "fit_status"),
    **numbers("current_biomass_t", "adults_t"),
    **numbers(*(f"{quantity}_{level}_t" for quantity in ("forecast", "harvest") for level in LEVELS)),
    **numbers("forecast_from_age_1_t"),
}
PEELS = {
    **ONE_LINE,
    **numbers("observed_biomass_t", "catch_t", "roe_catch_t", "escapement_t"),
    "observed_recruitment": TEXT,
    **numbers("forecast_error", "forecast_average_error", "forecast_from_age_1_error", "advised_rate"),
}
VARIANTS = {**ONE_LINE, "is_base": FLAG}


def one_line(rows: list[Row]) -> Row:
    """One fit's rows of advice as one: the selected level, with the three levels alongside."""
    line = {name: value for name, value in rows[0].items() if name in ONE_LINE}
    for name in ("recruitment", "forecast_t", "harvest_t", "limited_by"):
        line[name] = next((row[name] for row in rows if row["selected"]), None)
    for row in rows:
        if level := row.get("recruitment"):
            line |= {f"forecast_{level}_t": row["forecast_t"], f"harvest_{level}_t": row.get("harvest_t")}
    return line


def beside_base(lines: Iterable[Row]) -> pd.DataFrame:
    """Lines for several fits of each region, with their change from the one that `is_base`."""
    table = typed(lines, VARIANTS)
    base = table[table.is_base].set_index("region").reindex(table.region).set_axis(table.index)
    return table.assign(
        forecast_change_t=table.forecast_t - base.forecast_t,
        harvest_change_t=table.harvest_t - base.harvest_t,
        recruitment_changed=table.recruitment != base.recruitment,
    )


def what_followed(full: Fit, year: int) -> Row:
    """A season as the fit to all the data sees it. Only the catch is known if that did not converge."""
    place = year - int(full.data.years[0])
    winter_t, *roe_t = full.data.catch_t[:, place]
    row: Row = {"catch_t": winter_t + sum(roe_t), "roe_catch_t": sum(roe_t)}
    if (stock := full.stock) is None:
        return row
    return row | {
        "observed_biomass_t": stock.prefishery_biomass_t[place],
        "escapement_t": stock.spawning_biomass_t[place],
        "observed_recruitment": category(
            stock.recruits_millions[place], breakpoints(stock.recruits_millions)
        ),
    }


def peel_table(lines: Iterable[Row]) -> pd.DataFrame:
    """Lines with what followed them. An error is forecast / observed − 1."""
    table = typed(lines, PEELS)
    for name in ("forecast", "forecast_average", "forecast_from_age_1"):
        table[f"{name}_error"] = table[f"{name}_t"] / table.observed_biomass_t - 1
    return table.assign(advised_rate=table.harvest_t / table.observed_biomass_t)
