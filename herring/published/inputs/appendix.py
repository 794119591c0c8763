"""Appendix 1's rows, by gear and months, as catch and age samples by fishery."""

import numpy as np
import pandas as pd

from herring.stock.data import AGE_COLUMNS

FIRST_ROE_YEAR = 1972
PERCENT_COLUMNS = [f"pct_{column}" for column in AGE_COLUMNS]
KEY = ["region", "year", "fishery"]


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
