"""Checks that Markov chains have mixed: R-hat and effective sample sizes (Vehtari and others 2021).

They are those of Stan and ArviZ, and the tests hold them to ArviZ's. ArviZ takes one quantity at a time and
is slow to load, so here each function takes many at once, as (chain, draw, quantity).
"""

import numpy as np
import pandas as pd
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import ndtri

from herring.stock.data import Array

TAILS = (0.05, 0.95)


def mixing(draws: Array) -> pd.DataFrame:
    """Return a row of `r_hat`, `ess_bulk` and `ess_tail` for each quantity. A fixed quantity's are null."""
    halves = _halves(draws)
    scores = _normal_scores(halves)
    distances = np.abs(halves - np.median(halves, axis=(1, 2), keepdims=True))
    tails = np.quantile(draws, TAILS, axis=(0, 1))[..., None, None]
    checks = {
        "r_hat": np.fmax(_r_hat(scores), _r_hat(_normal_scores(distances))),
        "ess_bulk": _effective_size(scores),
        "ess_tail": np.minimum(*(_effective_size((halves <= tail).astype(float)) for tail in tails)),
    }
    return pd.DataFrame({name: _unless_fixed(draws, values) for name, values in checks.items()})


def bulk_ess(draws: Array) -> Array:
    """Return how many independent draws would give each median as precisely; NaN for a fixed quantity."""
    return _unless_fixed(draws, _effective_size(_normal_scores(_halves(draws))))


def _unless_fixed(draws: Array, values: Array) -> Array:
    return np.where(np.ptp(draws, axis=(0, 1)) > 0, values, np.nan)


def _halves(draws: Array) -> Array:
    """Split each chain in two, so that one that drifts disagrees with itself: (quantity, half, draw)."""
    length = draws.shape[1] // 2
    return np.concatenate([draws[:, :length], draws[:, -length:]]).transpose(2, 0, 1).copy()


def _normal_scores(halves: Array) -> Array:
    """Replace each draw by the normal quantile of its rank, so that long tails do not upset the checks."""
    count = halves[0].size
    # Tied draws share their mean rank, so ranks go up in halves.
    of_rank = ndtri((np.arange(2 * count - 1) / 2 + 5 / 8) / (count + 1 / 4))
    scores = np.empty((len(halves), count))
    for own, values in zip(scores, halves, strict=True):
        _, which, ties = np.unique(values.ravel(), return_inverse=True, return_counts=True)
        own[:] = of_rank[2 * ties.cumsum() - ties - 1][which]
    return scores.reshape(halves.shape)


@np.errstate(all="ignore")
def _r_hat(halves: Array) -> Array:
    """Return the spread of all the draws over that within a chain, which is near 1 if the chains agree."""
    within, between = halves.var(axis=2, ddof=1).mean(axis=1), halves.mean(axis=2).var(axis=1, ddof=1)
    return np.sqrt(between / within + 1 - 1 / halves.shape[2])


@np.errstate(all="ignore")
def _effective_size(halves: Array) -> Array:
    """Divide the number of draws by 1 + 2 Σ autocorrelation, a sum that is ended by Geyer's (1992) rule."""
    count, length = halves[0].size, halves.shape[2]
    means, padded = halves.mean(axis=2, keepdims=True), next_fast_len(2 * length)
    spectrum = rfft(halves - means, padded)
    covariance = irfft((spectrum.real**2 + spectrum.imag**2).mean(axis=1), padded)[:, :length] / length
    within, overall = covariance[:, :1] * length / (length - 1), covariance[:, :1] + means.var(axis=1, ddof=1)
    correlation = 1 - (within - covariance) / overall
    correlation[:, 0] = 1.0

    # Sums of neighbouring lags should be positive and falling. From the first that is not positive, they are
    # taken for noise, though its even lag still counts if that is positive.
    even = correlation[:, : length - 2 : 2]
    pairs = even + correlation[:, 1 : length - 1 : 2]
    kept = np.logical_and.accumulate(pairs[:, :-1] > 0, axis=1)
    last = np.arange(len(pairs)), kept.sum(axis=1)
    total = 2 * np.vecdot(np.minimum.accumulate(pairs[:, :-1], axis=1), kept) - 1
    total += np.where((even[last] > 0) | (pairs[last] >= 0), even[last], 0.0)
    return np.where(overall[:, 0] > 0, count / np.maximum(total, 1 / np.log10(count)), count)
