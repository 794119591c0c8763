"""Hindcast skill: how well each peel predicts the next year's spawn index, against repeating the last one."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from herring.models.fit import Fit
from herring.stock.data import RegionData

COLUMNS = ["peel", "year", "observed_t", "predicted_t", "naive_t"]


def hindcasts(data: RegionData, peels: Iterable[Fit]) -> pd.DataFrame:
    """Predicted index = q × (forecast from the 1+ fish − the catch then taken), and never below zero.

    `data` are the full series. A peel that did not converge has no prediction.
    """
    rows = []
    for fit in peels:
        following = len(fit.data.years)
        if following == len(data.years):
            continue
        year, predicted_t = int(data.years[following]), np.nan
        if fit.stock is not None:
            q = fit.stock.q if year < fit.model.dive_from_year else 1.0
            predicted_t = q * max(fit.stock.forecast.from_age_1_t - data.catch_t[:, following].sum(), 0.0)
        surveys = fit.data.spawn_index_t[np.isfinite(fit.data.spawn_index_t)]
        naive_t = surveys[-1] if len(surveys) else np.nan
        rows.append((len(data.years) - following, year, data.spawn_index_t[following], predicted_t, naive_t))
    return pd.DataFrame(rows, columns=COLUMNS)


def mase(table: pd.DataFrame) -> float:
    """Mean absolute scaled error: mean |predicted − observed| / mean |naive − observed|. Under 1 is skill."""
    scored = table.dropna(subset=["observed_t", "predicted_t", "naive_t"])
    naive_error = (scored.naive_t - scored.observed_t).abs().sum()
    return (
        float((scored.predicted_t - scored.observed_t).abs().sum() / naive_error) if naive_error else np.nan
    )
