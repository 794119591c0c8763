"""The curvature of the objective: each year's part of the data terms' Hessian, or of the Fisher information.

The Fisher information is what the Hessian would be if the data equalled the predictions.
"""

from abc import ABC, abstractmethod

import numpy as np

from herring.models.population import gradient
from herring.models.population.gradient import Slopes, exponent_effect
from herring.models.population.inputs import INFLECTION, LOG_M, LOG_OMEGA, LOG_Q, LOG_SLOPE, LOG_TAU
from herring.models.population.objective import DataTerms, ModelPoint
from herring.models.population.riccati import Step
from herring.models.population.tangents import YearTangents, within_years
from herring.stock.data import Array

WORKING_BYTES = 24_000_000


class Differentiable(ABC):
    """An objective with its derivatives, as the optimiser and the sampler see it."""

    def __init__(self, objective: DataTerms) -> None:
        self.objective = objective
        # glibc gives freed memory back to the system unless it has seen a larger block freed. This one, never
        # touched, stops that. Otherwise every step fetches the same pages again, and a fit is a fifth slower.
        np.empty(WORKING_BYTES, dtype=np.uint8)

    def evaluate(self, vector: Array) -> ModelPoint:
        """Compare the model with the data at a parameter vector."""
        return self.objective.evaluate(vector)

    def slopes(self, point: ModelPoint) -> Slopes:
        """Differentiate the objective at a point."""
        return gradient.slopes(self.objective, point)

    def yearly(self, point: ModelPoint, slopes: Slopes, expected: bool) -> tuple[Array, YearTangents]:
        """Return each year's Hessian by its inputs, (year, input, input), and the tangents that gave it.

        With `expected`, it is the Fisher information.
        """
        tangents = within_years(self.objective.dynamics, point.stock, slopes)
        yearly = _of_data_terms(self.objective, point, slopes, tangents, expected)
        if not expected:
            ages = len(self.objective.each_age)
            yearly[:, ages:, ages:] += _of_rates(self.objective, point, slopes, tangents)
            yearly[:-1] += _of_plus_group(slopes, tangents)
        return yearly, tangents

    @abstractmethod
    def newton(self, point: ModelPoint, slopes: Slopes, damping: float, *, expected: bool) -> Step:
        """Return the damped Newton step, −(H + damping × I)⁻¹ g, where H includes the priors."""


def _outer(weight: Array, d_x: Array) -> Array:
    """Return (year, local, local): Σ weight × d_x d_xᵀ over ages, and over fisheries if there are any."""
    products = (weight[..., None, :] * d_x) @ d_x.mT
    return products.sum(axis=0) if products.ndim == 4 else products


