"""Hamiltonian Monte Carlo (Neal 2011) on a budget of gradient evaluations.

A `Density` is close to a standard normal, so the length of a good path is known and need not be searched for.
Each path's cost is then known before it starts, which makes the budget exact, and chains can be continued.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from herring.stock.data import Array

ACCEPTANCE = 0.88
"""Tuning aims for this. A higher target gives shorter steps, which are slower and safer."""
PATH = (1.1, 2.6)
"""The range of path lengths. On a standard normal, π/2 gives an independent draw; long tails need more."""
STEP_JITTER = (0.7, 1.2)
FIRST_STEP = 0.1
MOST_STEPS = 32
"""In one path, so that a hard posterior still gets draws enough to show that it is hard."""
DIVERGENT_ENERGY = 1000.0
"""A path whose energy rises by this has broken down."""
TUNING_SHARE = 0.25
"""The most of the budget that tuning may take."""
RESCALE_AT = (0.2, 0.4, 0.75)
"""The shares of tuning after which the coordinates are scaled again. The rest settles the step."""
NORMAL_DRAWS = 30.0
"""The scaling leans towards none, as if this many draws had come from a standard normal."""


class Point(NamedTuple):
    z: Array
    log_density: float
    gradient: Array


class Move(NamedTuple):
    point: Point
    acceptance: float
    diverged: bool


class Chains:
    """Chains that are tuned together and then run independently. `evaluations` never exceeds `budget`."""

    def __init__(
        self,
        log_and_gradient: Callable[[Array], tuple[float, Array]],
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
        self.points = [self._at(z) for z in self.random.standard_normal((chains, size))]
        if not all(np.isfinite(point.log_density + point.gradient.sum()) for point in self.points):
            raise RuntimeError("the density is not finite where a chain starts")

    def tune(self, draws: int) -> None:
        """Set the step and the scale from so many draws of each chain, or as many as the budget allows."""
        allowed = TUNING_SHARE * self.budget
        marks, seen = list(RESCALE_AT), []
        log_steps: list[float] = []
        for draw in range(1, draws + 1):
            if not (moves := self._advance(allowed)):
                break
            seen += self.points
            miss = np.mean([move.acceptance for move in moves]) - ACCEPTANCE
            log_steps.append(np.log(self.step) + miss / np.sqrt(1 + len(log_steps)))
            self.step = float(np.exp(log_steps[-1]))
            if marks and max(draw / draws, self.evaluations / allowed) >= marks[0]:
                # The earliest draws still remember their start.
                self.scale = scale_of(seen[len(seen) // 4 :])
                marks, log_steps = marks[1:], []
        if log_steps:
            self.step = float(np.exp(np.mean(log_steps[len(log_steps) // 3 :])))

    def draw(self, draws: int) -> tuple[Array, Array]:
        """z (chain, draw, parameter) and divergences (chain, draw): fewer if the budget runs out."""
        z: list[list[Array]] = []
        diverged = []
        while len(z) < draws and not self.ran_out:
            if moves := self._advance(self.budget):
                z.append([move.point.z for move in moves])
                diverged.append([move.diverged for move in moves])
            self.ran_out = not moves
        shape = len(z), len(self.points)
        return np.reshape(z, (*shape, len(self.scale))).swapaxes(0, 1), np.reshape(diverged, shape).T

    def _advance(self, allowed: float) -> list[Move]:
        """One draw from each chain, or none if that could take the evaluations over `allowed`."""
        sizes = self.step * self.random.uniform(*STEP_JITTER, len(self.points))
        counts = np.clip(np.round(self.random.uniform(*PATH, len(sizes)) / sizes), 1, MOST_STEPS).astype(int)
        if self.evaluations + counts.sum() > allowed:
            return []
        moves = list(map(self._move, self.points, sizes, counts))
        self.points = [move.point for move in moves]
        return moves

    def _at(self, z: Array) -> Point:
        self.evaluations += 1
        return Point(z, *self.log_and_gradient(z))

    @np.errstate(all="ignore")
    def _move(self, start: Point, size: float, count: int) -> Move:
        """Leapfrog steps from a fresh momentum. Their end is accepted with chance exp(−rise in energy)."""
        momentum = self.random.standard_normal(len(start.z))
        energy = momentum @ momentum / 2 - start.log_density
        point, kick = start, size / 2 * (start.gradient @ self.scale)
        for _ in range(count):
            momentum += kick
            point = self._at(point.z + size * (self.scale @ momentum))
            kick = size / 2 * (point.gradient @ self.scale)
            momentum += kick
            rise = float(momentum @ momentum / 2 - point.log_density - energy)
            if not abs(rise) < DIVERGENT_ENERGY:
                return Move(start, 0.0, True)
        acceptance = float(np.exp(min(-rise, 0.0)))
        return Move(point if self.random.random() < acceptance else start, acceptance, False)


def scale_of(points: list[Point]) -> Array:
    """A, such that in coordinates A⁻¹ z the draws and their gradients have the same covariance.

    A standard normal's do. A Aᵀ is the geometric mean of cov(z) and cov(gradient)⁻¹. Unlike cov(z) alone,
    it is sound with few draws for each parameter.
    """

    def scatter(rows: Array) -> Array:
        centred = rows - rows.mean(axis=0)
        return centred.T @ centred + NORMAL_DRAWS * np.eye(rows.shape[1])

    lower = np.linalg.cholesky(scatter(np.array([point.z for point in points])))
    of_gradients = scatter(np.array([point.gradient for point in points]))
    values, vectors = np.linalg.eigh(lower.T @ of_gradients @ lower)
    return lower @ vectors * values**-0.25
