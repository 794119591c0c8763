"""Describes the ASM as a chain of years, so that `riccati` can find Newton's step a year at a time.

The state that passes between years holds the older fish, the shared parameters and the priors' running sums.
"""

import numpy as np

from herring.models.asm.parameters import INPUTS
from herring.models.asm.priors import SUMS, Priors
from herring.models.population.inputs import INFLECTION, LOG_F, LOG_Q, LOG_SLOPE
from herring.models.population.riccati import Chain, Elimination
from herring.stock.data import AGES, FISHERIES, Array

OWN_INFLECTION, OWN_F = 1, 2
OWN = OWN_F + len(FISHERIES)
"""A year's own parameters are its 1+ numbers, its inflection and each fishery's F."""
STATE = INPUTS - OWN + SUMS + 1
OLDER, RUNNING = slice(0, AGES - 1), slice(-SUMS - 1, -1)
ORDER = np.r_[
    0, AGES + INFLECTION, AGES + LOG_F.start : INPUTS, 1:AGES, AGES + LOG_SLOPE : AGES + LOG_F.start
]
"""The place among the population equations' inputs of each of a year's first variables in the chain."""


def chain_of(priors: Priors) -> Chain:
    """Say which parameters are each year's own, and how the rest pass from year to year."""
    layout = priors.layout
    years, places = len(layout.years), np.arange(layout.size)

    own = np.full((years, OWN), layout.size)
    own[: layout.seen, 0] = places[layout.entrants]
    own[:-1, OWN_INFLECTION] = places[layout.inflections]
    own[layout.fished_year, OWN_F + layout.fishery] = places[layout.log_f]

    to_inputs = np.zeros((years, INPUTS, OWN + STATE))
    to_inputs[:, ORDER, np.arange(INPUTS)] = 1.0
    to_inputs[:, :, :OWN] *= (own < layout.size)[:, None]
    to_inputs[layout.dive_era, AGES + LOG_Q] = 0.0
    # The last year's inflection is the mean of the others, which is the first of the sums.
    to_inputs[-1, AGES + INFLECTION, RUNNING.start] = 1.0
    # Held year classes come after all the others, whose mean is the second.
    to_inputs[layout.seen :, 0, RUNNING.start + 1] = 1.0

    to_next_state = np.tile(np.eye(STATE, OWN + STATE, OWN), (years, 1, 1))
    to_next_state[:, RUNNING, :OWN] = np.vstack([priors.sums.T, np.zeros(SUMS)])[own].mT

    opening = np.r_[places[layout.first_year], places[layout.shared]]
    to_first_state = np.eye(STATE)[:, np.r_[OLDER, OLDER.stop + layout.estimated - LOG_SLOPE]]
    to_first_state[RUNNING] = priors.sums[:, opening]
    return Chain(own, opening, to_first_state, to_inputs, to_next_state)


def eliminate(
    chain: Chain, priors: Priors, yearly: Array, year_to_year: Array, gradient: Array, damping: float
) -> Elimination:
    """Factorise the ASM's damped Hessian, from each year's part of it and the priors."""
    of_sums = np.zeros((STATE, STATE))
    of_sums[RUNNING, RUNNING] = priors.coupling
    return Elimination(
        chain, yearly, year_to_year, gradient, diagonal=priors.precision + damping, by_last_state=of_sums
    )