def _of_data_terms(
    objective: DataTerms, point: ModelPoint, slopes: Slopes, tangents: YearTangents, expected: bool
) -> Array:
    """Return the curvature in the logs x of catch and spawners at age, (year, input, input).

    Every data term is f(L) for some L = ln Σ exp(x) over ages. With π the ages' shares of that sum, its
    Hessian in x is f′ diag(π) + (f″ − f′) π πᵀ.
    """
    ages, bins = objective.pooling.shape
    old = objective.pooling[:, -1]
    # The spawn survey is treated as a fourth fishery, which records its total and takes no age sample.
    d_log_index = tangents.d_log_spawners.copy()
    d_log_index[:, LOG_Q] = 1.0
    d_x = np.concatenate([tangents.d_log_catch, d_log_index[None]])
    catch_residual = 0.0 if expected else point.catch_residual
    spawn_residual = 0.0 if expected else point.spawn_residual
    if expected:
        samples = objective.sample_size[:, :, None] * point.bin_shares
        diagonal = np.zeros((len(d_x), *point.stock.availability.shape))
    else:
        samples = objective.samples
        diagonal = np.concatenate([slopes.by_log_catch, slopes.by_log_spawners[None]])
    # −S ln C is linear in x for an age that is a bin of its own, so its slope is no part of f′ π.
    diagonal[:-1, :, : bins - 1] += samples[:, :, :-1]

    # Three sums for each: the recorded total, all ages of the sample, and its pooled bin.
    shares = np.zeros((*d_x.shape[:2], 3, ages))
    weights = np.zeros(shares.shape[:3])
    shares[:-1, :, 0] = point.measured_shares
    weights[:-1, :, 0] = 2 * objective.catch_weight * (1.0 - catch_residual)
    shares[-1, :, 0] = slopes.spawning_shares
    weights[-1, :, 0] = 2 * objective.spawn_weight * (1.0 - spawn_residual) * objective.surveyed
    shares[:-1, :, 1] = point.catch_shares
    weights[:-1, :, 1] = -objective.sample_size
    shares[:-1, :, 2] = point.catch_shares * old / point.bin_shares[:, :, -1:]
    weights[:-1, :, 2] = samples[:, :, -1]

    in_x = (shares * weights[..., None]).mT @ shares
    in_x[..., range(ages), range(ages)] += diagonal

    # x = ln T + a function of the local parameters.
    mixed, inputs = d_x @ in_x, ages + d_x.shape[2]
    yearly = np.empty((len(d_log_index), inputs, inputs))
    yearly[:, :ages, :ages] = in_x.sum(axis=0)
    yearly[:, ages:, :ages] = mixed.sum(axis=0)
    yearly[:, :ages, ages:] = yearly[:, ages:, :ages].mT
    yearly[:, ages:, ages:] = (mixed @ d_x.mT).sum(axis=0)
    return yearly


def _of_rates(objective: DataTerms, point: ModelPoint, slopes: Slopes, tangents: YearTangents) -> Array:
    """Return the curvature that the rates of mortality and availability add, (year, local, local).

    It is the second derivative of each equation, times the objective's slope by that equation's result.
    """
    stock, by_local = point.stock, slopes.by_local
    availability, escapement = stock.availability, stock.escapement_share
    inverse = 1.0 / stock.total_mortality
    odds = slopes.baranov_slope + inverse
    baranov_curvature = inverse**2 - odds * (1.0 + odds)
    by_all = slopes.by_log_catch.sum(axis=0) + slopes.by_log_spawners + slopes.by_log_survival

    yearly = _outer(slopes.by_log_catch * baranov_curvature, tangents.d_total)
    yearly += _outer(slopes.by_log_fishing - slopes.by_log_catch, tangents.d_log_fishing)
    yearly += _outer(slopes.by_log_survival * escapement * (1.0 - escapement), tangents.d_escapement_logit)
    yearly -= _outer(by_all * availability * (1.0 - availability), tangents.d_availability_logit)
    yearly -= _outer(slopes.by_selectivity_logit * stock.selectivity, tangents.d_selectivity_logit)

    # δ, τ and M are exponentials of their parameters, so differentiating again by one changes nothing.
    for log_factor in (LOG_SLOPE, LOG_TAU, LOG_M):
        yearly[:, log_factor, log_factor] += by_local[:, log_factor]
    for log_factor, other in ((LOG_SLOPE, INFLECTION), (LOG_TAU, LOG_OMEGA)):
        yearly[:, log_factor, other] += by_local[:, other]
        yearly[:, other, log_factor] += by_local[:, other]
    second = exponent_effect(objective.dynamics, stock)[1]
    yearly[:, LOG_OMEGA, LOG_OMEGA] += np.vecdot(slopes.by_selectivity_logit, second)
    return yearly


def _of_plus_group(slopes: Slopes, tangents: YearTangents) -> Array:
    """Return the curvature that the plus group adds, as it is the sum of two classes' survivors."""
    plus = slopes.plus_group
    years, local, ages = tangents.d_log_survival.shape
    d_contrast = np.zeros((years - 1, ages + local))
    d_contrast[:, ages - 2 : ages] = 1.0, -1.0
    d_contrast[:, ages:] = tangents.d_log_survival[:-1, :, -2] - tangents.d_log_survival[:-1, :, -1]
    weight = slopes.by_log_numbers[1:, -1] * plus.arrived * plus.stayed
    return (weight[:, None] * d_contrast)[:, :, None] * d_contrast[:, None, :]
