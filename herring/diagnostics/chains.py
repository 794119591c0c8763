"""A sampler of the posterior: Hamiltonian Monte Carlo (Neal 2011), on a budget of gradient evaluations.

A `Density` is close to a standard normal, so the length of a good path is known and need not be searched for.
Each path's cost is then known before it starts, which makes the budget exact, and chains can be continued.

The chains move in step, so that one call gives the gradients of them all, in about half the time of separate
calls. They share the length and the number of their steps. Their starts, momenta and decisions are their own.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from herring.stock.data import Array

ACCEPTANCE = 0.88
"""The share of paths that tuning aims to have accepted. A higher one gives shorter and safer steps."""
PATH = (1.1, 2.6)
"""The range of path lengths. On a standard normal, π/2 gives an independent draw; long tails need more."""
STEP_JITTER = (0.7, 1.2)
FIRST_STEP = 0.1
MOST_STEPS = 32
"""The most steps in one path, so that even a hard posterior gets enough draws to show that it is hard."""
DIVERGENT_ENERGY = 1000.0
"""A path of the sampler has broken down, or diverged, if its energy rises by this much."""
TUNING_SHARE = 0.25
"""The most of the budget that tuning may take."""
RESCALE_AT = (0.2, 0.4, 0.75)
"""The coordinates are scaled again after these shares of the tuning. The rest of it settles the step size."""
NORMAL_DRAWS = 30.0
"""Rescaling is held back, as if this many more draws had come from a standard normal."""


class Positions(NamedTuple):
    """Where each chain is, with the log density and its gradient there. The first axis is the chain."""

    z: Array
    log_density: Array
    gradient: Array


class Moves(NamedTuple):
    """For each chain, the chance with which its last path was accepted, and whether that path broke down."""

    acceptance: Array
    diverged: Array


class Chains:
    """Several Markov chains that sample one density. `evaluations` never exceeds `budget`.

    `log_and_gradient` takes z as (chain, parameter). A call of it counts as one evaluation for each chain.
    """

    def __init__(
        self,
        log_and_gradient: Callable[[Array], tuple[Array, Array]],
        size: int,
        *,
        chains: int,
        budget: int,
        seed: int,
    ) -> None:
        self.log_and_gradient, self.budget, self.evaluations = log_and_gradient, budget, 0
        self.ran_out = False
        """Whether the budget has refused a draw that was asked for."""
        self.random = np.random.default_rng(seed)
        self.step, self.scale = FIRST_STEP, np.eye(size)
        self.now = self._at(self.random.standard_normal((chains, size)))
        if not np.isfinite(self.now.log_density.sum() + self.now.gradient.sum()):
            raise RuntimeError("the density is not finite where a chain starts")

    def tune(self, draws: int) -> None:
        """Set the step and the scale from so many draws of each chain, or as many as the budget allows."""
        allowed = TUNING_SHARE * self.budget
        marks, seen = list(RESCALE_AT), []
        log_steps: list[float] = []
        for draw in range(1, draws + 1):
            if not (moves := self._advance(allowed)):
                break
            seen.append(self.now)
            miss = moves.acceptance.mean() - ACCEPTANCE
            log_steps.append(np.log(self.step) + miss / np.sqrt(1 + len(log_steps)))
            self.step = float(np.exp(log_steps[-1]))
            if marks and max(draw / draws, self.evaluations / allowed) >= marks[0]:
                # The earliest draws still remember their start.
                self.scale = scale_of(seen[len(seen) // 4 :])
                marks, log_steps = marks[1:], []
        if log_steps:
            self.step = float(np.exp(np.mean(log_steps[len(log_steps) // 3 :])))

    def draw(self, draws: int) -> tuple[Array, Array]:
        """Return z (chain, draw, parameter) and the divergences (chain, draw).

        There are fewer draws than were asked for if the budget runs out.
        """
        z: list[Array] = []
        diverged = []
        while len(z) < draws and not self.ran_out:
            if moves := self._advance(self.budget):
                z.append(self.now.z)
                diverged.append(moves.diverged)
            self.ran_out = not moves
        shape = len(z), *self.now.z.shape
        return np.reshape(z, shape).swapaxes(0, 1), np.reshape(diverged, shape[:2]).T

    def _advance(self, allowed: float) -> Moves | None:
        """Make one draw in each chain, unless that could take the evaluations over `allowed`."""
        size = self.step * self.random.uniform(*STEP_JITTER)
        count = min(max(round(self.random.uniform(*PATH) / size), 1), MOST_STEPS)
        return None if self.evaluations + count * len(self.now.z) > allowed else self._move(size, count)

    def _at(self, z: Array) -> Positions:
        self.evaluations += len(z)
        return Positions(z, *self.log_and_gradient(z))

    @np.errstate(all="ignore")
    def _move(self, size: float, count: int) -> Moves:
        """Take leapfrog steps from a fresh momentum. Accept their end with chance exp(−rise in energy)."""
        start = end = self.now
        momentum = self.random.standard_normal(start.z.shape)
        energy = np.vecdot(momentum, momentum) / 2 - start.log_density
        kick, diverged = size / 2 * (start.gradient @ self.scale), np.zeros(len(energy), bool)
        for _ in range(count):
            momentum += kick
            end = self._at(end.z + size * (momentum @ self.scale.T))
            kick = size / 2 * (end.gradient @ self.scale)
            momentum += kick
            rise = np.vecdot(momentum, momentum) / 2 - end.log_density - energy
            diverged |= ~(np.abs(rise) < DIVERGENT_ENERGY)
        acceptance = np.where(diverged, 0.0, np.exp(np.minimum(-rise, 0.0)))
        accepted = self.random.random(len(energy)) < acceptance
        self.now = Positions(
            *(np.where(accepted, new.T, old.T).T for new, old in zip(end, start, strict=True))
        )
        return Moves(acceptance, diverged)


def scale_of(seen: list[Positions]) -> Array:
    """Return a matrix A such that, in coordinates A⁻¹ z, the draws and their gradients have one covariance.

    That is true of a standard normal. A Aᵀ is the geometric mean of cov(z) and cov(gradient)⁻¹. Unlike cov(z)
    alone, it is sound with few draws for each parameter.
    """

    def scatter(rows: Array) -> Array:
        centred = rows - rows.mean(axis=0)
        return centred.T @ centred + NORMAL_DRAWS * np.eye(rows.shape[1])

    lower = np.linalg.cholesky(scatter(np.vstack([each.z for each in seen])))
    of_gradients = scatter(np.vstack([each.gradient for each in seen]))
    values, vectors = np.linalg.eigh(lower.T @ of_gradients @ lower)
    return lower @ vectors * values**-0.25
