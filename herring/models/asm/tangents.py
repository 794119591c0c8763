"""How the model's quantities change with the parameters, by walking the equations forwards.

`d_x` is the derivative of x. Within a year it is taken by the year's local parameters at fixed numbers.
"""

from typing import NamedTuple

import numpy as np

from herring.models.asm import cohorts
from herring.models.asm.dynamics import Dynamics, Stock
from herring.models.asm.gradient import Slopes, exponent_effect
from herring.models.asm.parameters import (
    INFLECTION,
    LOCALS,
    LOG_F,
    LOG_M,
    LOG_OMEGA,
    LOG_SLOPE,
    LOG_TAU,
    OFFSET,
    Layout,
)
from herring.models.reconstruction import SEASON_SHARE
from herring.stock.data import AGES, FISHERIES, Array

INPUTS = AGES + LOCALS
"""All that a year's equations see: its log numbers at age, then its local parameters."""
CARRIED = slice(1, AGES)
"""The inputs that the year before decides: the log numbers from age 2+."""


class YearTangents(NamedTuple):
    """Each array is (year, local, age), or (fishery, year, local, age)."""

    d_availability_logit: Array
    d_selectivity_logit: Array
    d_log_fishing: Array
    d_total: Array
    d_escapement_logit: Array
    d_log_catch: Array
    d_log_spawners: Array
    d_log_survival: Array


def within_years(dynamics: Dynamics, stock: Stock, slopes: Slopes) -> YearTangents:
    shape = (len(stock.local), LOCALS, AGES)
    availability = stock.availability[:, None]

    d_availability_logit = np.zeros(shape)
    d_availability_logit[:, INFLECTION] = -np.exp(stock.local[0, LOG_SLOPE])
    d_availability_logit[:, LOG_SLOPE] = stock.availability_logit
    d_selectivity_logit = np.zeros(shape)
    d_selectivity_logit[:, OFFSET] = -1.0
    d_selectivity_logit[:, LOG_TAU] = stock.weight_effect
    d_selectivity_logit[:, LOG_OMEGA] = exponent_effect(dynamics, stock)[0]

    d_log_fishing = np.zeros((len(FISHERIES), *shape))
    d_log_fishing[-1] = (1.0 - stock.selectivity[:, None]) * d_selectivity_logit
    for fishery in range(len(FISHERIES)):
        d_log_fishing[fishery, :, LOG_F.start + fishery] = 1.0
    d_total = stock.fishing_mortality[:, :, None] * d_log_fishing
    d_escapement_logit = d_availability_logit - d_total.sum(axis=0)
    d_total[:, :, LOG_M] = SEASON_SHARE[:, None, None] * stock.mortality_at_age

    d_log_catch = d_log_fishing + slopes.baranov_slope[:, :, None] * d_total
    d_log_present = (1.0 - availability) * d_availability_logit
    for fishery in range(len(FISHERIES)):
        d_log_catch[fishery] += d_log_present
        d_log_present -= d_total[fishery]

    d_log_survival = (
        stock.escapement_share[:, None] * d_escapement_logit - availability * d_availability_logit
    )
    d_log_survival[:, LOG_M] = -stock.mortality_at_age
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
    """(year − 1, carried input, input): the derivative of next year's numbers by this year's inputs."""
    d_survivors = np.empty((len(plus_group.arrived), AGES, INPUTS))
    d_survivors[:, :, :AGES] = np.eye(AGES)
    d_survivors[:, :, AGES:] = tangents.d_log_survival[:-1].mT
    d_survivors[:, -2] *= plus_group.arrived[:, None]
    d_survivors[:, -2] += plus_group.stayed[:, None] * d_survivors[:, -1]
    return d_survivors[:, :-1]


class AcrossYears:
    """The derivative of every year's inputs by the parameter vector. Only the numbers' part ever changes."""

    def __init__(self, layout: Layout) -> None:
        identity = np.eye(layout.size)
        self._d_inputs = np.zeros((len(layout.years), INPUTS, layout.size))
        self._d_inputs[:, 0] = layout.log_entrants(identity)
        self._d_inputs[0, CARRIED] = identity[layout.first_year]
        self._d_inputs[:, AGES:] = layout.spread(identity)
        self._filled_for: cohorts.PlusGroup | None = None

    def d_inputs(self, tangents: YearTangents, plus_group: cohorts.PlusGroup) -> Array:
        """(year, input, parameter). The next call writes over it."""
        # Each point has its own `plus_group`. A profile asks twice: for its spring, then for the Hessian.
        if plus_group is self._filled_for:
            return self._d_inputs
        self._filled_for = plus_group
        years = zip(
            year_to_year(tangents, plus_group), self._d_inputs, self._d_inputs[1:, CARRIED], strict=False
        )
        for transition, this_year, carried in years:
            np.dot(transition, this_year, out=carried)
        return self._d_inputs
