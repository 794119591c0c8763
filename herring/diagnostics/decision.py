"""The decision table: the risks of each of a range of catches next season, from the posterior's draws."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from herring.advice.states import LEVELS
from herring.config.rules import StockRule
from herring.models.reconstruction import thirds
from herring.stock.data import Array
from herring.tables import Row

HIGHEST_SHARE = 0.4
"""The default catches run from none to about this share of the average forecast."""
FEWEST_STEPS = 8
FROM_AGE_1 = "from_age_1"


def round_catches_t(forecast_t: float) -> Array:
    """Return the default catches, in round steps of 1, 2 or 5 times a power of ten."""
    top = HIGHEST_SHARE * forecast_t
    steps = np.array([1, 2, 5]) * 10.0 ** np.floor(np.log10(top / FEWEST_STEPS))
    step = steps[steps <= top / FEWEST_STEPS * (1 + 1e-12)][-1]
    return step * np.arange(np.ceil(top / step) + 1)


class ForecastDraws(NamedTuple):
    """The posterior's draws of next season's biomass before the fishery, in its parts."""

    adults_t: Array
    """(draw,) The biomass of the fish aged 3+ and older."""
    recruits_t: Array
    """(draw, year) What each past year class would add to the adults, in rising order."""
    from_age_1_t: Array
    """(draw,) The whole forecast, with the last year's 1+ fish as the source of recruits."""

    @classmethod
    def from_tables(cls, draws: pd.DataFrame, recruits: pd.DataFrame) -> Self:
        """Return the draws of one fit from its rows of `posterior_draws` and `recruit_draws`."""
        recruits_t = np.sort(recruits.recruits_t.to_numpy().reshape(len(draws), -1), axis=1)
        return cls(draws.forecast_adults_t.to_numpy(), recruits_t, draws.forecast_from_age_1_t.to_numpy())

    def p_below(self, biomass_t: float, recruitment: str) -> float:
        """Return the chance that the forecast is below a biomass.

        Under poor, average or good recruitment, each past year class of that third is equally likely. Under
        `any`, all are.
        """
        if recruitment == FROM_AGE_1:
            return float((self.from_age_1_t < biomass_t).mean())
        years = self.recruits_t.shape[1]
        chances = dict(zip(LEVELS, thirds(years), strict=True)).get(recruitment, np.full(years, 1 / years))
        return min(float((self.adults_t[:, None] + self.recruits_t < biomass_t).mean(axis=0) @ chances), 1.0)

    def p_below_cutoff(self, rule: StockRule | None, catch_t: float, recruitment: str) -> float:
        """Return the chance that a catch leaves less than the stock's Cutoff, or NaN if it has none."""
        if rule is None or rule.cutoff_t is None:
            return np.nan
        return self.p_below(rule.cutoff_t + catch_t, recruitment)


def decision_table(
    draws: ForecastDraws, rule: StockRule | None, catches_t: Sequence[float] | Array
) -> Iterator[Row]:
    """Yield a row for each level of recruitment and catch. The harvest rate is catch over forecast."""
    for level in (*LEVELS, "any", FROM_AGE_1):
        for catch_t in catches_t:
            row: Row = {"recruitment": level, "catch_t": catch_t}
            if rule is not None:
                needed_t = catch_t / rule.rate if rule.rate else np.inf if catch_t else 0.0
                row |= {"cutoff_t": rule.cutoff_t, "harvest_rate": rule.rate}
                row["p_below_cutoff"] = draws.p_below_cutoff(rule, catch_t, level)
                row["p_above_harvest_rate"] = draws.p_below(needed_t, level)
            yield row
