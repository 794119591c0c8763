"""Newton's step, −H⁻¹ g, and the covariance H⁻¹, found a year at a time without forming the Hessian H.

A year has a few parameters of its own, and sees all others only through its *state*: its older fish, the
shared parameters, and whatever the priors need of earlier years. Working back from the last year, each year's
own parameters are solved for in terms of its state; one pass forward then gives them all. This is the Riccati
recursion of optimal control. It is Gaussian elimination of H by blocks, so the step is the same, H is
positive definite just when every pivot is, and the work grows with the years and not with their cube.

A year's *variables* are its own parameters, then its state. The state starts with the older fish, and ends
with a constant 1, whose column in each matrix holds the gradient.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgesv

from herring.stock.data import Array


class Step(NamedTuple):
    """Newton's step, and whether the matrix that gave it was positive definite, so that it leads downhill."""

    direction: Array
    positive_definite: bool


def is_positive_definite(matrices: Array) -> bool:
    """Say whether a matrix, or every one of a stack, is positive definite."""
    try:
        return bool(np.isfinite(np.linalg.cholesky(matrices)[..., -1, -1]).all())
    except np.linalg.LinAlgError:
        return False


class Chain(NamedTuple):
    """A description of how a model's parameters pass from each year to the next."""

    own: Array
    """(year, own) The places of each year's own parameters in the vector.

    One that a year lacks has a spare place past the end.
    """
    opening: Array
    """The places of the parameters that are no year's own, and make the first year's state."""
    to_first_state: Array
    """(state, opening) gives the first year's state from those parameters."""
    to_inputs: Array
    """(year, input, variable) gives the inputs of the population equations from a year's variables."""
    to_next_state: Array
    """(year, state, variable) gives next year's state, but for the older fish, which depend on the values."""


class Elimination:
    """The Hessian H, factorised a year at a time. A singular pivot raises LinAlgError."""

    def __init__(
        self,
        chain: Chain,
        yearly: Array,
        year_to_year: Array,
        gradient: Array,
        *,
        diagonal: Array,
        by_variables: Array | None = None,
        by_last_state: Array | None = None,
    ) -> None:
        """Factorise the sum of `yearly` (year, input, input) and the priors' parts, given by keyword."""
        self.chain, self.size = chain, len(gradient)
        own, state = chain.own.shape[1], len(chain.to_first_state)
        diagonal, gradient = np.append(diagonal, 1.0), np.append(gradient, 0.0)
        costs = chain.to_inputs.mT @ yearly @ chain.to_inputs
        if by_variables is not None:
            costs += by_variables
        costs[:, range(own), range(own)] += diagonal[chain.own]
        costs[:, :own, -1] = costs[:, -1, :own] = gradient[chain.own]
        onward = chain.to_next_state.copy()
        onward[:-1, : year_to_year.shape[1]] = year_to_year @ chain.to_inputs[:-1]

        later = np.zeros((state, state)) if by_last_state is None else by_last_state
        self.gains = np.empty((len(costs), own, state))
        """Each year's gain, a matrix such that the year's own parameters are best at −gain × its state."""
        for cost, to_next, gain in zip(costs[::-1], onward[::-1], self.gains[::-1], strict=True):
            cost += to_next.T.dot(later).dot(to_next)
            # For so small a matrix, `np.linalg.solve` spends most of its time checking its arguments.
            *_, gain[:], singular = dgesv(cost[:own, :own], cost[:own, own:])
            if singular:
                raise np.linalg.LinAlgError("a year's pivot is singular")
            later = cost[own:, own:] - cost[own:, :own].dot(gain)

        first = chain.to_first_state
        self.pivots = costs[:, :own, :own]
        self.first_pivot = first.T @ later @ first + np.diag(diagonal[chain.opening])
        self.first_gradient = first.T @ later[:, -1] + gradient[chain.opening]
        self.own_onward = onward[:-1, :, :own]
        self.state_onward = onward[:-1, :, own:] - self.own_onward @ self.gains[:-1]

    def step(self) -> Step:
        """Return Newton's step, −H⁻¹ g, for the gradient that was given with H."""
        chain, direction = self.chain, np.empty(self.size + 1)
        direction[chain.opening] = -np.linalg.solve(self.first_pivot, self.first_gradient)
        states = [chain.to_first_state @ direction[chain.opening]]
        states[0][-1] = 1.0
        for to_next in self.state_onward:
            states.append(to_next.dot(states[-1]))
        direction[chain.own] = -np.vecdot(self.gains, np.array(states)[:, None])
        return Step(
            direction[:-1], is_positive_definite(self.pivots) and is_positive_definite(self.first_pivot)
        )

    @cached_property
    def given_state(self) -> Array:
        """The covariance of each year's own parameters once its state is known, which is pivot⁻¹."""
        return np.linalg.inv(self.pivots)

    def solve(self, gradient: Array) -> Array:
        """Return H⁻¹ g for another gradient, at a tenth of the cost of factorising H again."""
        chain, solution = self.chain, np.empty(self.size + 1)
        by_own = np.append(gradient, 0.0)[chain.own]
        by_state = -np.vecdot(self.gains.mT, by_own[:, None])
        for to_next, this_year, next_year in zip(
            self.state_onward[::-1], by_state[-2::-1], by_state[:0:-1], strict=True
        ):
            this_year += next_year.dot(to_next)
        by_own[:-1] += np.vecdot(self.own_onward.mT, by_state[1:, None])
        unforced = np.vecdot(self.given_state, by_own[:, None])

        # The state's constant stays at 0, which leaves out the gradient that H was factorised with.
        by_opening = by_state[0] @ chain.to_first_state + gradient[chain.opening]
        solution[chain.opening] = np.linalg.solve(self.first_pivot, by_opening)
        states = np.vstack(
            [chain.to_first_state @ solution[chain.opening], np.vecdot(self.own_onward, unforced[:-1, None])]
        )
        for to_next, this_year, next_year in zip(self.state_onward, states[:-1], states[1:], strict=True):
            next_year += to_next.dot(this_year)
        solution[chain.own] = unforced - np.vecdot(self.gains, states[:, None])
        return solution[:-1]

    def covariances(self) -> Array:
        """Return the covariance of each year's variables, (year, variable, variable)."""
        first, given_state = self.chain.to_first_state, self.given_state
        added = self.own_onward @ given_state[:-1] @ self.own_onward.mT
        states = [first @ np.linalg.solve(self.first_pivot, first.T)]
        for to_next, new in zip(self.state_onward, added, strict=True):
            states.append(to_next.dot(states[-1]).dot(to_next.T) + new)
        of_state = np.array(states)
        between = -self.gains @ of_state
        return np.block([[given_state - between @ self.gains.mT, between], [between.mT, of_state]])

    def root(self) -> Array:
        """Return A, (year, variable, parameter), such that A Aᵀ is the covariance of all years' variables."""
        chain, own = self.chain, self.pivots.shape[1]
        independent = np.eye(self.size + 1, self.size)
        new = np.linalg.inv(np.linalg.cholesky(self.pivots)).mT @ independent[chain.own]
        opening = np.linalg.inv(np.linalg.cholesky(self.first_pivot)).T @ independent[chain.opening]
        root = np.empty((len(new), chain.to_inputs.shape[2], self.size))
        root[0, own:] = chain.to_first_state @ opening
        for year, to_next in enumerate(self.state_onward):
            root[year + 1, own:] = to_next @ root[year, own:] + self.own_onward[year] @ new[year]
        root[:, :own] = new - self.gains @ root[:, own:]
        return root
