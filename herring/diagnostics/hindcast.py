"""The hindcast: each peel's prediction of the next year's spawn index, beside two that use no model.

A peel is a fit to the data as they stood some years ago. Every measure of forecast skill rests on these rows.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from herring.diagnostics.tables import HINDCAST, SMOOTHING
from herring.models.fit import Fit
from herring.models.optimum import expected_index_t, reopen
from herring.stock.data import Array, RegionData
from herring.tables import Row


def hindcasts(data: RegionData, peels: Iterable[Fit], *, intervals: bool = True) -> pd.DataFrame:
    """Return a row of the `hindcast` table for each peel. `data` are the full series.

    Of the year that it predicts, a peel is told the catch and nothing else. One that did not converge makes
    no prediction. Each interval costs a covariance, so the ASM's can be left out by `intervals`.
    """
    rows = []
    for fit in peels:
        following = len(fit.data.years)
        if following == len(data.years):
            continue
        row: Row = {
            "peel": len(data.years) - following,
            "year": data.years[following],
            "observed_t": data.spawn_index_t[following],
            **baselines(fit.data.spawn_index_t),
        }
        if fit.stock is not None:
            catch_t = data.catch_t[:, following]
            if not intervals:
                row["predicted_t"] = expected_index_t(fit.stock, fit.model, catch_t)
            elif predicted := reopen(fit).next_index(catch_t):
                row["predicted_t"], row["predicted_cv"] = predicted
        rows.append(row)
    return HINDCAST.frame(rows).assign(region=data.region)


def baselines(spawn_index_t: Array) -> Row:
    """Predict the next index from the past ones alone: by repeating the last, or smoothing the last three.

    Years without a survey are passed over. If there are under three surveys, their weights are scaled up.
    """
    latest_t = spawn_index_t[spawn_index_t > 0][::-1][: len(SMOOTHING)]
    if not len(latest_t):
        return {}
    smoothed = np.average(np.log(latest_t), weights=SMOOTHING[: len(latest_t)])
    return {"naive_t": latest_t[0], "smoothed_t": np.exp(smoothed)}


def mase(table: pd.DataFrame) -> float:
    """Return the mean absolute scaled error, which is under 1 if the model beats repeating the last survey.

    It is mean |predicted − observed| / mean |last survey − observed|, in tonnes.
    """
    scored = table.dropna(subset=["observed_t", "predicted_t", "naive_t"])
    naive_error = (scored.naive_t - scored.observed_t).abs().sum()
    return (
        float((scored.predicted_t - scored.observed_t).abs().sum() / naive_error) if naive_error else np.nan
    )
