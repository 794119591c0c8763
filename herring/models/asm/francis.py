"""Effective sizes of age samples, by method TA1.8 of Francis (2011, Can. J. Fish. Aquat. Sci. 68: 1124)."""

import numpy as np

from herring.models.asm.objective import Objective
from herring.models.population.objective import ModelPoint
from herring.stock.data import Array

FEWEST_SAMPLES = 5
"""A fishery with fewer samples takes the scatter of all samples together."""


def francis_scale(objective: Objective, point: ModelPoint) -> Array:
    """Return each fishery's factor on its sample sizes that gives the mean-age residuals a variance of 1.

    A sample is never counted as more fish than were aged.
    """
    sampled = objective.sample_size > 0
    fishery = np.nonzero(sampled)[0]
    size, predicted = objective.sample_size[sampled], point.bin_shares[sampled]
    age = np.arange(predicted.shape[1])
    mean_age = predicted @ age
    variance = predicted @ age**2 - mean_age**2
    original_size = size / objective.sample_scale[fishery]
    residual = (objective.samples[sampled] @ age / size - mean_age) / np.sqrt(variance / original_size)

    scale = np.ones(len(sampled))
    for each in range(len(sampled)):
        own = residual[fishery == each]
        used = own if len(own) >= FEWEST_SAMPLES else residual
        if len(used) >= FEWEST_SAMPLES:
            scale[each] = 1.0 / max(1.0, used.var(ddof=1))
    return scale
