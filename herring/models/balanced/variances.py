"""One update of the sds and caps, by Schall's (1991, Biometrika 78: 719) iteration.

Its fixed point is the restricted maximum likelihood of the linearised model, under a weak prior.
"""

from typing import NamedTuple

import numpy as np

from herring.models.balanced.objective import FIXED, Objective
from herring.models.balanced.structure import STARTING, STARTING_CAP, STARTING_SDS, effective_size
from herring.models.population.dynamics import age_classes
from herring.models.population.gradient import Slopes
from herring.models.population.inputs import LOG_Q
from herring.models.population.objective import ModelPoint
from herring.models.population.tangents import YearTangents
from herring.stock.data import Array

PRIOR_RESIDUALS = 2.0
"""Each starting value counts as this many residuals, which keeps a short series from collapsing to zero."""
CAP_ITERATIONS = 10


class Leverages(NamedTuple):
    """The leverage h of each residual, which is the share of its variance that the fit takes up.

    h = j C jᵀ / sd², where j is the residual's gradient and C is the covariance of the parameters.
    """

    surveys: Array
    """(year,) Each survey's leverage. A year with none has the predicted index's variance over a survey's."""
    terms: Array
    """(year, term) The leverage of each normal term."""
    samples: Array
    """(fishery, year) The leverage of each age sample's mean age."""


def _age_moments(point: ModelPoint) -> tuple[Array, Array]:
    """Return each age less the predicted mean age, and the variance of age, for each fishery and year."""
    age = age_classes(point.catch_shares.shape[2])
    from_mean = age - (point.catch_shares @ age)[:, :, None]
    return from_mean, np.vecdot(point.catch_shares, from_mean**2)


def leverages(
    objective: Objective, point: ModelPoint, slopes: Slopes, tangents: YearTangents, covariances: Array
) -> Leverages:
    """Find every residual's leverage. `covariances` are those of each year's variables."""
    from_mean, age_variance = _age_moments(point)
    # The survey follows the fisheries. Each j is a weighted sum over ages of d ln(catch or spawners).
    weights = np.concatenate([point.catch_shares * from_mean, slopes.spawning_shares[None]])
    by_local = np.vecdot(
        np.concatenate([tangents.d_log_catch, tangents.d_log_spawners[None]]), weights[:, :, None]
    )
    by_local[-1, :, LOG_Q] = 1.0
    j = np.concatenate([weights, by_local], axis=2).swapaxes(0, 1) @ objective.layout.chain.to_inputs
    of_data = np.vecdot(j @ covariances, j).T
    priors = objective.priors
    return Leverages(
        surveys=of_data[-1] * 2 * objective.spawn_weight,
        terms=covariances.reshape(len(covariances), -1) @ priors.products.T * priors.precision,
        samples=of_data[:-1] * objective.sample_size / age_variance,
    )


def updated(objective: Objective, point: ModelPoint, leverage: Leverages) -> Array:
    """Return the variances that these residuals call for, in the order of STARTING."""
    return np.concatenate([_sds(objective, point, leverage), _caps(objective, point, leverage)])


def _sds(objective: Objective, point: ModelPoint, leverage: Leverages) -> Array:
    """Return the new sds, from sd² = (Σ residual² + 2 start²) / (Σ (1 − h) + 2)."""
    priors, surveyed = objective.priors, objective.surveyed
    counted = priors.holds & (priors.group != FIXED)
    group = np.r_[objective.survey_group[surveyed], priors.group[np.nonzero(counted)[1]]]
    residual = np.r_[point.spawn_residual[surveyed], priors.residuals(point.vector)[counted]]
    freedom = 1.0 - np.r_[leverage.surveys[surveyed], leverage.terms[counted]]
    start = np.array([*STARTING_SDS.values()])
    squares = np.bincount(group, residual**2, len(start)) + PRIOR_RESIDUALS * start**2
    return np.sqrt(squares / (np.bincount(group, freedom, len(start)) + PRIOR_RESIDUALS))


def _caps(objective: Objective, point: ModelPoint, leverage: Leverages) -> Array:
    """Return the new caps. Each is the c for which Σ z² + 2 c / 100 = Σ (1 − h) + 2.

    A sample is judged by its mean age (Francis 2011): z² = (observed − predicted)² × n / variance of age.
    """
    from_mean, age_variance = _age_moments(point)
    sampled = objective.fish_in_sample > 0
    fish, group = objective.fish_in_sample[sampled], objective.sample_group[sampled] - len(STARTING_SDS)
    per_fish = (np.vecdot(objective.observed_shares, from_mean) ** 2 / age_variance)[sampled]
    cap = np.zeros(len(STARTING) - len(STARTING_SDS))
    freedom = np.bincount(group, 1.0 - leverage.samples[sampled], len(cap)) + PRIOR_RESIDUALS
    # The left side rises ever more slowly with c, so Newton's method climbs to the root from 0.
    for _ in range(CAP_ITERATIONS):
        own, of_prior = cap[group], PRIOR_RESIDUALS / STARTING_CAP
        total = np.bincount(group, per_fish * effective_size(fish, own), len(cap)) + of_prior * cap
        slope = np.bincount(group, per_fish * (fish / (fish + own)) ** 2, len(cap)) + of_prior
        cap = cap + (freedom - total) / slope
    return cap
