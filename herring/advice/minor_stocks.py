"""Stocks too thinly sampled for the model: escapement plus catch (Schweigert 2004, section 2.2)."""

import pandas as pd

from herring.advice.tables import FLAG, INTEGER, TEXT, Row, numbers, typed
from herring.stock.data import FISHERIES

KEY = ["region", "year"]
FIRST_MATURE_AGE = 2
SPAWN_PARTS = ["spawn_surface_t", "spawn_macrocystis_t", "spawn_dive_t"]
CATCHES = [f"catch_{fishery}_t" for fishery in FISHERIES]
ESCAPEMENT = {
    "region": TEXT,
    "year": INTEGER,
    "surveyed": FLAG,
    **numbers(*SPAWN_PARTS, "spawn_total_t", *CATCHES, "ponds_t", "catch_total_t", "total_stock_t"),
    **numbers("spawn_by_age_t", "total_stock_by_age_t"),
}


def pond_removals_t(ponds: pd.DataFrame, closed_pond_t: float, open_pond_t: float) -> pd.Series:
    """By region and year, the herring that spawn-on-kelp ponds are taken to remove."""
    counts = ponds.set_index(KEY)
    return counts.closed_ponds * closed_pond_t + counts.open_ponds * open_pond_t


def eggs_per_gram(at_age: pd.DataFrame) -> pd.Series:
    """By region and year, Σ P F SR / Σ P W over ages 2+ and older: eggs for each gram of both sexes."""
    mature = at_age[(at_age.age >= FIRST_MATURE_AGE) & (at_age.proportion > 0)].set_index(KEY)
    eggs = mature.proportion * mature.fecundity_eggs * mature.proportion_female
    return eggs.groupby(KEY).sum() / (mature.proportion * mature.weight_g).groupby(KEY).sum()


def escapement_table(
    spawn: pd.DataFrame,
    catch: pd.DataFrame,
    ponds_t: pd.Series,
    at_age: pd.DataFrame,
    index_eggs_per_g: float,
) -> pd.DataFrame:
    """B = C + eggs / (eggs per gram), for each year with a survey or a catch.

    `spawn` has region, year, spawn_total_t and any of SPAWN_PARTS. Its tonnes assume `index_eggs_per_g`.
    Without a survey the stock is the catch alone, as Table 2.1 has it, and `surveyed` is false.
    """
    landed = catch.pivot(index=KEY, columns="fishery", values="catch_t").reindex(columns=FISHERIES)
    parts = [spawn.set_index(KEY), landed.set_axis(CATCHES, axis=1), ponds_t.rename("ponds_t")]
    table = pd.concat(parts, axis=1).sort_index().fillna(dict.fromkeys([*CATCHES, "ponds_t"], 0.0))
    table["catch_seine_t"] += table.ponds_t
    table["catch_total_t"] = table[CATCHES].sum(axis=1)
    table["surveyed"] = table.spawn_total_t.notna()
    table["total_stock_t"] = table.spawn_total_t.fillna(0) + table.catch_total_t
    table["spawn_by_age_t"] = (
        table.spawn_total_t * index_eggs_per_g / eggs_per_gram(at_age).reindex(table.index)
    )
    table["total_stock_by_age_t"] = table.spawn_by_age_t + table.catch_total_t
    return typed(table.reset_index(), ESCAPEMENT)


def minor_advice(escapement: pd.DataFrame, region: str, last_year: int, rate: float) -> Row:
    """H = rate × B of the last season, by age where that estimate exists. An older survey will not do."""
    row: Row = {"region": region, "year": last_year + 1, "harvest_rate": rate, "selected": False}
    surveyed = escapement[
        (escapement.region == region) & escapement.surveyed & (escapement.year <= last_year)
    ]
    if surveyed.empty or surveyed.year.max() < last_year:
        latest = "" if surveyed.empty else f"; the latest is for {surveyed.year.max()}"
        return row | {"no_advice": f"there is no spawn index for {last_year}{latest}"}
    last = surveyed.set_index("year").loc[last_year]
    by_age = pd.notna(last.total_stock_by_age_t)
    biomass_t = last.total_stock_by_age_t if by_age else last.total_stock_t
    return row | {
        "forecast_t": biomass_t,
        "current_biomass_t": biomass_t,
        "harvest_t": rate * biomass_t,
        "selected": True,
        "rule": "minor stock by age" if by_age else "minor stock",
        "limited_by": "rate",
    }
