"""The advice for stocks too thinly sampled for a model, from spawn plus catch (Schweigert 2004, 2.2)."""

import pandas as pd

from herring.advice.forecasts import no_advice
from herring.advice.states import Basis, Limit, NoAdvice
from herring.advice.tables import MINOR_STOCKS
from herring.config.plan import Config
from herring.config.regions import MINOR_REGIONS, match_region
from herring.stock.data import FISHERIES
from herring.tables import Row

KEY = ["region", "year"]
FIRST_MATURE_AGE = 2
SPAWN_PARTS = {
    "surface_t": "spawn_surface_t",
    "macrocystis_t": "spawn_macrocystis_t",
    "understory_t": "spawn_dive_t",
}
"""The spawn index's columns, and their names here."""
CATCHES = [f"catch_{fishery}_t" for fishery in FISHERIES]


def eggs_per_gram(at_age: pd.DataFrame) -> pd.Series:
    """Return the eggs for each gram of fish of both sexes, by region and year.

    This is Σ (proportion × fecundity × share female) / Σ (proportion × weight), over ages 2+ and older.
    """
    mature = at_age[(at_age.age >= FIRST_MATURE_AGE) & (at_age.proportion > 0)].set_index(KEY)
    eggs = mature.proportion * mature.fecundity_eggs * mature.proportion_female
    return eggs.groupby(KEY).sum() / (mature.proportion * mature.weight_g).groupby(KEY).sum()


def escapement_table(
    config: Config,
    index: pd.DataFrame,
    catch: pd.DataFrame,
    spawn_parts: pd.DataFrame | None,
    ponds: pd.DataFrame,
    at_age: pd.DataFrame,
) -> pd.DataFrame:
    """Return each minor stock's biomass, B = catch + eggs / (eggs per gram), in each year with data.

    Without a survey the stock is the catch alone, as Table 2.1 has it, and `surveyed` is false.
    """
    settings, regions = config.advice.minor_stocks, config.minor_regions
    spawn = _rows_of(regions, index).spawn_index_t.to_frame("spawn_total_t")
    if spawn_parts is not None:
        spawn = spawn.join(_rows_of(regions, spawn_parts)[list(SPAWN_PARTS)].rename(columns=SPAWN_PARTS))
    landed = _rows_of(regions, catch).pivot(columns="fishery", values="catch_t").reindex(columns=FISHERIES)
    counts = ponds.set_index(KEY)
    ponds_t = counts.closed_ponds * settings.closed_pond_t + counts.open_ponds * settings.open_pond_t
    parts = [spawn, landed.set_axis(CATCHES, axis=1), ponds_t.rename("ponds_t")]
    table = pd.concat(parts, axis=1).sort_index().fillna(dict.fromkeys([*CATCHES, "ponds_t"], 0.0))
    table["catch_seine_t"] += table.ponds_t
    table["catch_total_t"] = table[CATCHES].sum(axis=1)
    table["surveyed"] = table.spawn_total_t.notna()
    table["total_stock_t"] = table.spawn_total_t.fillna(0) + table.catch_total_t
    table["spawn_by_age_t"] = (
        table.spawn_total_t * settings.eggs_per_g / eggs_per_gram(at_age).reindex(table.index)
    )
    table["total_stock_by_age_t"] = table.spawn_by_age_t + table.catch_total_t
    return MINOR_STOCKS.frame(table.reset_index())


def _rows_of(regions: list[str], table: pd.DataFrame) -> pd.DataFrame:
    """Return a table's rows for these regions, under these spellings, indexed by region and year."""
    names = table.region.map({name: match_region(name, regions) for name in table.region.unique()})
    own = table.assign(region=names.astype(object))[names.isin(regions)]
    return own.astype({"year": int}).set_index(KEY)


def minor_advice(config: Config, escapement: pd.DataFrame, last_year: int) -> dict[str, Row]:
    """Return each minor stock's row of the advice table."""
    return {
        region: _advice(escapement, region, last_year, config.advice.minor_stocks.harvest_rate)
        for region in config.minor_regions
        # A27 and A2W are listed by default, so data without them need no remark.
        if region not in MINOR_REGIONS or region in set(escapement.region)
    }


def _advice(escapement: pd.DataFrame, region: str, last_year: int, rate: float) -> Row:
    """Return a harvest of rate × last season's biomass, which is estimated by age if possible.

    A stock with no survey in the last season gets no advice, even if it has an older one.
    """
    row: Row = {"region": region, "year": last_year + 1, "harvest_rate": rate, "selected": False}
    surveyed = escapement[
        (escapement.region == region) & escapement.surveyed & (escapement.year <= last_year)
    ]
    if surveyed.empty or surveyed.year.max() < last_year:
        latest = "" if surveyed.empty else f"; the latest is for {surveyed.year.max()}"
        return row | no_advice(NoAdvice.NO_INDEX.state(year=last_year, latest=latest))
    last = surveyed.set_index("year").loc[last_year]
    by_age = pd.notna(last.total_stock_by_age_t)
    biomass_t = last.total_stock_by_age_t if by_age else last.total_stock_t
    return row | {
        "forecast_t": biomass_t,
        "current_biomass_t": biomass_t,
        "harvest_t": rate * biomass_t,
        "selected": True,
        "rule": Basis.MINOR_BY_AGE if by_age else Basis.MINOR,
        "limited_by": Limit.RATE,
    }
