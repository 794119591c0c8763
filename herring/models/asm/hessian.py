"""The exact Hessian of the objective, and its expectation, the Fisher information.

Each year has a small Hessian W by its own inputs. With J the derivative of those inputs by the parameters,
the whole is Σ Jᵀ W J. A year's older fish come from the year before, so their part of W is folded back into
that year's. Only the rows of J that are parameters themselves are then left on one side of the product.
"""

from functools import cached_property

import numpy as np

from herring.models.asm import gradient
from herring.models.asm.gradient import Slopes, exponent_effect
from herring.models.asm.newton import Step, YearByYear
from herring.models.asm.objective import Evaluation, Objective
from herring.models.asm.parameters import INFLECTION, LOG_M, LOG_OMEGA, LOG_Q, LOG_SLOPE, LOG_TAU
from herring.models.asm.tangents import CARRIED, INPUTS, AcrossYears, YearTangents, within_years, year_to_year
from herring.stock.data import AGES, Array

NUMBERS, LOCAL = slice(0, AGES), slice(AGES, INPUTS)
DIAGONAL = np.arange(AGES)
WORKING_BYTES = 24_000_000
HALF = np.full((INPUTS, INPUTS), 0.5)
"""Splits a symmetric W into X + Xᵀ, so that the rows of the carried inputs hold only their own block."""
HALF[:, CARRIED], HALF[CARRIED], HALF[CARRIED, CARRIED] = 1.0, 0.0, 0.5


class Differentiable:
    """An objective with its derivatives, as the optimiser and the sampler see it."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.year_by_year = YearByYear(objective.priors)
        # glibc gives freed memory back to the system unless it has seen a larger block freed. This one, never
        # touched, stops that; otherwise fetching the same pages for every Hessian doubles its cost.
        np.empty(WORKING_BYTES, dtype=np.uint8)

    @cached_property
    def across_years(self) -> AcrossYears:
        return AcrossYears(self.objective.layout)

    def evaluate(self, vector: Array) -> Evaluation:
        return self.objective.evaluate(vector)

    def slopes(self, point: Evaluation) -> Slopes:
        return gradient.slopes(self.objective, point)

    def _yearly(self, point: Evaluation, slopes: Slopes, expected: bool) -> tuple[Array, YearTangents]:
        tangents = within_years(self.objective.dynamics, point.stock, slopes)
        yearly = _of_data_terms(self.objective, point, slopes, tangents, expected)
        if not expected:
            yearly[:, LOCAL, LOCAL] += _of_rates(self.objective, point, slopes, tangents)
            yearly[:-1] += _of_plus_group(slopes, tangents)
        return yearly, tangents

    def newton(self, point: Evaluation, slopes: Slopes, damping: float, *, expected: bool) -> Step:
        """−(H + damping × I)⁻¹ g, for the H of `hessian`."""
        yearly, tangents = self._yearly(point, slopes, expected)
        return self.year_by_year.step(
            yearly, year_to_year(tangents, slopes.plus_group), slopes.gradient, damping
        )

    def hessian(self, point: Evaluation, slopes: Slopes, *, expected: bool = False) -> Array:
        """With `expected`, the Hessian if the data equalled the predictions, which is never indefinite."""
        objective = self.objective
        yearly, tangents = self._yearly(point, slopes, expected)
        transitions = year_to_year(tangents, slopes.plus_group)
        for year in reversed(range(len(transitions))):
            yearly[year] += transitions[year].T @ yearly[year + 1, CARRIED, CARRIED] @ transitions[year]
        yearly *= HALF

        d_inputs = self.across_years.d_inputs(tangents, slopes.plus_group)
        half = objective.layout.collect(
            by_entrants=(yearly[:, :1] @ d_inputs)[:, 0],
            by_first_year=yearly[0, CARRIED] @ d_inputs[0],
            by_local=yearly[:, LOCAL] @ d_inputs,
        )
        hessian = half + half.T
        hessian += objective.priors.hessian
        return hessian


def _outer(weight: Array, d_x: Array) -> Array:
    """(year, local, local): Σ weight × d_x d_xᵀ over ages, and over fisheries if there are any."""
    products = (weight[..., None, :] * d_x) @ d_x.mT
    return products.sum(axis=0) if products.ndim == 4 else products


def _of_data_terms(
    objective: Objective, point: Evaluation, slopes: Slopes, tangents: YearTangents, expected: bool
) -> Array:
    """(year, input, input): curvature in the logs x of catch and spawners at age.

    Every data term is f(L) for some L = ln Σ exp(x) over ages. With π the ages' shares of that sum, its
    Hessian in x is f′ diag(π) + (f″ − f′) π πᵀ.
    """
    model = objective.model
    old = objective.pooling[:, -1]
    # The spawn survey is treated as a fourth fishery, which records its total and takes no age sample.
    d_log_index = tangents.d_log_spawners.copy()
    d_log_index[:, LOG_Q] = objective.dynamics.surface_era[:, None]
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
    diagonal[:-1, :, : model.pool_from_age - 1] += samples[:, :, :-1]

    # Three sums for each: the recorded total, all ages of the sample, and its pooled bin.
    shares = np.zeros((*d_x.shape[:2], 3, AGES))
    weights = np.zeros(shares.shape[:3])
    shares[:-1, :, 0] = point.measured_shares
    weights[:-1, :, 0] = 2 * model.catch_weight * (1.0 - catch_residual)
    shares[-1, :, 0] = slopes.spawning_shares
    weights[-1, :, 0] = 2 * model.spawn_weight * (1.0 - spawn_residual) * objective.surveyed
    shares[:-1, :, 1] = point.catch_shares
    weights[:-1, :, 1] = -objective.sample_size
    shares[:-1, :, 2] = point.catch_shares * old / point.bin_shares[:, :, -1:]
    weights[:-1, :, 2] = samples[:, :, -1]

    in_x = (shares * weights[..., None]).mT @ shares
    in_x[..., DIAGONAL, DIAGONAL] += diagonal

    # x = ln T + a function of the local parameters.
    mixed = d_x @ in_x
    yearly = np.empty((len(d_log_index), INPUTS, INPUTS))
    yearly[:, NUMBERS, NUMBERS] = in_x.sum(axis=0)
    yearly[:, LOCAL, NUMBERS] = mixed.sum(axis=0)
    yearly[:, NUMBERS, LOCAL] = yearly[:, LOCAL, NUMBERS].mT
    yearly[:, LOCAL, LOCAL] = (mixed @ d_x.mT).sum(axis=0)
    return yearly


def _of_rates(objective: Objective, point: Evaluation, slopes: Slopes, tangents: YearTangents) -> Array:
    """(year, local, local): each curved step of the dynamics, times the objective's slope by its result."""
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
    """(year − 1, input, input): next year's ln T for 9++ is the log of a sum of two classes' survivors."""
    plus = slopes.plus_group
    d_contrast = np.zeros((len(plus.arrived), INPUTS))
    d_contrast[:, AGES - 2 : AGES] = 1.0, -1.0
    d_contrast[:, LOCAL] = tangents.d_log_survival[:-1, :, -2] - tangents.d_log_survival[:-1, :, -1]
    weight = slopes.by_log_numbers[1:, -1] * plus.arrived * plus.stayed
    return (weight[:, None] * d_contrast)[:, :, None] * d_contrast[:, None, :]
