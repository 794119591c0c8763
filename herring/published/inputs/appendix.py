"""Builds the four input tables from Appendices 1 and 2 and Tables 2.1 and 2.2 of the report."""

from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from herring.errors import InputError, Problem
from herring.published.inputs.weight_at_age import PERCENT_COLUMNS, estimate_weights
from herring.published.reader import read_printed
from herring.states import Caveat, Part, Severity, State
from herring.stock.data import AGE_COLUMNS

FIRST_ROE_YEAR = 1972
KEY = ["region", "year", "fishery"]
MINOR_GEARS = {"catch_seine_t": "Seine", "catch_gillnet_t": "Gillnet", "catch_other_t": "Other"}


class Shortfall(Caveat):
    """The standing warnings about what had to be added to the printed data."""

    ESTIMATED_WEIGHTS = (
        "estimated_weights",
        Severity.WARNING,
        "Weights at age are estimated from the mean weights of seine catches, as the 2003 report does not "
        "print them. An error in them carries into the forecast biomass and the harvest. "
        "For real advice, supply observed weights.",
    )
    FILLED_CATCH = (
        "filled_catch",
        Severity.WARNING,
        "The scanned report lacks {tonnes:t} of catch, which is filled in, mostly from DFO's 2020 "
        "assessment ({seasons:semicolons}). The fits, and so the advice, may therefore differ from those "
        "printed. For real advice, supply the full catch records.",
    )


class Filled(Part):
    """The wording of one item in the list of seasons whose catch is filled in."""

    SEASONS = "filled_seasons", Severity.FINE, "{region} in {years:ranges}"


def input_tables(folder: Path) -> dict[str, pd.DataFrame]:
    """Return the catch, ages, weights and index tables, built from the printed tables in `folder`.

    The regions and years of Appendix 2 get all four. The minor stocks get only catch and index.
    """
    columns = "region year gear months sample_flag mean_weight_g number_aged catch_t catch_millions"
    rows = read_printed(folder, "catch_at_age", " ".join([columns, *PERCENT_COLUMNS]))
    index = read_printed(folder, "reconstruction", "region year spawn_index_t")
    minor = read_printed(folder, "minor_stocks", " ".join(["region year spawn_total_t", *MINOR_GEARS]))
    rows = rows[rows.region.isin(index.region)]
    weights = pd.concat(
        {
            region: estimate_weights(rows[rows.region == region], years.sort_values().to_numpy())
            for region, years in index.groupby("region").year
        },
        names=["region"],
    )
    spawned = minor.rename(columns={"spawn_total_t": "spawn_index_t"}).query("spawn_index_t > 0")
    return {
        "catch": pd.concat([catch_table(rows, _fill(folder)), _minor_catch(minor)], ignore_index=True),
        "ages": age_table(rows),
        "weights": weights.reset_index("region").reset_index(drop=True),
        "index": pd.concat([index.dropna(), spawned[index.columns]], ignore_index=True),
    }


def shortfalls(folder: Path, regions: Collection[str]) -> Iterator[State]:
    """Yield a warning for each way in which the input tables of `regions` hold more than was printed."""
    yield Shortfall.ESTIMATED_WEIGHTS.state(table="weights")
    fill = _fill(folder)
    fill = fill[fill.region.isin(regions)]
    if len(fill):
        seasons = [
            Filled.SEASONS.state(region, years=years.unique().tolist())
            for region, years in fill.groupby("region", sort=False).year
        ]
        yield Shortfall.FILLED_CATCH.state(table="catch", tonnes=fill.added_catch_t.sum(), seasons=seasons)


def _fill(folder: Path) -> pd.DataFrame:
    fill = read_printed(folder, "catch_fill", "region year fishery added_catch_t")
    if fill.fishery.isna().any():  # The row would drop out of the sums unseen.
        raise InputError(
            Problem("a value is needed in every row", str(folder / "catch_fill.csv"), column="fishery")
        )
    return fill


def with_fishery(rows: pd.DataFrame) -> pd.DataFrame:
    """Add the model's fishery to rows that give a gear and a season.

    All gillnet catch is one fishery. From 1972, spring seines and spawn on kelp are the roe seine fishery.
    The rest is the winter fishery.
    """
    roe = (rows.year >= FIRST_ROE_YEAR) & (rows.months == "Jan-Apr") & rows.gear.isin(["Seine", "Other"])
    return rows.assign(fishery=np.select([rows.gear == "Gillnet", roe], ["gillnet", "seine"], "winter"))


def catch_table(rows: pd.DataFrame, fill: pd.DataFrame) -> pd.DataFrame:
    """Return the catch by fishery, with the tonnes that `fill` restores.

    A fishery's catch in numbers is given only where all its rows have one.
    """
    landed = with_fishery(rows).query("catch_t > 0")
    added = fill.assign(catch_t=fill.added_catch_t, catch_millions=np.nan)
    parts = pd.concat([landed, added])[[*KEY, "catch_t", "catch_millions"]]
    parts["uncounted"] = ~(parts.catch_millions > 0)
    catch = parts.groupby(KEY, as_index=False).sum()
    catch["catch_millions"] = catch.catch_millions.mask(catch.pop("uncounted") > 0)
    return catch.round({"catch_millions": 6})


def age_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the fish aged by fishery: its rows' catch-weighted mean composition, times its sample size."""
    landed = with_fishery(rows).query("catch_t > 0").dropna(subset=[*PERCENT_COLUMNS, "number_aged"])
    samples = []
    for (region, year, fishery), group in landed.groupby(KEY):
        size = _sample_size(group, roe_era_winter=fishery == "winter" and year >= FIRST_ROE_YEAR)
        if size > 0:
            mean = group.catch_millions.to_numpy() @ group[PERCENT_COLUMNS].to_numpy()
            samples.append([region, year, fishery, *np.round(size * mean / mean.sum(), 4)])
    return pd.DataFrame(samples, columns=[*KEY, *AGE_COLUMNS])


def _sample_size(group: pd.DataFrame, *, roe_era_winter: bool) -> float:
    """Count the fish aged. Pooled rows reuse other rows' fish, so they count only as a last resort."""
    pooled = group.sample_flag == "pooled"
    own = group.number_aged[~pooled].sum()
    # A pooled winter row of the roe era repeats that season's roe sample, which is fitted already.
    if own > 0 or roe_era_winter or not pooled.any():
        return float(own)
    return float(group[pooled].nlargest(1, "catch_t").number_aged.iloc[0])


def _minor_catch(table: pd.DataFrame) -> pd.DataFrame:
    """Return the minor stocks' catch. Their tables give no months, so one of the roe era is put in spring."""
    rows = table.rename(columns=MINOR_GEARS).melt(
        ["region", "year"], list(MINOR_GEARS.values()), "gear", "catch_t"
    )
    landed = with_fishery(rows.assign(months="Jan-Apr")).query("catch_t > 0")
    return landed.groupby(KEY, as_index=False).catch_t.sum().round({"catch_t": 2})
