"""The derivatives of the model's quantities by the parameters, found by walking the equations forwards.

`d_x` is the derivative of x. Within a year it is taken by the year's local parameters at fixed numbers.
A year's *inputs* are all that its equations see: its log numbers at age, then its local parameters.
"""

from typing import NamedTuple

import numpy as np

from herring.models.population import cohorts
from herring.models.population.dynamics import Dynamics, Stock, season_shares
from herring.models.population.gradient import Slopes, exponent_effect
from herring.models.population.inputs import (
    INFLECTION,
    LOG_F,
    LOG_M,
    LOG_OMEGA,
    LOG_SLOPE,
    LOG_TAU,
    OFFSET,
)
from herring.stock.data import Array


class YearTangents(NamedTuple):
    """The derivatives of each year's quantities by that year's local parameters.

    Each array is (year, local, age), or (fishery, year, local, age).
    """

    d_availability_logit: Array
    d_selectivity_logit: Array
    d_log_fishing: Array
    d_total: Array
    d_escapement_logit: Array
    d_log_catch: Array
    d_log_spawners: Array
    d_log_survival: Array


def within_years(dynamics: Dynamics, stock: Stock, slopes: Slopes) -> YearTangents:
    """Differentiate each year's equations by its local parameters, with its numbers held."""
    fisheries, shape = len(stock.total_mortality), (*stock.local.shape, stock.mortality.shape[1])
    availability = stock.availability[:, None]

    d_availability_logit = np.zeros(shape)
    d_availability_logit[:, INFLECTION] = -np.exp(stock.local[0, LOG_SLOPE])
    d_availability_logit[:, LOG_SLOPE] = stock.availability_logit
    d_selectivity_logit = np.zeros(shape)
    d_selectivity_logit[:, OFFSET] = -1.0
    d_selectivity_logit[:, LOG_TAU] = stock.weight_effect
    d_selectivity_logit[:, LOG_OMEGA] = exponent_effect(dynamics, stock)[0]

    d_log_fishing = np.zeros((fisheries, *shape))
    d_log_fishing[-1] = (1.0 - stock.selectivity[:, None]) * d_selectivity_logit
    for fishery in range(fisheries):
        d_log_fishing[fishery, :, LOG_F.start + fishery] = 1.0
    d_total = stock.fishing_mortality[:, :, None] * d_log_fishing
    d_escapement_logit = d_availability_logit - d_total.sum(axis=0)
    d_total[:, :, LOG_M] = season_shares(fisheries)[:, None, None] * stock.mortality

    d_log_catch = d_log_fishing + slopes.baranov_slope[:, :, None] * d_total
    d_log_present = (1.0 - availability) * d_availability_logit
    for fishery in range(fisheries):
        d_log_catch[fishery] += d_log_present
        d_log_present -= d_total[fishery]

    d_log_survival = (
        stock.escapement_share[:, None] * d_escapement_logit - availability * d_availability_logit
    )
    d_log_survival[:, LOG_M] = -stock.mortality
    return YearTangents(
        d_availability_logit=d_availability_logit,
        d_selectivity_logit=d_selectivity_logit,
        d_log_fishing=d_log_fishing,
        d_total=d_total,
        d_escapement_logit=d_escapement_logit,
        d_log_catch=d_log_catch,
        d_log_spawners=d_log_present,
        d_log_survival=d_log_survival,
    )


def year_to_year(tangents: YearTangents, plus_group: cohorts.PlusGroup) -> Array:
    """Return the derivative of next year's older fish by this year's inputs, (year − 1, age − 1, input)."""
    years, local, ages = tangents.d_log_survival.shape
    d_survivors = np.empty((years - 1, ages, ages + local))
    d_survivors[:, :, :ages] = np.eye(ages)
    d_survivors[:, :, ages:] = tangents.d_log_survival[:-1].mT
    d_survivors[:, -2] *= plus_group.arrived[:, None]
    d_survivors[:, -2] += plus_group.stayed[:, None] * d_survivors[:, -1]
    return d_survivors[:, :-1]
