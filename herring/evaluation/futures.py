"""Gather the simulated years of many jobs into arrays, from which the measures are worked out."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from herring.evaluation.tables import SAMPLED_REPLICATES
from herring.stock.data import Array
from herring.tables import Row


class Futures(NamedTuple):
    """One rule's simulated years, with one kind of knowledge. Each array is (replicate, year)."""

    spawning_biomass_t: Array
    no_fishing_biomass_t: Array
    catch_t: Array
    limit_t: Array
    fit_failed: Array
    expected_index_t: Array
    index_cv: Array

    @classmethod
    def of(cls, rows: pd.DataFrame) -> Self:
        """Return the arrays of one rule's rows of `evaluation_years`, which may come in any order."""
        ordered = rows.sort_values(["replicate", "year"])
        shape = rows.replicate.nunique(), rows.year.nunique()
        arrays = [ordered[name].to_numpy(float, na_value=np.nan).reshape(shape) for name in cls._fields]
        if not np.isfinite(arrays).all():  # A comparison would pass over it in silence.
            raise ValueError(f"a simulated year under the rule {rows.rule.iloc[0]} has a missing value")
        return cls(*arrays)

    @property
    def above_limit(self) -> Array:
        """1 in each year whose spawning biomass is at or above the limit, and 0 in the others."""
        return (self.spawning_biomass_t >= self.limit_t).astype(float)


class Case(NamedTuple):
    """Everything that was simulated for one region under one operating model."""

    region: str
    operating_model: str
    years: list[int]
    futures: dict[tuple[str, str], Futures]
    """By the rule's name and its knowledge."""
    samples: dict[tuple[str, str], list[Row]]
    """The whole rows of the first few replicates, under the same keys."""


def gathered(blocks: Iterable[pd.DataFrame]) -> Case:
    """Join the blocks of `evaluation_years` of one region and operating model, which must come in order.

    Exact quantiles need every replicate, so a few numbers are kept of each year, and the rest is let go.
    """
    parts: dict[tuple[str, str], list[Futures]] = defaultdict(list)
    samples: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for block in blocks:
        for (rule, knowledge), rows in block.groupby(["rule", "knowledge"]):
            key = str(rule), str(knowledge)
            parts[key].append(Futures.of(rows))
            sampled = rows[rows.replicate < SAMPLED_REPLICATES].sort_values(["replicate", "year"])
            samples[key] += sampled.to_dict("records")
    futures = {key: Futures(*map(np.concatenate, zip(*parts.pop(key), strict=True))) for key in list(parts)}
    region, operating_model = block.region.iloc[0], block.operating_model.iloc[0]
    return Case(region, operating_model, sorted(set(block.year)), futures, samples)
