"""Join and summarise rows by small integer ids, treating missing values as R does."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ids = NDArray[np.intp]
Mask = NDArray[np.bool_]

# A lookup table this many times longer than the data is still quicker than hashing.
DIRECT_LOOKUP_RATIO = 8
LARGEST_PACKED_KEY = 2**62


def group_ids(*columns: np.ndarray) -> Ids:
    """Number the distinct rows of whole-number columns from 0, in sorted order. Missing equals missing."""
    key, size = np.zeros(len(columns[0]), np.intp), 1
    if not len(key):
        return key
    for column in columns:
        codes, span = _codes(column)
        if size * span > LARGEST_PACKED_KEY:
            key = _dense(key, size)
            size = int(key.max()) + 1
        key *= span
        key += codes
        size *= span
    return _dense(key, size)


def _codes(column: np.ndarray) -> tuple[Ids, int]:
    low, high = np.fmin.reduce(column), np.fmax.reduce(column)
    if not high - low < 2**31:
        codes, values = pd.factorize(column, sort=True, use_na_sentinel=False)
        return codes, len(values)
    span = int(high - low) + 2
    # fmin turns missing into the last code.
    return np.fmin(column - low, span - 1).astype(np.intp), span


def _dense(key: Ids, size: int) -> Ids:
    if size <= DIRECT_LOOKUP_RATIO * len(key):
        used = np.zeros(size, bool)
        used[key] = True
        return (np.cumsum(used) - 1)[key]
    # Records come spawn by spawn, so it pays to hash each run of equal keys once.
    starts = np.flatnonzero(np.diff(key, prepend=-1))
    return np.repeat(pd.factorize(key[starts], sort=True)[0], np.diff(starts, append=len(key)))


def id_count(*ids: np.ndarray) -> int:
    """Return the length that an array needs for all of `ids` to index it."""
    return 1 + max(int(each.max(initial=-1)) for each in ids)


def among(ids: np.ndarray | pd.Series, others: np.ndarray | pd.Series) -> Mask:
    """Return a mask that says which of `ids` are in `others`."""
    ids, others = np.asarray(ids), np.asarray(others)
    present = np.zeros(id_count(ids, others), bool)
    present[others] = True
    return present[ids]


def first_of_each(ids: Ids) -> Ids:
    """Return the position at which each distinct id first occurs, in order of id."""
    first = np.full(id_count(ids), len(ids))
    np.minimum.at(first, ids, np.arange(len(ids)))
    return first[first < len(ids)]


def left_join(left: Ids, right: Ids) -> tuple[Ids, Ids]:
    """Return the positions of every matching pair of ids. A left id with no match is paired with -1."""
    matches = np.bincount(right, minlength=id_count(left, right))
    if matches.max(initial=0) <= 1:
        position = np.full(len(matches), -1)
        position[right] = np.arange(len(right))
        return np.arange(len(left)), position[left]
    copies = np.maximum(matches[left], 1)
    rows = np.repeat(np.arange(len(left)), copies)
    nth = np.arange(len(rows)) - np.repeat(np.cumsum(copies) - copies, copies)
    sorted_position = (np.cumsum(matches) - matches)[left[rows]] + nth
    order = np.append(np.argsort(right, kind="stable"), -1)
    return rows, order[np.where(matches[left[rows]] > 0, sorted_position, -1)]


def take(values: np.ndarray | pd.Series, positions: Ids) -> Floats:
    """Look up `values` at the right-hand positions of a left join, giving missing where it had no match."""
    return np.append(np.asarray(values, float), np.nan)[positions]


def zero_if_missing(values: Floats) -> Floats:
    return np.where(np.isnan(values), 0.0, values)


def group_sum(group: Ids, values: np.ndarray | pd.Series, groups: int) -> Floats:
    """Sum each group's values, skipping missing ones. A sum of nothing is missing, never 0."""
    total, count = _sum_and_count(group, values, groups)
    return np.where(count > 0, total, np.nan)


def group_mean(group: Ids, values: np.ndarray | pd.Series, groups: int) -> Floats:
    """Average each group's values, skipping missing ones. A mean of nothing is missing."""
    total, count = _sum_and_count(group, values, groups)
    return total / np.where(count > 0, count, np.nan)


def _sum_and_count(group: Ids, values: np.ndarray | pd.Series, groups: int) -> tuple[np.ndarray, Ids]:
    values = np.asarray(values, float)
    present = ~np.isnan(values)
    if not present.all():
        group, values = group[present], values[present]
    return np.bincount(group, values, groups), np.bincount(group, minlength=groups)
