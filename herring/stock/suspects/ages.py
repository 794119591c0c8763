"""Check age samples against the usual size of one, and against the year classes seen before."""

import numpy as np
import pandas as pd

from herring.states import State
from herring.stock.layouts import AGES
from herring.stock.suspects.slips import (
    SHIFTS,
    Expectation,
    Slip,
    Suspect,
    about,
    describe,
    is_recent,
    nearest_power,
    spread,
)

MOST_FISH, USUAL_FISH = 50_000, 1_500
"""The most, and the usual, number of fish in a year's sample of one fishery. DFO's largest has 13,162."""
FEWEST_FISH = 30
NEIGHBOURS, SIZE_FACTOR = 10, 4.0
PERCENT_ROUNDING = 3
"""How far from 100 nine rounded percentages may sum."""
RARE = 0.02
"""A small share that is added to each age's before taking logs, so that a few fish do not matter."""
PERSISTENCE = 0.8
"""The share of a year class's strength in one year's samples that shows in the next year's."""
LEAST_SD, FEWEST_SAMPLES, YEARS_COMPARED = 0.2, 5, 10
SHIFT_GAIN, CELL_GAIN, LIKELIER_GAIN = 60, 30, 15
"""By how much undoing a slip must lower a sample's sum of squared residuals, in sds. The last is for a
row that bears another mark of the slip: an emptied first column, or more fish than any sample before."""
CELL_SLIPS = [(age, power) for age in range(len(AGES)) for power in (1, 2, 3, -1, -2) if age or power > 1]
"""The slips tried in a single cell. The share of 1+ fish varies tenfold without any slip."""


def check_ages(ages: pd.DataFrame, last_year: int) -> list[State]:
    """Report one region's samples that look like percentages, are shifted, or are wrong by a power of ten."""
    if ages.empty:
        return []
    fish, recent = ages[AGES].to_numpy(float), is_recent(ages, last_year)
    percent, record, slips = _sizes(ages, fish, recent)
    states = [about(Suspect.PERCENTAGES, "ages", ages[percent])] if percent.any() else []
    expected, sd = _expected(ages, fish)
    # The mix of ages in one old sample hardly bears on the forecast, and early samples were erratic.
    sd[ages["year"].to_numpy() <= last_year - YEARS_COMPARED] = np.inf
    sd[~recent] *= 1.5
    as_given = _misfit(fish, expected, sd)
    factors = [10.0 ** (power * (np.arange(len(AGES)) == age)) for age, power in CELL_SLIPS]
    cells = np.array([_misfit(fish / factor, expected, sd) for factor in factors])
    best = cells.min(axis=0)
    one_cell = (as_given - best > np.where(record, LIKELIER_GAIN, CELL_GAIN)) & (best < as_given / 2)

    for step, guess in SHIFTS.items():
        misfit = _misfit(_moved_back(fish, expected, step), expected, sd)
        # Many real samples have no fish of the oldest age, so an empty last column says less.
        gain = np.where(
            fish[:, 0 if step > 0 else -1] == 0, LIKELIER_GAIN if step > 0 else CELL_GAIN, SHIFT_GAIN
        )
        shifted = (as_given - misfit > gain) & (misfit < np.minimum(as_given / 2, best))
        shifted &= ~_borne_out(ages, fish, shifted)
        shifted |= _all_shifted(ages, fish, step)
        if shifted.any():
            states.append(about(Suspect.SHIFTED, "ages", ages[shifted], guess=guess.state()))
            one_cell &= ~shifted
    for at in np.flatnonzero(one_cell).tolist():
        age, power = CELL_SLIPS[cells[:, at].argmin()]
        share = np.maximum(np.exp(expected[at]) - RARE, RARE / 10)
        usual = np.delete(fish[at], age).sum() * share[age] / np.delete(share, age).sum()
        # A handful of fish may be missing by chance.
        if usual > 100 if power < 0 else age or fish[at, age] > usual * 10**power / 3:
            slips[at] = Slip(at, AGES[age], fish[at, age], usual, Expectation.YEAR_CLASSES, power)
    return states + describe("ages", ages, slips.values(), last_year)


