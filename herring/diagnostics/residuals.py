"""Tables of a fit's residuals, and tests of them. A residual above zero means that the model is too low."""

from math import comb

import numpy as np
import pandas as pd

from herring.models.optimum import AgeSamples, Residuals
from herring.stock.data import FISHERIES, Array, RegionData

FEWEST_FOR_RUNS = 8


def log_residuals(data: RegionData, found: Residuals) -> pd.DataFrame:
    """Return ln(observed / predicted) for each survey and catch. A catch is in the unit that was fitted."""
    counted = data.catch_millions > 0
    observed = np.vstack([data.spawn_index_t, np.where(counted, data.catch_millions, data.catch_t)])
    residual = np.vstack([found.spawn, found.catch])
    standardised = np.vstack([found.spawn / found.spawn_sd, found.catch / found.catch_sd])
    seen = series, year = np.nonzero(np.vstack([np.isfinite(data.spawn_index_t), data.catch_t > 0]))
    return pd.DataFrame(
        {
            "series": np.array(["index", *FISHERIES])[series],
            "year": data.years[year],
            "unit": np.where((series > 0) & counted[series - 1, year], "millions", "t"),
            "observed": observed[seen],
            "predicted": observed[seen] * np.exp(-residual[seen]),
            "residual": residual[seen],
            "standardised": standardised[seen],
        }
    )


def runs_p_value(residuals: Array) -> tuple[int, float]:
    """Return the number of runs of one sign, and the exact chance of so few if their order were random.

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
    """Test each series of residuals for runs, and compare its scatter with what the model assumes."""
    rows = [
        (series, len(own), *runs_p_value(own.residual.to_numpy()), _rms(own.residual), _rms(own.standardised))
        for series, own in residuals.groupby("series", sort=False)
    ]
    return pd.DataFrame(rows, columns=["series", "count", "runs", "p_value", "rmse", "standardised_rmse"])


def _rms(values: pd.Series) -> float:
    return float(np.sqrt((values**2).mean()))


def age_residuals(data: RegionData, samples: AgeSamples) -> pd.DataFrame:
    """Return a standardised residual for each age in each sample. The last `age` is the pooled bin.

    It is (S − n P) / √(n P (1 − P)), where S of the n fish have that age, and P is the predicted share.
    """
    fishery, year, age = np.nonzero((samples.size > 0)[:, :, None] * np.ones_like(samples.fish))
    size, predicted = samples.size[fishery, year], samples.predicted_shares[fishery, year, age]
    observed = samples.fish[fishery, year, age] / size
    return pd.DataFrame(
        {
            "fishery": np.array(FISHERIES)[fishery],
            "year": data.years[year],
            "age": age + 1,
            "observed_share": observed,
            "predicted_share": predicted,
            "residual": (observed - predicted) / np.sqrt(predicted * (1.0 - predicted) / size),
        }
    )


def age_lack_of_fit(data: RegionData, samples: AgeSamples) -> pd.DataFrame:
    """Return each sample's lack of fit V. For independent fish, 2V would be near its degrees of freedom."""
    fishery, year = np.nonzero(samples.size > 0)
    return pd.DataFrame(
        {
            "fishery": np.array(FISHERIES)[fishery],
            "year": data.years[year],
            "sample_size": samples.size[fishery, year],
            "lack_of_fit": samples.lack_of_fit[fishery, year],
            "degrees_of_freedom": samples.fish.shape[-1] - 1,
        }
    )
