"""The derivatives by the parameters of the quantities that an assessment reports."""

import numpy as np

from herring.models.asm.hessian import Differentiable
from herring.models.population.dynamics import Stock
from herring.models.population.gradient import Slopes
from herring.models.population.inputs import LOG_M, LOG_Q
from herring.models.population.sums import Sum, spawning_biomass, with_recruitment
from herring.models.population.tangents import within_years
from herring.models.reconstruction import RECENT_YEARS, WINTER_SHARE
from herring.stock.data import AGES, RECRUITS


def derivatives(
    function: Differentiable, stock: Stock, slopes: Slopes, *, from_year: int = 0
) -> dict[str, Sum]:
    """Differentiate each quantity of `Reconstruction.reported`. The yearly ones start at `from_year`."""
    tangents = within_years(function.objective.dynamics, stock, slopes)
    d_inputs = function.across_years.d_inputs(tangents, slopes.plus_group)
    d_log_numbers, d_local = d_inputs[:, :AGES], d_inputs[:, AGES:]
    years = slice(from_year, None)
    spawning = spawning_biomass(stock, tangents, d_inputs, years)
    last_spawning = Sum(spawning.terms[-1], spawning.d_log_terms[-1])

    # The forecast: the last year's survivors, each at the tonnes that a million of their next age bring.
    recent = slice(-RECENT_YEARS, None)
    d_log_availability = (1.0 - stock.availability[recent, :, None]) * (
        tangents.d_availability_logit[recent].mT @ d_local[recent]
    )
    d_mortality = np.outer(stock.mortality_at_age, d_local[0, LOG_M])
    d_log_tonnes = d_log_availability.mean(axis=0) - WINTER_SHARE * d_mortality
    tonnes = stock.forecast.tonnes_per_million
    next_age = np.minimum(np.arange(1, AGES + 1), AGES - 1)
    survivors = Sum(
        stock.numbers_millions[-1] * np.exp(stock.log_survival[-1]) * tonnes[next_age],
        d_log_numbers[-1] + tangents.d_log_survival[-1].T @ d_local[-1] + d_log_tonnes[next_age],
    )
    adults = Sum(survivors.terms[1:], survivors.d_log_terms[1:])

    return {
        "natural_mortality": Sum(np.array([stock.natural_mortality]), d_local[:1, LOG_M]),
        "q": Sum(np.array([stock.q]), d_local[:1, LOG_Q]),
        "current_biomass_t": last_spawning.plus(stock.data.catch_t[:, -1].sum(), 0.0 * d_local[0, LOG_M]),
        "forecast_adults_t": adults,
        "forecast_from_age_1_t": survivors,
        **with_recruitment(
            adults,
            stock.recruits_millions * tonnes[RECRUITS],
            d_log_numbers[:, RECRUITS] + d_log_tonnes[RECRUITS],
        ),
        "spawning_biomass_t": spawning,
        "recruits_millions": Sum(
            stock.recruits_millions[years, None], d_log_numbers[years, RECRUITS, None].copy()
        ),
    }
