"""How each rule performed, with Monte Carlo standard errors.

The years of one replicate are not independent, so every error comes from the spread among replicates.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd

from herring.config.evaluation import Evaluation, RuleKind
from herring.evaluation.tables import (
    COST,
    EVALUATION,
    EVALUATION_QUANTILES,
    EVALUATION_SAMPLES,
    PERFECT,
    QUANTILES,
    SAMPLED_REPLICATES,
    Knowledge,
)
from herring.stock.data import Array
from herring.tables import Row, Table

KINDS = get_args(RuleKind)


class Futures(NamedTuple):
    """One rule's simulated years, with one kind of knowledge. Each array is (replicate, year)."""

    spawning_biomass_t: Array
    catch_t: Array
    limit_t: Array
    fit_failed: Array

    @property
    def above_limit(self) -> Array:
        return (self.spawning_biomass_t >= self.limit_t).astype(float)


def futures_in(rows: pd.DataFrame) -> Futures:
    ordered, shape = rows.sort_values(["replicate", "year"]), (rows.replicate.nunique(), rows.year.nunique())
    arrays = [ordered[name].to_numpy(float, na_value=np.nan).reshape(shape) for name in Futures._fields]
    if not np.isfinite(arrays).all():  # A comparison would pass over it in silence.
        raise ValueError(f"a simulated year under the rule {rows.rule.iloc[0]} has a missing value")
    return Futures(*arrays)


def mean_of(name: str, yearly: Array) -> Row:
    means = yearly.mean(axis=1)
    return {name: means.mean(), f"{name}_se": means.std(ddof=1) / np.sqrt(len(means))}


def variability(catch_t: Array) -> Row:
    """R = Σ a / Σ b, with a and b each replicate's Σ |change in catch| and Σ catch.

    As for any ratio of means, se = sd(a − R b) / (mean b × √n). No catch gives no ratio, and a catch in only
    one replicate gives no error.
    """
    changes, totals = np.abs(np.diff(catch_t)).sum(axis=1), catch_t.sum(axis=1)
    if not totals.any():
        return {}
    ratio = changes.sum() / totals.sum()
    error = (changes - ratio * totals).std(ddof=1) / (totals.mean() * np.sqrt(len(totals)))
    return {"catch_variability": ratio, "catch_variability_se": error if (totals > 0).sum() > 1 else None}


def measures(futures: Futures) -> Row:
    return {
        **mean_of("p_above_limit", futures.above_limit),
        **mean_of("mean_catch_t", futures.catch_t),
        **variability(futures.catch_t),
        **mean_of("share_closed", (futures.catch_t == 0).astype(float)),
    }


def performance(assessed: Futures, perfect: Futures | None, settings: Evaluation) -> Row:
    row = measures(assessed)
    margin = row["p_above_limit"] - settings.lowest_p_above_limit
    row |= {
        "replicates": len(assessed.catch_t),
        "failed_fits": assessed.fit_failed.sum(),
        # A mean of shares can miss an objective that it meets exactly, by rounding alone.
        "meets_conservation": round(margin, 12) >= 0,
        "conservation_in_doubt": abs(margin) < 2 * row["p_above_limit_se"],
    }
    if "catch_variability" in row:
        row["meets_variability"] = row["catch_variability"] < settings.highest_catch_variability
    if perfect is not None:
        row |= {PERFECT + name: value for name, value in measures(perfect).items()}
        # Both met the same draws, so their difference is known far better than either is.
        row |= mean_of(f"{COST}p_above_limit", perfect.above_limit - assessed.above_limit)
        row |= mean_of(f"{COST}mean_catch_t", perfect.catch_t - assessed.catch_t)
    return row


def yearly_quantiles(futures: Futures, years: Iterable[int]) -> Iterator[Row]:
    columns = {
        f"{of}_{name}_t": np.quantile(values, share, axis=0)
        for of, values in (("biomass", futures.spawning_biomass_t), ("catch", futures.catch_t))
        for name, share in QUANTILES.items()
    }
    columns |= {
        "limit_t": np.median(futures.limit_t, axis=0),
        "p_above_limit": futures.above_limit.mean(axis=0),
    }
    for place, year in enumerate(years):
        yield {"year": year} | {name: values[place] for name, values in columns.items()}


def tables_of(blocks: Iterable[pd.DataFrame], settings: Evaluation) -> dict[Table, list[Row]]:
    """The results of one region and operating model, from its blocks of `evaluation_years` in order.

    Exact quantiles need every replicate, so four numbers are kept of each year, and the rest is let go.
    """
    parts = defaultdict(list)
    samples: dict[object, list[Row]] = defaultdict(list)
    for block in blocks:
        case, years = block[["region", "operating_model"]].iloc[0].to_dict(), sorted(set(block.year))
        for key, rows in block.groupby(["rule", "knowledge"]):
            parts[key].append(futures_in(rows))
            sampled = rows[rows.replicate < SAMPLED_REPLICATES].sort_values(["replicate", "year"])
            samples[key] += sampled.to_dict("records")

    tables: dict[Table, list[Row]] = {EVALUATION: [], EVALUATION_QUANTILES: [], EVALUATION_SAMPLES: []}
    # Not in the config's order, which depends on how its files were merged.
    for name, rule in sorted(settings.rules.items(), key=lambda each: (KINDS.index(each[1].kind), each[0])):
        found = {}
        for knowledge in (each for each in Knowledge if (name, each) in parts):
            found[knowledge] = Futures(*map(np.concatenate, zip(*parts.pop((name, knowledge)), strict=True)))
            of = case | {"rule": name, "knowledge": knowledge}
            tables[EVALUATION_QUANTILES] += [of | row for row in yearly_quantiles(found[knowledge], years)]
            tables[EVALUATION_SAMPLES] += samples[name, knowledge]
        assessed = found[Knowledge.ASSESSED]
        row = case | {"rule": name, "fits": 0 if rule.kind == "no_fishing" else assessed.catch_t.size}
        tables[EVALUATION].append(row | performance(assessed, found.get(Knowledge.PERFECT), settings))
    return tables
