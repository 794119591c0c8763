"""Check the spawn index against its other years, and the catch against its own and the index."""

import numpy as np
import pandas as pd

from herring.states import State
from herring.stock.suspects.settings import good_year_t
from herring.stock.suspects.slips import (
    POWERS,
    Expectation,
    Guess,
    Slip,
    Suspect,
    about,
    describe,
    has_extra_decimals,
    is_recent,
    nearest_power,
    spread,
    wrong_by,
)

SMALLEST_STOCK_T, LARGEST_STOCK_T = 200, 1_000_000
"""The credible range of a stock's index in a good year. On this coast it runs from 3,000 to 110,000 t."""
PERSISTENCE = 0.8
"""The share of the log index's departure from its median that lasts to the next year."""
LEAST_INDEX_SD = 0.3
TAIL_DEGREES = 8
CHANGE_COST, RECENT_CHANGE_COST, ROUND_VALUE_COST = 4.5, 2.0, 4.0
"""The log odds against a change of unit between two years, in general and in the last years.

The third is added against a change that would have left decimals, where the value has none.
"""
ODD_INDEX_SDS, ODD_INDEX_FACTOR = 3.0, 2.5

USUAL_CATCH_RATIO, LEAST_CATCH_RATIO, MOST_CATCH_RATIO = 0.25, 0.04, 1.2
"""These bound the median ratio of a year's catch to its index. DFO's stocks have 0.14 to 0.51."""
MOST_CATCH_IN_GOOD_YEARS = 6
"""The largest credible catch, as a multiple of the stock's index in a good year.

The largest catch of the reduction fishery was four times that index.
"""
NEIGHBOURS, CATCH_FACTOR = 8, 3.0


def check_tonnes(index: pd.DataFrame, catch: pd.DataFrame, last_year: int) -> list[State]:
    """Report the values of one region's index and catch that look like slips.

    The catch is judged against the index as it was probably meant, so that one slip is blamed only once.
    """
    if index.empty:
        return []
    slips, meant_t = _index_slips(index, last_year)
    states = describe("index", index, slips, last_year)
    catch = catch[catch["catch_t"] > 0]
    if catch.empty:
        return states
    stock_t = np.exp(np.interp(catch["year"], index["year"], np.log(meant_t)))
    catch_t, years = catch["catch_t"].to_numpy(), catch["year"].to_numpy()
    ratio = _usual_ratio(catch_t / stock_t, years)
    whole = nearest_power(ratio / USUAL_CATCH_RATIO)
    if abs(whole) >= 3 or ratio <= MOST_CATCH_RATIO:
        whole = whole if abs(whole) >= 3 else 0
        powers, usual_t = _catch_powers(
            catch, catch_t / 10.0**whole, stock_t, good_year_t(meant_t), last_year
        )
        powers += whole
        basis = Expectation.INDEX_AND_FISHERY
        slips = [
            Slip(at, "catch_t", catch_t[at], usual_t[at], basis, powers[at])
            for at in np.flatnonzero(powers).tolist()
        ]
        states += describe("catch", catch, slips, last_year)
        ratio = _usual_ratio(catch_t / 10.0**powers / stock_t, years)
    if not LEAST_CATCH_RATIO <= ratio <= MOST_CATCH_RATIO and len(set(years)) >= NEIGHBOURS:
        power = nearest_power(ratio / USUAL_CATCH_RATIO)
        guess = Guess.CATCH_OR_INDEX.state(catch=wrong_by(power), index=wrong_by(-power))
        states.append(about(Suspect.CATCH_AND_INDEX, "catch", catch, ratio=ratio, guess=guess))
    return states


def _index_slips(index: pd.DataFrame, last_year: int) -> tuple[list[Slip], np.ndarray]:
    """Return the slips in the index, and the index as it was probably meant."""
    index_t, recent = index["spawn_index_t"].to_numpy(), is_recent(index, last_year)
    sd = spread(np.diff(np.log(index_t)), LEAST_INDEX_SD)
    powers = _smoothest_powers(index_t, index["year"].to_numpy(), recent, sd)
    good_t = good_year_t(index_t / 10.0**powers)
    powers += 3 * (int(good_t > LARGEST_STOCK_T) - int(good_t < SMALLEST_STOCK_T))
    meant_t = index_t / 10.0**powers
    basis = Expectation.STOCK_SIZES if powers.all() else Expectation.NEARBY_YEARS
    slips = []
    for at in np.flatnonzero((powers != 0) | recent).tolist():
        around = np.delete(meant_t, at)[max(at - 3, 0) : at + 2] if len(index) > 3 else meant_t
        expected_t = float(np.median(around))
        beyond = max(meant_t[at] / around.max(), around.min() / meant_t[at])
        away = abs(np.log(meant_t[at] / expected_t))
        record = meant_t[at] > 1.5 * np.delete(meant_t, at).max(initial=0)
        odd = away > np.log(ODD_INDEX_FACTOR) and (record or (away > ODD_INDEX_SDS * sd and beyond > 2))
        # In an erratic series the smoothest path may mend a value that is much like its neighbours.
        apart = abs(np.log(index_t[at] / expected_t)) > np.log(ODD_INDEX_FACTOR)
        if (powers[at] and apart) or odd:
            slips.append(Slip(at, "spawn_index_t", index_t[at], expected_t, basis, powers[at]))
    return slips, meant_t


