"""The four input tables from Appendices 1 and 2 and from Tables 2.1 and 2.2, and what to know of them."""

from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from herring.errors import InputError, Problem
from herring.published.inputs.weight_at_age import PERCENT_COLUMNS, estimate_weights
from herring.published.reader import read_printed
from herring.states import Caveat, Severity, State
from herring.stock.data import AGE_COLUMNS

FIRST_ROE_YEAR = 1972
KEY = ["region", "year", "fishery"]
MINOR_GEARS = {"catch_seine_t": "Seine", "catch_gillnet_t": "Gillnet", "catch_other_t": "Other"}


class Shortfall(Caveat):
    ESTIMATED_WEIGHTS = (
        "estimated_weights",
        Severity.WARNING,
        "Weights at age are estimated from the mean weights of seine catches, not observed.",
    )
    FILLED_CATCH = (
        "filled_catch",
        Severity.WARNING,
        "{tonnes:,.0f} t of catch that the scanned report lacks is filled in, "
        "mostly from DFO's 2020 assessment ({seasons}).",
    )


def input_tables(folder: Path) -> dict[str, pd.DataFrame]:
    """The regions and years of Appendix 2 get all four tables; the minor stocks, catch and index."""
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
    """Where the input tables of `regions` hold more than was printed."""
    yield Shortfall.ESTIMATED_WEIGHTS.state(table="weights")
    fill = _fill(folder)
    fill = fill[fill.region.isin(regions)]
    if len(fill):
        seasons = "; ".join(
            f"{region} {', '.join(map(str, years.unique()))}"
            for region, years in fill.groupby("region", sort=False).year
        )
        yield Shortfall.FILLED_CATCH.state(table="catch", tonnes=fill.added_catch_t.sum(), seasons=seasons)


def _fill(folder: Path) -> pd.DataFrame:
    fill = read_printed(folder, "catch_fill", "region year fishery added_catch_t")
    if fill.fishery.isna().any():  # The row would drop out of the sums unseen.
        raise InputError(
            Problem("a value is needed in every row", str(folder / "catch_fill.csv"), column="fishery")
        )
    return fill


def with_fishery(rows: pd.DataFrame) -> pd.DataFrame:
    """Gillnets are one fishery; spring seines and spawn-on-kelp from 1972 another; the rest is winter."""
    roe = (rows.year >= FIRST_ROE_YEAR) & (rows.months == "Jan-Apr") & rows.gear.isin(["Seine", "Other"])
    return rows.assign(fishery=np.select([rows.gear == "Gillnet", roe], ["gillnet", "seine"], "winter"))


def catch_table(rows: pd.DataFrame, fill: pd.DataFrame) -> pd.DataFrame:
    """Catch by fishery, with the tonnes that `fill` restores. Numbers are given only where all are known."""
    landed = with_fishery(rows).query("catch_t > 0")
    added = fill.assign(catch_t=fill.added_catch_t, catch_millions=np.nan)
    parts = pd.concat([landed, added])[[*KEY, "catch_t", "catch_millions"]]
    parts["uncounted"] = ~(parts.catch_millions > 0)
    catch = parts.groupby(KEY, as_index=False).sum()
    catch["catch_millions"] = catch.catch_millions.mask(catch.pop("uncounted") > 0)
    return catch.round({"catch_millions": 6})


def age_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Fish aged by fishery: the catch-weighted mean composition of its rows, times its sample size."""
    landed = with_fishery(rows).query("catch_t > 0").dropna(subset=[*PERCENT_COLUMNS, "number_aged"])
    samples = []
    for (region, year, fishery), group in landed.groupby(KEY):
        size = _sample_size(group, roe_era_winter=fishery == "winter" and year >= FIRST_ROE_YEAR)
        if size > 0:
            mean = group.catch_millions.to_numpy() @ group[PERCENT_COLUMNS].to_numpy()
            samples.append([region, year, fishery, *np.round(size * mean / mean.sum(), 4)])
    return pd.DataFrame(samples, columns=[*KEY, *AGE_COLUMNS])


def _sample_size(group: pd.DataFrame, *, roe_era_winter: bool) -> float:
    """Pooled rows reuse other rows' fish, so they count only where a fishery has no fish of its own."""
    pooled = group.sample_flag == "pooled"
    own = group.number_aged[~pooled].sum()
    # A pooled winter row of the roe era repeats that season's roe sample, which is fitted already.
    if own > 0 or roe_era_winter or not pooled.any():
        return float(own)
    return float(group[pooled].nlargest(1, "catch_t").number_aged.iloc[0])


def _minor_catch(table: pd.DataFrame) -> pd.DataFrame:
    """Tables 2.1 and 2.2 give no months, so a catch of the roe era is taken as a spring catch."""
    rows = table.rename(columns=MINOR_GEARS).melt(
        ["region", "year"], list(MINOR_GEARS.values()), "gear", "catch_t"
    )
    landed = with_fishery(rows.assign(months="Jan-Apr")).query("catch_t > 0")
    return landed.groupby(KEY, as_index=False).catch_t.sum().round({"catch_t": 2})
