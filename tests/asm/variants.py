"""Versions of the model and awkward data, for the checks that must hold for all."""

import numpy as np

from herring.config.model import Model
from herring.models.asm.start import starting_point

SCHEDULE = tuple(0.14 * np.exp(0.18 * np.arange(2, 11)))
MODELS = {
    "base": Model(),
    "weights": Model(spawn_weight=2, catch_weight=1000),
    "exponent": Model(estimate_exponent=True),
    "shape of M": Model(mortality_at_age=SCHEDULE),
    "fixed M": Model(mortality_at_age=SCHEDULE, estimate_mortality=False),
    "cap, no pooling": Model(sample_cap=300, pool_from_age=9),
    "no q": Model(dive_from_year=1900, pool_from_age=2),
    "dive q": Model(dive_q=0.6),
    "all samples": Model(samples_without_catch="all", estimate_exponent=True),
    "samples of catch": Model(samples_without_catch="none"),
}


def without(data, *, catch=(), ages=(), survey=()):
    """The data with nothing of each kind in the years at these places."""
    data = data._replace(**{name: getattr(data, name).copy() for name in data._fields[1:-1]})
    data.catch_t[:, list(catch)] = 0.0
    data.catch_millions[:, list(catch)] = np.nan
    data.fish_aged[:, list(ages)] = 0.0
    data.spawn_index_t[list(survey)] = np.nan
    return data


def closed_then_unaged(data):
    """With gaps of each kind. Fishing stops six years from the end, and sampling three years later."""
    return without(data, catch=[3, *range(-6, -1)], ages=[5, 6, -3, -2, -1], survey=[0, 7])


def arbitrary(objective, seed=1):
    start = starting_point(objective)
    return start + np.random.default_rng(seed).normal(0, 0.2, len(start))
