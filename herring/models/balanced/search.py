"""The search that finds the balanced model's parameters and its variances together.

The plain iteration minimises with the variances held, updates them, and repeats. It creeps, so `_approach`
first comes close by a quicker way. The plain iteration always has the last word.
"""

from collections import deque
from contextlib import suppress

import numpy as np

from herring.models.balanced.objective import Differentiable
from herring.models.balanced.variances import leverages, updated
from herring.models.fit import CONVERGED_GRADIENT
from herring.models.population.optimiser import Solution, downhill, line_search, minimise, next_damping
from herring.models.population.quasi_newton import descend
from herring.stock.data import Array

SETTLED = 2e-4
"""The variances have settled when an update moves none by more than this share."""
OPENING_STEPS = 6
"""A search with no earlier fit to start from takes this many steps before it updates the variances.

Where samples conflict there may be two solutions, and the residuals of a rough start could lead away from the
one that the plain iteration finds.
"""
QUICK_ROUNDS = 100
SCORING_ROUNDS = 20
"""The exact Hessian takes over after this many rounds of Fisher scoring.

Scoring needs fewer, unless the data fit badly.
"""
BFGS_STEPS = 20
"""The most steps of the cheap BFGS search. A fit that has gained one year usually needs about eight."""
MEMORY = 8
"""The number of past rounds of the search from which the next one is extrapolated."""
EXTRAPOLATE_WITHIN = 0.15
"""The search extrapolates once no variance moves by more than this share, as earlier rounds are irregular."""
LONGEST_LEAP = 0.5
VARIANCE_WEIGHT = 10.0
"""In choosing an extrapolation, the few variances count this much more than each of the many parameters."""


def estimate(function: Differentiable, start: Array, max_steps: int, *, near: bool) -> tuple[Solution, bool]:
    """Find the parameters and the variances, and say whether the variances settled.

    The objective is left holding the variances of the solution. `near` says that `start` is close to it.
    """
    opening = minimise(function, start, 0 if near else min(OPENING_STEPS, max_steps))
    vector, rounds = _approach(function, opening.point.vector, min(QUICK_ROUNDS, max_steps - opening.steps))
    return alternate(function, vector, max_steps, opening.steps + rounds)


def follow(function: Differentiable, start: Array, max_steps: int) -> Solution:
    """Find the parameters alone, from a start close to them. Newton's method finishes if BFGS is slow."""
    point, steps = function.evaluate(start), 0
    slopes = function.slopes(point)
    with suppress(np.linalg.LinAlgError):
        solve = function.eliminate(point, slopes)[0].solve
        quick = descend(function, point, slopes, solve, CONVERGED_GRADIENT, min(BFGS_STEPS, max_steps))
        if quick.max_gradient < CONVERGED_GRADIENT:
            return quick
        point, steps = quick.point, quick.steps
    solution = minimise(function, point.vector, max_steps - steps, near=True)
    return solution._replace(steps=steps + solution.steps)


def alternate(
    function: Differentiable, vector: Array, max_steps: int, steps: int = 0
) -> tuple[Solution, bool]:
    """Minimise and update the variances in turn, and say whether they settled. This is the plain iteration.

    An update of the variances counts as a step, so `max_steps` bounds the whole.
    """
    objective = function.objective
    while True:
        solution = minimise(function, vector, max_steps - steps, near=steps > 0)
        point, slopes, steps = solution.point, solution.slopes, steps + solution.steps
        solution = solution._replace(steps=steps)
        if not solution.max_gradient < CONVERGED_GRADIENT:
            return solution, False
        try:
            information, tangents = function.eliminate(point, slopes)
            new = updated(
                objective, point, leverages(objective, point, slopes, tangents, information.covariances())
            )
        except np.linalg.LinAlgError:
            return solution, False
        change = np.abs(np.log(new / objective.variances)).max()
        if change < SETTLED or not np.isfinite(change) or steps == max_steps:
            return solution, bool(change < SETTLED)
        objective.hold(new)
        vector, steps = point.vector, steps + 1


def _approach(function: Differentiable, vector: Array, rounds: int) -> tuple[Array, int]:
    """Come close to the solution quickly, and return the parameters and the number of rounds taken.

    Each round takes one step and updates the variances. In Fisher scoring the two share a factorisation.
    """
    objective, size, taken, damping, exact = function.objective, len(vector), 0, 0.0, False
    history: deque[tuple[Array, Array]] = deque(maxlen=MEMORY)
    with suppress(np.linalg.LinAlgError):
        while taken < rounds:
            point = function.evaluate(vector)
            slopes = function.slopes(point)
            information, tangents = function.eliminate(point, slopes, 0.0 if exact else damping)
            leverage = leverages(objective, point, slopes, tangents, information.covariances())
            direction = (
                downhill(function, point, slopes, damping, True) if exact else information.step().direction
            )
            trial, whole = line_search(function, point, slopes.gradient, direction)
            if trial is None:
                break
            result = np.r_[trial.vector, np.log(updated(objective, trial, leverage))]
            move = result - np.r_[vector, np.log(objective.variances)]
            if not np.isfinite(move).all():
                break
            taken, damping, change = taken + 1, next_damping(damping, whole), np.abs(move[size:]).max()

            close = change < EXTRAPOLATE_WITHIN
            history.append((result, move))
            result = _extrapolated(history, size) if whole and close else result
            if not exact and (taken == SCORING_ROUNDS or (close and not whole)):
                exact = True
                history.clear()
            elif not (whole and close):
                history = deque([history[-1]], MEMORY)
            vector = result[:size]
            objective.hold(np.exp(result[size:]))
            if change < SETTLED / 2:
                break
    return vector, taken


def _extrapolated(history: deque[tuple[Array, Array]], size: int) -> Array:
    """Return the mixture of recent results whose moves most nearly cancel (Anderson 1965).

    Each result holds `size` parameters, then the log variances.
    """
    results, moves = (np.array(each) for each in zip(*history, strict=True))
    move = moves[-1, size:].copy()
    moves[:, size:] *= VARIANCE_WEIGHT
    mixture = np.linalg.lstsq(np.diff(moves, axis=0).T, moves[-1], rcond=1e-8)[0]
    leap = -mixture @ np.diff(results, axis=0)
    # Where the moves are growing, they cancel behind us, at a point that the plain iteration is leaving.
    if (move + leap[size:]) @ move < 0:
        leap = -leap
    return results[-1] + leap * LONGEST_LEAP / max(np.abs(leap).max(), LONGEST_LEAP)
