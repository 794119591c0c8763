"""Residuals of a fit, each as ln(observed / predicted) or its like: above zero, the model is too low."""

from math import comb

import numpy as np
import pandas as pd

from herring.diagnostics.optimum import Optimum
from herring.stock.data import FISHERIES, Array

FEWEST_FOR_RUNS = 8


def log_residuals(optimum: Optimum) -> pd.DataFrame:
    """A row for each survey and catch. `series` is `index` or a fishery; a catch is in the unit fitted."""
    data, model, point = optimum.fit.data, optimum.fit.model, optimum.point
    blocks: list[tuple] = [
        ("index", optimum.objective.surveyed, data.spawn_index_t, "t", point.spawn_residual)
    ]
    for each, fishery in enumerate(FISHERIES):
        counted = data.catch_millions[each] > 0
        observed = np.where(counted, data.catch_millions[each], data.catch_t[each])
        unit = np.where(counted, "millions", "t")
        blocks.append((fishery, data.catch_t[each] > 0, observed, unit, point.catch_residual[each]))
    frames = [
        pd.DataFrame(
            {
                "series": series,
                "year": data.years,
                "unit": unit,
                "observed": observed,
                "predicted": observed * np.exp(excess),
                "residual": -excess,
                # A weight is 1 / (2σ²).
                "standardised": -excess
                * np.sqrt(2 * (model.spawn_weight if series == "index" else model.catch_weight)),
            }
        )[seen]
        for series, seen, observed, unit, excess in blocks
    ]
    return pd.concat(frames, ignore_index=True)


def runs_p_value(residuals: Array) -> tuple[int, float]:
    """The number of runs of one sign, and the exact chance of so few if their order were random.

    This is the one-sided test of Wald and Wolfowitz. The chance is NaN for a short series, and 0 for one that
    never changes sign, as the model then misses it altogether.
    """
    above = residuals[residuals != 0] > 0
    plus, minus = int(above.sum()), int((~above).sum())
    runs = int((above[1:] != above[:-1]).sum()) + (len(above) > 0)
    if len(above) < FEWEST_FOR_RUNS:
        return runs, np.nan
    if runs == 1:
        return runs, 0.0
    # r runs split one sign into ⌈r/2⌉ groups and the other into ⌊r/2⌋, either way round.
    orders = sum(
        comb(first - 1, (count - 1) // 2) * comb(second - 1, count // 2 - 1)
        for count in range(2, runs + 1)
        for first, second in ((plus, minus), (minus, plus))
    )
    return runs, orders / comb(plus + minus, plus)


def runs_tests(residuals: pd.DataFrame) -> pd.DataFrame:
    """For each series: the runs test, and the scatter against that which its weight assumes."""
    rows = [
        (series, len(own), *runs_p_value(own.residual.to_numpy()), _rms(own.residual), _rms(own.standardised))
        for series, own in residuals.groupby("series", sort=False)
    ]
    return pd.DataFrame(rows, columns=["series", "count", "runs", "p_value", "rmse", "standardised_rmse"])


def _rms(values: pd.Series) -> float:
    return float(np.sqrt((values**2).mean()))


def age_residuals(optimum: Optimum) -> pd.DataFrame:
    """Z = (S − n P) / √(n P (1 − P)) for each bin of each sample. The last `age` is the pooled bin."""
    objective = optimum.objective
    fishery, year, age = np.nonzero((objective.sample_size > 0)[:, :, None] * np.ones_like(objective.samples))
    size, predicted = objective.sample_size[fishery, year], optimum.point.bin_shares[fishery, year, age]
    observed = objective.samples[fishery, year, age] / size
    return pd.DataFrame(
        {
            "fishery": np.array(FISHERIES)[fishery],
            "year": optimum.fit.data.years[year],
            "age": age + 1,
            "observed_share": observed,
            "predicted_share": predicted,
            "residual": (observed - predicted) / np.sqrt(predicted * (1.0 - predicted) / size),
        }
    )


def age_lack_of_fit(optimum: Optimum) -> pd.DataFrame:
    """V for each sample. Were samples truly multinomial, 2V would be near its degrees of freedom."""
    objective = optimum.objective
    fishery, year = np.nonzero(objective.sample_size > 0)
    return pd.DataFrame(
        {
            "fishery": np.array(FISHERIES)[fishery],
            "year": optimum.fit.data.years[year],
            "sample_size": objective.sample_size[fishery, year],
            "lack_of_fit": optimum.point.lack_of_fit[fishery, year],
            "degrees_of_freedom": optimum.fit.model.pool_from_age - 1,
        }
    )
