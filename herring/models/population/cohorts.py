"""Equation 3.2: survivors age by a year, and the oldest two classes merge in the plus group.

In logs, numbers accumulate along cohorts, so each function loops over ages and not over years.
`carry_back` is the derivative of `log_numbers` in reverse.
"""

from typing import NamedTuple

import numpy as np

from herring.stock.data import Array

PLUS = -1


def log_numbers(log_entrants: Array, log_first_year: Array, log_survival: Array) -> Array:
    """ln T (year, age), from ln T at age 1+, ln T of the first year's older ages, and ln survival."""
    log_t = np.empty_like(log_survival)
    log_t[:, 0] = log_entrants
    log_t[0, 1:] = log_first_year
    for age in range(1, log_t.shape[1]):
        np.add(log_t[:-1, age - 1], log_survival[:-1, age - 1], out=log_t[1:, age])
    # The last column now holds each year's arrivals. The plus group is all past arrivals still alive.
    decay = _plus_group_decay(log_survival)
    log_t[:, PLUS] = decay + np.logaddexp.accumulate(log_t[:, PLUS] - decay)
    return log_t


def _plus_group_decay(log_survival: Array) -> Array:
    """(year,) ln survival in the plus group from the first year to the start of each."""
    yearly = log_survival[:, PLUS]
    return yearly.cumsum() - yearly


class PlusGroup(NamedTuple):
    """Who makes up the plus group."""

    arrived: Array
    """(year − 1,) the share of next year's plus group that joins it from this year's 8+ fish."""
    stayed: Array
    """(year − 1,) the rest."""
    carried: Array
    """(year, earlier year) the share of a year's plus group that was already in it in the earlier year."""


def plus_group(log_t: Array, log_survival: Array) -> PlusGroup:
    shares = np.exp(log_t[:-1, -2:] + log_survival[:-1, -2:] - log_t[1:, PLUS:])
    growth = log_t[:, PLUS] - _plus_group_decay(log_survival)
    carried = np.exp(np.minimum(growth - growth[:, None], 0.0)) * np.tri(len(growth))
    return PlusGroup(shares[:, 0], shares[:, 1], carried)


def carry_back(by_log_t: Array, plus: PlusGroup) -> Array:
    """Add to each derivative by ln T its effect through later years. Return those by ln survival."""
    by_log_survival = np.empty(by_log_t.shape)
    by_log_survival[-1] = 0.0
    by_log_t[:, PLUS] = plus.carried.T @ by_log_t[:, PLUS]
    next_plus = by_log_t[1:, PLUS]
    by_log_survival[:-1, PLUS] = next_plus * plus.stayed
    by_log_survival[:-1, PLUS - 1] = next_plus * plus.arrived
    by_log_t[:, PLUS - 1] += by_log_survival[:, PLUS - 1]
    for age in range(by_log_t.shape[1] - 3, -1, -1):
        by_log_t[:-1, age] += by_log_t[1:, age + 1]
    by_log_survival[:-1, : PLUS - 1] = by_log_t[1:, 1:PLUS]
    return by_log_survival
