"""Cohorts: survivors age by a year, and the oldest two classes merge in the plus group (equation 3.2).

T is the number of fish at the start of a season. In logs, numbers accumulate along cohorts, so each function
loops over ages and not over years. Every array may have a leading axis, for a stack of stocks.
"""

from typing import NamedTuple

import numpy as np

from herring.stock.data import Array

PLUS = -1


def log_numbers(log_entrants: Array, log_first_year: Array, log_survival: Array) -> Array:
    """Return ln T (year, age), from ln T at age 1+, ln T of the first year's older ages, and ln survival."""
    log_t = np.empty_like(log_survival)
    log_t[..., 0] = log_entrants
    log_t[..., 0, 1:] = log_first_year
    for age in range(1, log_t.shape[-1]):
        np.add(log_t[..., :-1, age - 1], log_survival[..., :-1, age - 1], out=log_t[..., 1:, age])
    # The last column now holds each year's arrivals. The plus group is all past arrivals still alive.
    yearly = log_survival[..., PLUS]
    since_first_year = yearly.cumsum(axis=-1) - yearly
    arrivals = log_t[..., PLUS] - since_first_year
    log_t[..., PLUS] = since_first_year + np.logaddexp.accumulate(arrivals, axis=-1)
    return log_t


class PlusGroup(NamedTuple):
    """The make-up of the plus group in each year after the first."""

    arrived: Array
    """(year − 1,) the share of next year's plus group that joins it from this year's 8+ fish."""
    stayed: Array
    """(year − 1,) the share that is already in it this year."""


def plus_group(log_t: Array, log_survival: Array) -> PlusGroup:
    """Split each year's plus group into the fish that have just joined it and those that were in it."""
    arrived = np.exp(log_t[..., :-1, PLUS - 1] + log_survival[..., :-1, PLUS - 1] - log_t[..., 1:, PLUS])
    stayed = np.exp(log_t[..., :-1, PLUS] + log_survival[..., :-1, PLUS] - log_t[..., 1:, PLUS])
    return PlusGroup(arrived, stayed)


def carry_back(by_log_t: Array, plus: PlusGroup) -> Array:
    """Differentiate `log_numbers` in reverse, and return the derivatives by ln survival.

    Each derivative in `by_log_t` gains, in place, the effect that those fish have in later years.
    """
    by_log_survival = np.empty(by_log_t.shape)
    by_log_survival[..., -1, :] = 0.0
    by_log_t[..., PLUS] = _with_later_years(by_log_t[..., PLUS], plus.stayed)
    next_plus = by_log_t[..., 1:, PLUS]
    by_log_survival[..., :-1, PLUS] = next_plus * plus.stayed
    by_log_survival[..., :-1, PLUS - 1] = next_plus * plus.arrived
    by_log_t[..., PLUS - 1] += by_log_survival[..., PLUS - 1]
    for age in range(by_log_t.shape[-1] - 3, -1, -1):
        by_log_t[..., :-1, age] += by_log_t[..., 1:, age + 1]
    by_log_survival[..., :-1, : PLUS - 1] = by_log_t[..., 1:, 1:PLUS]
    return by_log_survival


def _with_later_years(own: Array, stayed: Array) -> Array:
    """Solve total[year] = own[year] + stayed[year] × total[year + 1].

    Each pass doubles the number of years that the totals cover, so six passes serve 64 years.
    """
    total, stayed, span = own.T.copy(), stayed.T.copy(), 1
    while span < len(total):
        total[:-span] += stayed * total[span:]
        stayed, span = stayed[:-span] * stayed[span:], 2 * span
    return total.T