def _sizes(
    ages: pd.DataFrame, fish: np.ndarray, recent: np.ndarray
) -> tuple[np.ndarray, np.ndarray, dict[int, Slip]]:
    """Return the rows that look like percentages, those of a record size, and the slips of whole rows."""
    total, fisheries = fish.sum(axis=1), ages["fishery"].to_numpy()
    fractions = (fish % 1 > 0).any(axis=1)
    stray_fractions = fractions & (fractions.mean() < 0.5)
    hundred = np.abs(total - 100) <= PERCENT_ROUNDING
    all_large = np.median(total) > MOST_FISH / 5
    all_small = np.median(total) < FEWEST_FISH and fractions.any()
    percent, record = np.zeros((2, len(ages)), bool)
    meant, slips = total.copy(), {}
    for at in range(len(ages)):
        own = meant[:at][(fisheries[:at] == fisheries[at]) & ~percent[:at]][-NEIGHBOURS:]
        usual, largest = (np.median(own), own.max()) if len(own) else (USUAL_FISH, MOST_FISH)
        # One tray is 100 fish, so a single sample of that size says little.
        in_a_run = np.convolve(hundred[max(at - 3, 0) : at + 4], np.ones(4)).max() >= 4
        unusual = recent[at] and len(own) > 0 and own[-5:].min() > 250
        percent[at] = hundred[at] and (stray_fractions[at] or in_a_run or unusual)
        record[at] = total[at] > largest
        # Sampling grew by steps, so an older sample must also exceed those that follow.
        near = own if recent[at] else np.concatenate([own, total[at + 1 : at + NEIGHBOURS]])
        if (
            all_large
            or total[at] > MOST_FISH
            or (len(near) >= FEWEST_SAMPLES and total[at] > SIZE_FACTOR * near.max())
        ):
            usual = min(usual, total[at] / 10)
        elif not percent[at] and (all_small or (stray_fractions[at] and total[at] < usual / SIZE_FACTOR)):
            usual = max(usual, total[at] * 10)
        else:
            continue
        power = nearest_power(total[at] / usual)
        meant[at] = total[at] / 10.0**power
        slips[at] = Slip(at, None, total[at], usual, Expectation.SAMPLE_SIZES, power)
    return percent, record, slips


def _log_shares(fish: np.ndarray) -> np.ndarray:
    return np.log(fish / np.maximum(fish.sum(axis=1, keepdims=True), 1e-9) + RARE)


def _expected(ages: pd.DataFrame, fish: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Predict each sample's log shares at age, and give their standard deviation (sd).

    The prediction rests on the fishery's usual ages, and on the year classes' strengths in the year before.
    Both arrays are (sample, age), and the sd is infinite where there is too little to go by.
    """
    logs, years, fisheries = _log_shares(fish), ages["year"].to_numpy(), ages["fishery"].to_numpy()
    enough = fish.sum(axis=1) >= FEWEST_FISH
    usual = np.full(fish.shape, np.nan)
    for at in np.flatnonzero(enough):
        own = np.flatnonzero(enough & (fisheries == fisheries[at]))
        if len(own) >= FEWEST_SAMPLES:
            usual[at] = np.median(logs[own[np.argsort(np.abs(years[own] - years[at]))[1:13]]], axis=0)
    strength, known = logs - usual, ~np.isnan(usual[:, 0])
    expected, informed = np.nan_to_num(usual, nan=-2.0), np.zeros(len(ages), bool)
    for at in np.flatnonzero(known):
        before = strength[known & (years == years[at] - 1)]
        if len(before):
            informed[at] = True
            expected[at, 1:] += PERSISTENCE * np.median(before, axis=0)[:-1]
    expected = _log_shares(np.maximum(np.exp(expected) - RARE, 0))
    sd = np.full(fish.shape, np.inf)
    for rows, residuals in ((known, strength[known]), (informed, (logs - expected)[informed])):
        sd[rows] = [spread(column, LEAST_SD) for column in residuals.T]
    return expected, sd


def _misfit(fish: np.ndarray, expected: np.ndarray, sd: np.ndarray) -> np.ndarray:
    return np.asarray((((_log_shares(fish) - expected) / sd) ** 2).sum(axis=1))


def _moved_back(fish: np.ndarray, expected: np.ndarray, step: int) -> np.ndarray:
    """Undo a shift of `step` columns. The age that it pushed out of the row gets its expected share."""
    moved, lost = np.roll(fish, -step, axis=1), -1 if step > 0 else 0
    share = np.clip(np.exp(expected[:, lost]) - RARE, 0, 0.5)
    moved[:, lost] = np.delete(moved, lost, axis=1).sum(axis=1) * share / (1 - share)
    return moved


def _borne_out(ages: pd.DataFrame, fish: np.ndarray, doubted: np.ndarray) -> np.ndarray:
    """Mark the winter and seine samples whose commonest age matches that of a sound sample of that year."""
    peaks = ages["year"].to_numpy() * len(AGES) + fish.argmax(axis=1)
    unselected = ages["fishery"].to_numpy() != "gillnet"
    return np.asarray(unselected & np.isin(peaks, peaks[unselected & ~doubted]))


def _all_shifted(ages: pd.DataFrame, fish: np.ndarray, step: int) -> bool:
    """Return whether the whole table seems to have moved by `step` columns.

    Herring recruit at 2+. Outside the gillnets, 1+ fish are 4 to 9% of DFO's samples, and 2+ over 20%.
    """
    unselected = fish[ages["fishery"].to_numpy() != "gillnet"]
    if len(unselected) < NEIGHBOURS:
        return False
    shares = (unselected / unselected.sum(axis=1, keepdims=True)).mean(axis=0)
    return bool(
        shares[0] == 0 and shares[1] < shares[2] / 2 if step > 0 else shares[0] > max(shares[2], 0.18)
    )
