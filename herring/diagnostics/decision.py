"""The decision table: the risks of each of a range of catches next season."""

from collections.abc import Callable, Iterator, Sequence
from typing import get_args

import numpy as np
import pandas as pd

from herring.advice.harvest import harvest_t
from herring.config.sections import Level
from herring.models.reconstruction import thirds
from herring.stock.data import Array
from herring.tables import Row

HIGHEST_SHARE = 0.4
"""The default catches run from none to about this share of the average forecast."""
FEWEST_STEPS = 8


def round_catches_t(forecast_t: float) -> Array:
    """Catches in round steps: 1, 2 or 5 times a power of ten."""
    top = HIGHEST_SHARE * forecast_t
    steps = np.array([1, 2, 5]) * 10.0 ** np.floor(np.log10(top / FEWEST_STEPS))
    step = steps[steps <= top / FEWEST_STEPS * (1 + 1e-12)][-1]
    return step * np.arange(np.ceil(top / step) + 1)


def decision_table(
    *,
    adults_t: Array,
    recruits_t: Array,
    from_age_1_t: Array,
    catches_t: Sequence[float] | Array,
    cutoff_t: float | None,
    harvest_rate: float,
) -> pd.DataFrame:
    """Spawning biomass is the forecast less the catch; the harvest rate is the catch over the forecast.

    `adults_t` and `from_age_1_t` are (draw,). `recruits_t` (draw, year) is what each past year class would
    add. Under poor, average or good recruitment, each year class of that third is equally likely; under
    `any`, all are.
    """
    years = recruits_t.shape[1]
    with_history = adults_t[:, None] + np.sort(recruits_t, axis=1)
    cases = {
        level: (with_history, chance) for level, chance in zip(get_args(Level), thirds(years), strict=True)
    }
    cases["any"] = with_history, np.full(years, 1 / years)
    cases["from_age_1"] = from_age_1_t[:, None], np.ones(1)

    def probability(happens: Array, chance: Array) -> float:
        return min(float(happens.mean(axis=0) @ chance), 1.0)

    rows = [
        {
            "recruitment": level,
            "catch_t": catch_t,
            "cutoff_t": cutoff_t,
            "p_below_cutoff": np.nan
            if cutoff_t is None
            else probability(forecast_t - catch_t < cutoff_t, chance),
            "harvest_rate": harvest_rate,
            "p_above_harvest_rate": probability(catch_t > harvest_rate * forecast_t, chance),
        }
        for level, (forecast_t, chance) in cases.items()
        for catch_t in catches_t
    ]
    return pd.DataFrame(rows)


def harvest_risks(
    decide: Callable[..., pd.DataFrame], forecasts_t: Array, cutoff_t: float, harvest_rate: float
) -> Iterator[Row]:
    """`decide` is `decision_table` short of its catches, and `forecasts_t` are the fit's at each level.

    All three levels are worked out, so that a change in the choice among them needs no new draws.
    """
    for level, forecast_t in zip(get_args(Level), forecasts_t, strict=True):
        catch_t = harvest_t(float(forecast_t), cutoff_t, harvest_rate)
        risks = decide(catches_t=[catch_t, 0.0])
        fished, unfished = risks.p_below_cutoff[risks.recruitment == level]
        chances = {"p_below_cutoff": fished, "p_below_cutoff_unfished": unfished}
        yield {"recruitment": level, "harvest_t": catch_t} | chances
