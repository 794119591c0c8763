"""The stock that the balanced model reports, and the standard errors of what it reports."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from herring.models.balanced.objective import Differentiable
from herring.models.population.dynamics import Stock
from herring.models.population.gradient import Slopes
from herring.models.population.inputs import LOG_M, LOG_Q
from herring.models.population.objective import ModelPoint
from herring.models.population.sums import Sum, spawning_biomass, with_recruitment
from herring.models.population.tangents import YearTangents
from herring.models.reconstruction import ADULTS, WINTER_SHARE, Covariance, Forecast, thirds
from herring.stock.data import RECRUITS, Array, RegionData


@dataclass(repr=False, eq=False)
class BalancedStock(Stock):
    """The balanced model's stock in the years of the data, with a forecast from the year after."""

    extended: Stock
    """The same stock with the year after, which is the forecast."""

    @cached_property
    def forecast(self) -> Forecast:
        """Next year's numbers, M and availability as the model expects them, at the last year's weights."""
        stock = self.extended
        return Forecast(
            numbers_millions=stock.numbers_millions[-1],
            prefishery_share=np.exp(-WINTER_SHARE * stock.mortality[-1]) * stock.availability[-1],
            weight_g=stock.data.weight_g[-1],
            recruitment_levels_millions=thirds(len(self.data.years)) @ np.sort(self.recruits_millions),
        )

    @property
    def next_spawning_biomass_t(self) -> float:
        """The forecast of next season's spawning biomass, which is that of the added year."""
        return float(self.extended.spawning_biomass_t[-1])

    def reported(self) -> dict[str, Array | float]:
        return super().reported() | {"forecast_t": self.forecast.from_age_1_t}


def without_last_year(extended: Stock, data: RegionData) -> BalancedStock:
    """Cut the forecast year off a stock, so that its arrays match the `data`."""
    cut: dict[str, Any] = {
        name: value[:, :-1] if value.ndim == 3 else value[:-1]
        for name, value in vars(extended).items()
        if isinstance(value, np.ndarray)
    }
    return BalancedStock(data=data, q=extended.q, extended=extended, **cut)


def derivatives(stock: BalancedStock, tangents: YearTangents, d_inputs: Array) -> dict[str, Sum]:
    """Differentiate each quantity of `reported`. `d_inputs` includes the forecast year."""
    extended, forecast = stock.extended, stock.forecast
    d_log_numbers, d_local = np.split(d_inputs, [len(forecast.weight_g)], axis=1)
    spawning = spawning_biomass(extended, tangents, d_inputs, slice(-1))
    last_spawning = Sum(spawning.terms[-1], spawning.d_log_terms[-1])

    # B = Σ T λ exp(−0.95 M) w
    d_log_tonnes = (1.0 - extended.availability[-1, :, None]) * (
        tangents.d_availability_logit[-1].T @ d_local[-1]
    )
    d_log_tonnes -= WINTER_SHARE * np.outer(extended.mortality[-1], d_local[-1, LOG_M])
    whole = Sum(forecast.numbers_millions * forecast.tonnes_per_million, d_log_numbers[-1] + d_log_tonnes)
    adults = Sum(whole.terms[ADULTS], whole.d_log_terms[ADULTS])
    recruits_t = stock.recruits_millions * forecast.tonnes_per_million[RECRUITS]
    return {
        "natural_mortality": Sum(np.array([stock.natural_mortality]), d_local[-2:-1, LOG_M]),
        "q": Sum(np.array([stock.q]), d_local[:1, LOG_Q]),
        "current_biomass_t": last_spawning.plus(stock.data.catch_t[:, -1].sum(), 0.0 * d_local[0, LOG_M]),
        "forecast_adults_t": adults,
        "forecast_from_age_1_t": whole,
        **with_recruitment(adults, recruits_t, d_log_numbers[:-1, RECRUITS] + d_log_tonnes[RECRUITS]),
        "spawning_biomass_t": spawning,
        "recruits_millions": Sum(stock.recruits_millions[:, None], d_log_numbers[:-1, RECRUITS, None]),
        "forecast_t": whole,
    }


def covariance(function: Differentiable, point: ModelPoint, slopes: Slopes) -> Covariance:
    """Return the covariance of the parameters, and the standard errors of the reported quantities.

    By the delta method, var(ln x) = gᵀ C g, where g is the gradient of ln x and C is the inverse information.
    """
    objective = function.objective
    information, tangents = function.eliminate(point, slopes)
    root = information.root()
    # Derivatives taken along the columns of the root have the standard error as their length.
    sums = derivatives(
        without_last_year(point.stock, objective.given), tangents, objective.layout.chain.to_inputs @ root
    )
    return Covariance(
        root[objective.layout.free], {name: np.linalg.norm(sums[name].d_log, axis=-1) for name in sums}
    )
