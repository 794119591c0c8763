"""Find the highest harvest rate at which a rule meets the conservation objective."""

from collections.abc import Iterable, Sequence
from itertools import takewhile

import numpy as np

from herring.config.evaluation import Evaluation
from herring.config.rules import StockRule
from herring.evaluation.futures import Case
from herring.evaluation.measures import mean_of, performance, reaches
from herring.evaluation.states import DOUBT_ERRORS
from herring.evaluation.tables import Knowledge
from herring.stock.data import Array
from herring.tables import Row

WORST = {
    "p_above_limit": min,
    "no_fishing_p_above_limit": min,
    "added_risk": max,
    "p_above_upper_reference": min,
}
"""For each measure, the function that picks its worst value among the operating models."""


def at_one_rate(cases: Sequence[Case], rule: StockRule, settings: Evaluation, upper_t: Array | None) -> Row:
    """Return a region's row of `rule_tuning` for one rate, from that rate's case for each operating model.

    The rate is safe only if the objective is met by two standard errors in every operating model. Among
    several rates, one would otherwise often pass by luck.
    """
    futures = {case.operating_model: case.futures[rule.name, Knowledge.ASSESSED] for case in cases}
    found = {model: performance(own, rule, settings, upper_t) for model, own in futures.items()}
    row: Row = {"region": cases[0].region, "rule": rule.name, "rate": rule.rate}
    row["operating_model"] = min(found, key=lambda model: found[model]["p_above_limit"])
    for name, worst in WORST.items():
        if values := [(own[name], own[f"{name}_se"]) for own in found.values() if name in own]:
            row[name], row[f"{name}_se"] = worst(values)
    # A replicate meets the same draws under every operating model, so those are not independent.
    row |= mean_of("mean_catch_t", np.hstack([own.catch_t for own in futures.values()]))
    row |= {name: sum(own[name] for own in found.values()) for name in ("fits", "failed_fits")}
    lowest = min(own["p_above_limit"] - DOUBT_ERRORS * own["p_above_limit_se"] for own in found.values())
    return row | {"safe": reaches(lowest, settings.lowest_p_above_limit)}


def with_best(rows: Iterable[Row]) -> list[Row]:
    """Return one region's rows in order of rate, with the best rate marked if any is safe.

    A safe rate above an unsafe one is not chosen, as only chance can make more fishing look safer.
    """
    ordered = sorted(rows, key=lambda row: row["rate"])
    safe = len(list(takewhile(lambda row: row["safe"], ordered)))
    return [row | {"best": place == safe} for place, row in enumerate(ordered, 1)]
