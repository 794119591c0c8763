"""Measure how each rule performed in the simulated futures, with Monte Carlo standard errors.

The years of one replicate are not independent, so every error comes from the spread among replicates.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import get_args

import numpy as np

from herring.advice.states import LIMIT_SHARE
from herring.config.evaluation import Evaluation
from herring.config.rules import HarvestRule, RuleKind
from herring.evaluation.futures import Case, Futures
from herring.evaluation.states import DOUBT_ERRORS
from herring.evaluation.tables import (
    COST,
    EVALUATION,
    EVALUATION_QUANTILES,
    EVALUATION_SAMPLES,
    PERFECT,
    QUANTILES,
    Knowledge,
)
from herring.stock.data import Array
from herring.tables import Row, Table

KINDS = get_args(RuleKind)


def mean_of(name: str, yearly: Array) -> Row:
    """Return the mean of a (replicate, year) array as the column `name`, and its standard error."""
    means = yearly.mean(axis=1)
    return {name: means.mean(), f"{name}_se": means.std(ddof=1) / np.sqrt(len(means))}


def reaches(share: float, objective: float) -> bool:
    """Return whether a share meets an objective. One that meets it exactly can miss by rounding alone."""
    return bool(round(share - objective, 12) >= 0)


def variability(catch_t: Array) -> Row:
    """Return the catch's variability from year to year, and its standard error.

    R = Σ a / Σ b, with a and b each replicate's Σ |change in catch| and Σ catch. As for any ratio of means,
    se = sd(a − R b) / (mean b × √n). No catch gives no ratio, and a catch in one replicate gives no error.
    """
    changes, totals = np.abs(np.diff(catch_t)).sum(axis=1), catch_t.sum(axis=1)
    if not totals.any():
        return {}
    ratio = changes.sum() / totals.sum()
    error = (changes - ratio * totals).std(ddof=1) / (totals.mean() * np.sqrt(len(totals)))
    return {"catch_variability": ratio, "catch_variability_se": error if (totals > 0).sum() > 1 else None}


def measures(futures: Futures) -> Row:
    """Return the measures that are given both with an assessment and with perfect knowledge."""
    return {
        **mean_of("p_above_limit", futures.above_limit),
        **mean_of("mean_catch_t", futures.catch_t),
        **variability(futures.catch_t),
        **mean_of("share_closed", (futures.catch_t == 0).astype(float)),
    }


def performance(futures: Futures, rule: HarvestRule, settings: Evaluation, upper_t: Array | None) -> Row:
    """Return a rule's measures when a yearly assessment sets its quota, and whether they meet the objectives.

    `upper_t` is each replicate's upper reference, if the stock has one.
    """
    row, objective = measures(futures), settings.lowest_p_above_limit
    unfished = (futures.no_fishing_biomass_t >= futures.limit_t).astype(float)
    row |= {
        "replicates": len(futures.catch_t),
        "fits": futures.catch_t[:, 1:].size if rule.fishes else 0,
        "failed_fits": futures.fit_failed.sum(),
        "meets_conservation": reaches(row["p_above_limit"], objective),
        "conservation_in_doubt": abs(row["p_above_limit"] - objective)
        < DOUBT_ERRORS * row["p_above_limit_se"],
        "no_fishing_depletion": LIMIT_SHARE
        * np.median((futures.no_fishing_biomass_t / futures.limit_t)[:, -1]),
        **mean_of("no_fishing_p_above_limit", unfished),
        **mean_of("added_risk", unfished - futures.above_limit),
    }
    if "catch_variability" in row:
        row["meets_variability"] = row["catch_variability"] < settings.highest_catch_variability
    if upper_t is not None:
        row |= mean_of(
            "p_above_upper_reference", (futures.spawning_biomass_t >= upper_t[:, None]).astype(float)
        )
        row["meets_upper_reference"] = reaches(
            row["p_above_upper_reference"], settings.lowest_p_above_upper_reference
        )
    return row


def cost_of_error(assessed: Futures, perfect: Futures) -> Row:
    """Return a rule's measures with perfect knowledge, and how they differ from those with an assessment.

    Both met the same draws, so their difference is known far better than either is.
    """
    return {
        **{PERFECT + name: value for name, value in measures(perfect).items()},
        **mean_of(f"{COST}p_above_limit", perfect.above_limit - assessed.above_limit),
        **mean_of(f"{COST}mean_catch_t", perfect.catch_t - assessed.catch_t),
    }


def yearly_quantiles(futures: Futures, years: Iterable[int]) -> Iterator[Row]:
    """Yield a row for each year, with the quantiles of biomass and catch among the replicates."""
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


def in_order(rules: Mapping[str, HarvestRule]) -> list[str]:
    """Return the rules' names by kind and name, as their order in the config depends on merging."""
    return sorted(rules, key=lambda name: (KINDS.index(rules[name].kind), name))


def tables_of(
    case: Case,
    rules: Mapping[str, HarvestRule],
    settings: Evaluation,
    *,
    chosen: str | None = None,
    upper_t: Array | None = None,
) -> dict[Table, list[Row]]:
    """Return the result rows of one region under one operating model. `chosen` names the advising rule."""
    tables: dict[Table, list[Row]] = {EVALUATION: [], EVALUATION_QUANTILES: [], EVALUATION_SAMPLES: []}
    for name in in_order(rules):
        label = {"region": case.region, "operating_model": case.operating_model, "rule": name}
        found = {each: case.futures[name, each] for each in Knowledge if (name, each) in case.futures}
        for knowledge, futures in found.items():
            years = yearly_quantiles(futures, case.years)
            tables[EVALUATION_QUANTILES] += [label | {"knowledge": knowledge} | row for row in years]
            tables[EVALUATION_SAMPLES] += case.samples[name, knowledge]
        assessed, first = found[Knowledge.ASSESSED], case.samples[name, Knowledge.ASSESSED][0]
        row = label | {"chosen": name == chosen, "first_quota_t": first["quota_t"]}
        row |= performance(assessed, rules[name], settings, upper_t)
        if Knowledge.PERFECT in found:
            row |= cost_of_error(assessed, found[Knowledge.PERFECT])
        tables[EVALUATION].append(row)
    return tables
