"""Check weights at age against what a herring weighs, and against the nearby ages and years."""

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

USUAL_G = np.array([50, 80, 100, 120, 135, 145, 155, 160, 165])
"""These are rounded weights at age on this coast. DFO's are all within a factor of three of them."""
YEARS_EACH_SIDE = 4
SDS, RECENT_SDS = 10.0, 5.0
"""A single weight is odd beyond this many standard deviations (sds), or fewer in the last years."""
LEAST_SD = np.array([0.12, 0.07, 0.07, 0.07, 0.07, 0.07, 0.07, 0.08, 0.08])
"""The least sd of a log weight. The youngest and oldest ages rest on few fish, and years that were filled in
would hide the scatter."""
YEAR_SD = 0.07
"""The sd of the log of a whole row's departure from the years around it."""
JUMP, EARLY_JUMP = 1.235, 1.45
"""A row may differ from those before it by this factor. In DFO's major stocks no year since 1980 has moved by
more than 23%. Earlier years, and the older years of thinly sampled stocks, have moved by up to 34%."""
WELL_SAMPLED_FROM, YEARS_WELL_SAMPLED = 1980, 30
YEARS_BEFORE = 3
SHIFTED_AGES = 6
"""Only this many ages are searched for a shift, as older fish grow too little for one to show."""
SHIFT_GAIN, RECENT_SHIFT_GAIN = 75, 4
"""Undoing a shift must lower a row's sum of squared residuals, in sds, by this much."""


def unlike_herring(weight_g: np.ndarray) -> np.ndarray:
    """Mark the weights (..., age) that are over four times, or under a quarter of, the usual one."""
    return np.asarray((weight_g > 4 * USUAL_G) | (weight_g < USUAL_G / 4))


def check_weights(weights: pd.DataFrame, last_year: int) -> list[State]:
    """Report one region's rows that are shifted or that jump, and its single weights that look like slips."""
    weight_g, recent = weights[AGES].to_numpy(float), is_recent(weights, last_year)
    far, powers = unlike_herring(weight_g), np.zeros(weight_g.shape, int)
    powers[far] = [nearest_power(ratio) for ratio in (weight_g / USUAL_G)[far]]
    logs = np.log(weight_g / 10.0**powers)

    # A fish is expected to weigh what that age did in the years around, scaled by its year's other ages.
    padded = np.pad(logs, ((YEARS_EACH_SIDE,) * 2, (0, 0)), constant_values=np.nan)
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * YEARS_EACH_SIDE + 1, axis=0)
    around = np.nanmedian(np.delete(windows, YEARS_EACH_SIDE, axis=2), axis=2)
    year_effect = np.median(logs - around, axis=1, keepdims=True)
    residuals = logs - around - year_effect
    sd = np.array([spread(column, least) for column, least in zip(residuals.T, LEAST_SD, strict=True)])
    odd = np.abs(residuals) > np.where(recent, RECENT_SDS, SDS)[:, None] * sd
    # The oldest ages rest on a fish or two, and may be very light without moving the biomass.
    odd[:, -2:] &= residuals[:, -2:] > 0
    expected_g = np.exp(around + year_effect)

    states, blamed = [], np.asarray(far.any(axis=1))
    for step, guess in SHIFTS.items():
        shifted = _shift_gain(logs, around, sd, step) > np.where(recent, RECENT_SHIFT_GAIN, SHIFT_GAIN)
        if shifted.any():
            states.append(about(Suspect.SHIFTED, "weights", weights[shifted], guess=guess.state()))
            odd[shifted], blamed[shifted] = False, True
    years = weights["year"].to_numpy()
    jumps = _jumps(logs, (years >= WELL_SAMPLED_FROM) & (years > last_year - YEARS_WELL_SAMPLED))
    for jumped in ((jumps > 0) & ~blamed, (jumps < 0) & ~blamed):
        if jumped.any():
            details = {"latest": int(years[jumped][-1]), "ratio": np.exp(jumps[jumped][-1])}
            states.append(about(Suspect.WEIGHTS_JUMP, "weights", weights[jumped], **details))
    slips = [
        Slip(
            at, AGES[age], weight_g[at, age], expected_g[at, age], Expectation.OTHER_WEIGHTS, powers[at, age]
        )
        for at, age in np.argwhere(far | odd)
    ]
    return states + describe("weights", weights, slips, last_year)


def _jumps(logs: np.ndarray, well_sampled: np.ndarray) -> np.ndarray:
    """Return the log of the factor by which each row jumps, or 0 if it does not.

    A row is compared with the last sound row, and with the median of the last few. So a slip is not blamed
    again on the year after it, and a run of rows with the same slip is found whole.
    """
    jumps = np.zeros(len(logs))
    sound = [np.median(logs[: 2 * YEARS_BEFORE - 1], axis=0)]
    for at, row in enumerate(logs):
        changes = (
            np.median(row - before) for before in (sound[-1], np.median(sound[-YEARS_BEFORE:], axis=0))
        )
        change = max(changes, key=abs)
        if abs(change) > np.log(JUMP if well_sampled[at] else EARLY_JUMP):
            jumps[at] = change
        else:
            sound.append(row)
    return jumps


def _shift_gain(logs: np.ndarray, around: np.ndarray, sd: np.ndarray, step: int) -> np.ndarray:
    """Return how much better each row fits the years around it when it is moved back `step` columns.

    The gain is 0 unless the move takes away most of the misfit.
    """
    ages = np.arange(SHIFTED_AGES) + (step > 0)

    def misfit(meant: np.ndarray) -> np.ndarray:
        """Sum the squared residuals, allowing for a year in which all ages are a little heavy or light."""
        residuals, precision = logs[:, ages] - around[:, meant], sd[meant] ** -2
        shared = (residuals @ precision) ** 2 / (precision.sum() + YEAR_SD**-2)
        return np.asarray(residuals**2 @ precision - shared)

    as_given, moved = misfit(ages), misfit(ages - step)
    return np.where(moved < as_given / 2, as_given - moved, 0)
