"""Weights at age against what a herring weighs, and against the neighbouring ages and years."""

import numpy as np
import pandas as pd

from herring.states import State
from herring.stock.layouts import AGES
from herring.stock.suspects.slips import Slip, Suspect, about, describe, is_recent, nearest_power, spread

USUAL_G = np.array([50, 80, 100, 120, 135, 145, 155, 160, 165])
"""Rounded weights at age on this coast. DFO's are all within a factor of three of them."""
YEARS_EACH_SIDE = 4
SDS, RECENT_SDS = 10.0, 5.0
LEAST_SD = np.array([0.12, 0.07, 0.07, 0.07, 0.07, 0.07, 0.07, 0.08, 0.08])
"""Of a log weight. The youngest and oldest ages rest on few fish, and filled-in years hide the scatter."""
SHIFTED_AGES = 5
"""Older fish grow too little for a shift to show."""


def unlike_herring(weight_g: np.ndarray) -> np.ndarray:
    return np.asarray((weight_g > 4 * USUAL_G) | (weight_g < USUAL_G / 4))


def check_weights(weights: pd.DataFrame, last_year: int) -> list[State]:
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
    limit = np.where(recent, RECENT_SDS, SDS)[:, None]
    odd = np.abs(residuals) > limit * sd
    # The oldest ages rest on a fish or two, and may be very light without moving the biomass.
    odd[:, -2:] &= residuals[:, -2:] > 0
    odd_year = np.abs(year_effect) > limit * spread(year_effect, LEAST_SD.min())
    expected_g = np.exp(around + year_effect * ~odd_year)

    states = []
    for step, way, side in ((1, "younger", "right"), (-1, "older", "left")):
        shifted = _shifted(logs, around, sd, step) > limit[:, 0] / 2
        if shifted.any():
            states.append(about(Suspect.SHIFTED, "weights", weights[shifted], way=way, side=side))
            odd[shifted], odd_year[shifted] = False, False
    slips = [
        Slip(at, AGES[age], weight_g[at, age], expected_g[at, age], "other ages and years", powers[at, age])
        for at, age in np.argwhere(far | odd | odd_year)
    ]
    return states + describe("weights", weights, slips, last_year)


def _shifted(logs: np.ndarray, around: np.ndarray, sd: np.ndarray, step: int) -> np.ndarray:
    """Each row's distance in sds from the years around, if moving it back `step` columns mends most of it."""
    ages = np.arange(SHIFTED_AGES) + (step > 0)
    as_given, moved = (
        np.mean(np.abs(logs[:, ages] - around[:, meant]) / sd[meant], axis=1) for meant in (ages, ages - step)
    )
    return np.where(moved < as_given / 2, as_given, 0)
