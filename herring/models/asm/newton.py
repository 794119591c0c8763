"""Newton's step, −(H + damping × I)⁻¹ g, found a year at a time without forming the Hessian H.

A year has five parameters of its own, and sees all others only through its *state*: its older fish, the
shared parameters, and the running sums that the priors need. Working back from the last year, each year's own
parameters are solved for in terms of its state; one pass forward then gives them all. This is the Riccati
recursion of optimal control. It is Gaussian elimination of H by blocks, so the step is the same, H is
positive definite just when every pivot is, and the work grows with the years and not with their cube.
"""

from typing import NamedTuple

import numpy as np

from herring.models.asm.parameters import INFLECTION, LOG_F, LOG_SLOPE
from herring.models.asm.priors import SUMS, Priors
from herring.models.asm.tangents import INPUTS
from herring.stock.data import AGES, Array

# A year's variables are its own parameters, then its state. The state ends with a constant 1, whose
# column in each matrix holds the gradient.
OWN = 1 + LOG_F.stop
"""Its 1+ numbers, its inflection and each fishery's F."""
OWN_INFLECTION = 1 + INFLECTION
STATE = INPUTS - OWN + SUMS + 1
OLDER, RUNNING = slice(0, AGES - 1), slice(-SUMS - 1, -1)
ORDER = np.r_[0, AGES : AGES + LOG_F.stop, 1:AGES, AGES + LOG_SLOPE : INPUTS]
"""The input that each of the first variables stands for."""


class Step(NamedTuple):
    direction: Array
    positive_definite: bool


def is_positive_definite(matrices: Array) -> bool:
    try:
        return bool(np.isfinite(np.linalg.cholesky(matrices)[..., -1, -1]).all())
    except np.linalg.LinAlgError:
        return False


class YearByYear:
    def __init__(self, priors: Priors) -> None:
        self.priors, layout = priors, priors.layout
        years, places = len(layout.years), np.arange(layout.size)

        self.own = np.full((years, OWN), layout.size)
        """The place of each in the vector. A closed fishery or a held class has a spare one past the end."""
        self.own[: layout.seen, 0] = places[layout.entrants]
        self.own[:-1, OWN_INFLECTION] = places[layout.inflections]
        self.own[layout.fished_year, 1 + LOG_F.start + layout.fishery] = places[layout.log_f]

        self.to_inputs = np.zeros((years, INPUTS, OWN + STATE))
        self.to_inputs[:, ORDER, np.arange(INPUTS)] = 1.0
        self.to_inputs[:, :, :OWN] *= (self.own < layout.size)[:, None]
        # The last year's inflection is the mean of the others, which is the first of the sums.
        self.to_inputs[-1, AGES + INFLECTION, RUNNING.start] = 1.0
        # Held year classes come after all the others, whose mean is the second.
        self.to_inputs[layout.seen :, 0, RUNNING.start + 1] = 1.0

        self.to_next_state = np.tile(np.eye(STATE, OWN + STATE, OWN), (years, 1, 1))
        self.to_next_state[:, RUNNING, :OWN] = np.vstack([priors.sums.T, np.zeros(SUMS)])[self.own].mT

        self.opening = np.r_[places[layout.first_year], places[layout.shared]]
        """The places of the parameters that are no year's own, and make the first year's state."""
        in_state = np.r_[OLDER, OLDER.stop + layout.estimated - LOG_SLOPE]
        self.to_first_state = np.eye(STATE)[:, in_state]
        self.to_first_state[RUNNING] = priors.sums[:, self.opening]

    def step(self, yearly: Array, year_to_year: Array, gradient: Array, damping: float) -> Step:
        """`yearly` (year, input, input) leaves out the priors. A singular pivot raises LinAlgError."""
        diagonal, gradient = np.append(self.priors.precision + damping, 1.0), np.append(gradient, 0.0)
        costs = self.to_inputs.mT @ yearly @ self.to_inputs
        costs[:, range(OWN), range(OWN)] += diagonal[self.own]
        costs[:, :OWN, -1] = costs[:, -1, :OWN] = gradient[self.own]
        onward = self.to_next_state
        onward[:-1, OLDER] = year_to_year @ self.to_inputs[:-1]

        later = np.zeros((STATE, STATE))
        later[RUNNING, RUNNING] = self.priors.coupling
        gains = np.empty((len(costs), OWN, STATE))
        for cost, to_next, gain in zip(costs[::-1], onward[::-1], gains[::-1], strict=True):
            cost += to_next.T.dot(later).dot(to_next)
            gain[:] = np.linalg.solve(cost[:OWN, :OWN], cost[:OWN, OWN:])
            later = cost[OWN:, OWN:] - cost[OWN:, :OWN].dot(gain)

        direction, first = np.empty(len(gradient)), self.to_first_state
        pivot = first.T @ later @ first + np.diag(diagonal[self.opening])
        direction[self.opening] = -np.linalg.solve(pivot, first.T @ later[:, -1] + gradient[self.opening])
        states = [first @ direction[self.opening]]
        states[0][-1] = 1.0
        for to_next in onward[:-1, :, OWN:] - onward[:-1, :, :OWN] @ gains[:-1]:
            states.append(to_next.dot(states[-1]))
        direction[self.own] = -np.vecdot(gains, np.array(states)[:, None])
        return Step(
            direction[:-1], is_positive_definite(costs[:, :OWN, :OWN]) and is_positive_definite(pivot)
        )
