"""The gradient of the objective, found by walking the equations backwards.

`by_x` is the derivative of the objective by x.
"""

from typing import NamedTuple

import numpy as np

from herring.models.population import cohorts
from herring.models.population.dynamics import (
    REFERENCE_LOG_WEIGHT,
    Dynamics,
    Stock,
    per_fishery,
    season_shares,
)
from herring.models.population.inputs import (
    INFLECTION,
    LOG_F,
    LOG_M,
    LOG_OMEGA,
    LOG_Q,
    LOG_SLOPE,
    LOG_TAU,
    OFFSET,
    constant,
)
from herring.models.population.objective import DataTerms, ModelPoint
from herring.stock.data import Array


class Slopes(NamedTuple):
    """The gradient of the objective, together with the intermediate results that the Hessian needs."""

    gradient: Array
    plus_group: cohorts.PlusGroup
    spawning_shares: Array
    """(year, age) each age's share of spawning biomass."""
    baranov_slope: Array
    """(fishery, year, age) The slope of Baranov's equation by Z: d ln((1 − exp(−Z)) / Z) / dZ."""
    by_log_catch: Array
    by_log_spawners: Array
    by_log_numbers: Array
    by_log_survival: Array
    by_log_fishing: Array
    by_selectivity_logit: Array
    by_local: Array


def exponent_effect(dynamics: Dynamics, stock: Stock) -> tuple[Array, Array]:
    """Return the first and second derivatives of the logit of selectivity by ln ω."""
    tau, omega = np.exp(constant(stock.local, LOG_TAU)), np.exp(constant(stock.local, LOG_OMEGA))
    power = omega * np.log(dynamics.relative_log_weight)
    first = (stock.weight_effect + tau * REFERENCE_LOG_WEIGHT) * power
    return first, first * (1.0 + power)


def slopes(objective: DataTerms, point: ModelPoint) -> Slopes:
    """Differentiate the objective at a point, or at each point of a stack (see `dynamics`)."""
    stock, each_age, each = point.stock, objective.each_age, per_fishery(point.stock.local)
    availability, fishing, total = stock.availability, stock.fishing_mortality, stock.total_mortality

    # The data terms. A pooled bin's fish are shared among its ages as the model has them.
    fish_expected = objective.sample_size[each][..., None]
    observed_over_predicted = (objective.samples[each] / point.bin_shares) @ objective.pooling.T
    by_log_catch = point.catch_shares * (fish_expected - observed_over_predicted)
    by_log_catch += (2 * objective.catch_weight * point.catch_residual)[..., None] * point.measured_shares
    by_log_index = 2 * objective.spawn_weight * point.spawn_residual
    spawning_shares = stock.spawners_millions * stock.data.weight_g / stock.spawning_biomass_t[..., None]
    by_log_spawners = by_log_index[..., None] * spawning_shares

    # Fish that survive one period are there for every later catch and for spawning.
    by_log_left = np.empty_like(total)
    by_log_left[-1] = by_log_spawners
    for fishery in range(len(total) - 1, 0, -1):
        np.add(by_log_left[fishery], by_log_catch[fishery], out=by_log_left[fishery - 1])
    by_log_available = by_log_left[0] + by_log_catch[0]
    baranov_slope = 1.0 / stock.dying_share - 1.0 / total - 1.0
    by_total = by_log_catch * baranov_slope - by_log_left

    # Back along the cohorts, to ln survival = ln(1 − λ + λ exp(−ΣF)) − M.
    plus_group = cohorts.plus_group(stock.log_numbers, stock.log_survival)
    by_log_numbers = by_log_available.copy()
    by_log_survival = cohorts.carry_back(by_log_numbers, plus_group)
    by_log_fishing = by_log_catch + fishing * (by_total - by_log_survival * stock.escapement_share)
    over_the_season = season_shares(len(total)) @ by_total.reshape(len(total), -1)
    by_mortality = over_the_season.reshape(availability.shape) - by_log_survival
    by_availability_logit = by_log_available * (1.0 - availability)
    by_availability_logit += by_log_survival * (stock.escapement_share - availability)
    by_selectivity_logit = by_log_fishing[-1] * (1.0 - stock.selectivity)

    by_local = np.zeros(stock.local.shape)
    by_local[..., INFLECTION] = -np.exp(stock.local[..., :1, LOG_SLOPE]) * (by_availability_logit @ each_age)
    by_local[..., LOG_SLOPE] = np.vecdot(by_availability_logit, stock.availability_logit)
    for fishery, by_log_f in enumerate(by_log_fishing @ each_age, LOG_F.start):
        by_local[..., fishery] = by_log_f
    by_local[..., OFFSET] = -(by_selectivity_logit @ each_age)
    by_local[..., LOG_TAU] = np.vecdot(by_selectivity_logit, stock.weight_effect)
    if objective.model.estimate_exponent:
        by_local[..., LOG_OMEGA] = np.vecdot(
            by_selectivity_logit, exponent_effect(objective.dynamics, stock)[0]
        )
    by_local[..., LOG_M] = np.vecdot(by_mortality, stock.mortality)
    by_local[..., LOG_Q] = by_log_index

    of_data = objective.layout.collect(by_log_numbers[..., 0], by_log_numbers[..., 0, 1:], by_local)
    return Slopes(
        gradient=of_data + point.prior_gradient,
        plus_group=plus_group,
        spawning_shares=spawning_shares,
        baranov_slope=baranov_slope,
        by_log_catch=by_log_catch,
        by_log_spawners=by_log_spawners,
        by_log_numbers=by_log_numbers,
        by_log_survival=by_log_survival,
        by_log_fishing=by_log_fishing,
        by_selectivity_logit=by_selectivity_logit,
        by_local=by_local,
    )