def _smoothest_powers(index_t: np.ndarray, years: np.ndarray, recent: np.ndarray, sd: float) -> np.ndarray:
    """Find the power of ten in each year that best makes the series a steady one, by Viterbi's method.

    A cell or a run needs a change of unit at each end. The first and last years have one end only.
    """
    level = np.log(np.quantile(index_t, 0.5, method="lower"))
    departures = np.log(index_t)[:, None] - POWERS * np.log(10) - level
    round_and_low = ~has_extra_decimals(index_t)[:, None] & (POWERS < 0) & ~recent[:, None]
    changed = POWERS[:, None] != POWERS

    def surprise(step: np.ndarray, kept: float) -> np.ndarray:
        variance = sd**2 * (1 - kept**2) / (1 - PERSISTENCE**2)
        return (TAIL_DEGREES + 1) / 2 * np.log1p(step**2 / variance / TAIL_DEGREES)

    cost = surprise(departures[0], 0) + (POWERS != 0) * 1.0 + ROUND_VALUE_COST * round_and_low[0]
    sources = []
    for at in range(1, len(years)):
        kept = PERSISTENCE ** (years[at] - years[at - 1])
        change = (RECENT_CHANGE_COST if recent[at] else CHANGE_COST) + ROUND_VALUE_COST * round_and_low[at]
        paths = cost[:, None] + surprise(departures[at] - kept * departures[at - 1, :, None], kept)
        paths += changed * change
        sources.append(paths.argmin(axis=0))
        cost = paths.min(axis=0)
    path = [cost.argmin()]
    for source in reversed(sources):
        path.append(source[path[-1]])
    return POWERS[path[::-1]]


def _usual_ratio(ratios: np.ndarray, years: np.ndarray) -> float:
    yearly = np.bincount(np.unique(years, return_inverse=True)[1], ratios)
    return float(np.quantile(yearly, 0.5, method="higher"))


def _catch_powers(
    catch: pd.DataFrame, catch_t: np.ndarray, stock_t: np.ndarray, good_t: float, last_year: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the power of ten by which each catch seems wrong, and the catch that would be usual there.

    Fisheries open, close and dwindle to a tonne, so the series is no steady one. A catch is too large if it
    far exceeds its neighbours both in tonnes and as a share of the stock.
    A catch that is found to be wrong is corrected before it is used to judge the others.
    """
    years, fisheries = catch["year"].to_numpy(), catch["fishery"].to_numpy()
    recent, extra_decimals = is_recent(catch, last_year), has_extra_decimals(catch_t)
    impossible = catch_t > MOST_CATCH_IN_GOOD_YEARS * good_t
    meant_t, powers, usual_t = catch_t.copy(), np.zeros(len(catch), int), USUAL_CATCH_RATIO * stock_t
    for at, value in enumerate(catch_t):
        earlier = np.unique(years[years < years[at]])[-NEIGHBOURS:]
        later = np.unique(years[years > years[at]])[: NEIGHBOURS - len(earlier)]
        near = np.isin(years, [*earlier, *later]) & ~(impossible & (powers == 0))
        own = meant_t[near & (fisheries == fisheries[at])]
        if len(own):
            usual_t[at] = np.median(own[-5:])
        share = value / stock_t[at]
        large = impossible[at] or (
            len(earlier) + len(later) == NEIGHBOURS
            and near.any()
            and value > CATCH_FACTOR * meant_t[near].max() * (2 if len(later) else 1)
            and share > max(CATCH_FACTOR * np.median((meant_t / stock_t)[near]), 2 * USUAL_CATCH_RATIO)
        )
        # A fishery that has been steady is also judged against its own years alone.
        steady = recent[at] and len(own) >= 5 and own[-5:].min() > usual_t[at] / CATCH_FACTOR
        large |= steady and value > 2 * own.max() and share > USUAL_CATCH_RATIO / 2
        small = extra_decimals[at] and value < usual_t[at] / (5 if recent[at] else 50) and value < 1000
        small |= steady and value < own[-5:].min() / 5
        if large:
            usual_t[at] = np.clip(usual_t[at], stock_t[at] / 50, value / 10)
        if large or small:
            powers[at] = nearest_power(value / usual_t[at])
            # A catch varies too much to tell 100 from 1,000 by its usual size alone.
            beyond = powers[at] == 2 and len(own) and value / 100 > 1.5 * own.max()
            if abs(powers[at]) == 2 and (beyond or 3 * np.sign(powers[at]) in powers):
                powers[at] = 3 * np.sign(powers[at])
            meant_t[at] = value / 10.0 ** powers[at]
    return powers, usual_t
