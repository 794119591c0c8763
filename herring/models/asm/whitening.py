"""Coordinates z in which the posterior is close to a standard normal, so that a sampler can take long steps.

For most parameters, x = estimate + A z with A Aᵀ the inverse Hessian is enough. It fails for a few that
the data barely see, as their effect on the data is far from straight:

- the inflection of a year without age samples stops mattering once every age is available;
- a year class that was never sampled may be any amount smaller than its estimate, but not much larger;
- only a sum is known of the first year's ages in the pooled bin, and of two year classes first sampled in it.

These come first, and each later parameter follows their *effect* in place of their value. The change of
volume is accounted for, so all this bears on the speed of sampling and not on what is sampled.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit, softmax

from herring.models.asm.objective import Objective
from herring.models.population.inputs import LOG_SLOPE
from herring.models.population.objective import ModelPoint
from herring.stock.data import Array

FAINT_ERROR = 0.3
"""A log number, or a logit of availability, with a larger standard error than this is barely seen."""
TRADE_OFF = -0.5
"""The data are taken to show only the sum of two year classes whose correlation is below this."""


class BlockChange(NamedTuple):
    """How far a block of parameters moves from the optimum, and the effect of that on the data.

    Near the optimum, `change` and `effect` both equal the straight change that was given.
    """

    change: Array
    effect: Array
    log_volume: Array | float
    pull_back: Callable[[Array, Array], Array]
    """A function from the derivatives by `change` and `effect` to those by the unbent change.

    It adds the derivative of `log_volume`.
    """


Bend = Callable[[Array], BlockChange]


def softplus(x: Array) -> Array:
    """Return ln(1 + exp(x)), which is near 0 for negative x and near x for large x."""
    return np.logaddexp(0.0, x)


def inflections(estimate: Array, slope: float) -> Bend:
    """Return the curved coordinates for barely seen inflections γ of availability λ.

    Their effect on the data is through −ln λ at age 1+, which is softplus(δ (γ − 1)).
    """
    logit = slope * (estimate - 1.0)
    level, rise = softplus(logit), expit(logit)

    def bend(straight: Array) -> BlockChange:
        moved = logit + slope * straight
        effect = (softplus(moved) - level) / (slope * rise)
        return BlockChange(
            straight, effect, 0.0, lambda by_change, by_effect: by_change + by_effect * expit(moved) / rise
        )

    return bend


def faint_numbers(error: Array) -> Bend:
    """Return the curved coordinates for barely seen year classes.

    A step is then straight in a large number of fish, and in the log of a small one.

    The number over its estimate is error × softplus(y).
    """
    centre = np.log(np.expm1(1.0 / error))
    scale = 1.0 / (error * expit(centre))

    def bend(straight: Array) -> BlockChange:
        y = centre + scale * straight
        ratio, rise = error * softplus(y), expit(y)
        slope = error * rise / ratio

        def pull_back(by_change: Array, by_effect: Array) -> Array:
            return scale * ((by_change + ratio * by_effect - 1.0) * slope + 1.0 - rise)

        return BlockChange(np.log(ratio), ratio - 1.0, np.log(slope).sum(axis=-1), pull_back)

    return bend


def summed_numbers(shares: Array) -> Bend:
    """Return the curved coordinates for numbers of fish of which the data show only the sum.

    A step is then straight in the log of that sum.

    They shift together, which keeps volume. `shares` are each one's part in that sum at the estimate.
    """

    def bend(straight: Array) -> BlockChange:
        relative = np.exp(straight)
        relative /= (relative @ shares)[..., None]
        ratio = relative * np.exp(straight @ shares)[..., None]

        def pull_back(by_change: Array, by_effect: Array) -> Array:
            by_log_ratio = by_change + ratio * by_effect
            return by_log_ratio + by_log_ratio.sum(axis=-1, keepdims=True) * shares * (1.0 - relative)

        return BlockChange(np.log(ratio), ratio - 1.0, 0.0, pull_back)

    return bend


def _curved_blocks(objective: Objective, point: ModelPoint, covariance: Array) -> list[tuple[Array, Bend]]:
    """Return the places in the vector of each block of barely seen parameters, and its bend."""
    layout, estimate = objective.layout, point.vector
    places, error = np.arange(layout.size), np.sqrt(np.diag(covariance))
    slope = float(np.exp(point.stock.local[0, LOG_SLOPE]))
    loose = places[layout.inflections][slope * error[layout.inflections] > FAINT_ERROR]
    pooled = places[layout.first_year][objective.model.pool_from_age - 2 :]
    numbers = np.setdiff1d(places[: layout.first_year.stop], pooled)
    is_faint = error[numbers] > FAINT_ERROR
    faint, clear = numbers[is_faint].tolist(), numbers[~is_faint].tolist()

    sums = [(pooled, summed_numbers(softmax(estimate[pooled])))]
    correlation = covariance / np.outer(error, error)
    for place in faint.copy():
        partner = min(clear, key=correlation[place].__getitem__, default=place)
        if correlation[place, partner] < TRADE_OFF:
            faint.remove(place)
            clear.remove(partner)
            pair = np.array([partner, place])
            # The sum that the data see is the weighted mean of the two logs that varies least.
            weights = np.linalg.solve(covariance[np.ix_(pair, pair)], np.ones(2))
            sums.insert(0, (pair, summed_numbers(weights / weights.sum())))
    alone = np.array(faint, dtype=int)
    return [(loose, inflections(estimate[loose], slope)), (alone, faint_numbers(error[alone])), *sums]


class Whitening:
    """The map from the sampler's coordinates z to the ASM's parameters. `root` is their covariance's."""

    def __init__(self, objective: Objective, point: ModelPoint, root: Array) -> None:
        self.centre, covariance = point.vector, root @ root.T
        members, bends = zip(*_curved_blocks(objective, point, covariance), strict=True)
        edges = np.cumsum([0, *map(len, members)]).tolist()
        self.blocks = list(zip(map(slice, edges, edges[1:]), bends, strict=True))

        places, curved = np.arange(len(self.centre)), np.concatenate(members)
        self.order = np.concatenate([curved, np.setdiff1d(places, curved)])
        self.in_place = np.argsort(self.order)
        lower = np.linalg.cholesky(covariance[np.ix_(self.order, self.order)])
        # Split x = L z into each block's own part and its regression on the blocks before it.
        self.own = lower.copy()
        for block, _ in self.blocks:
            self.own[block.stop :, block] = 0.0
        self.regression = ((lower - self.own) @ np.linalg.inv(lower))[:, : len(curved)].T.copy()
        """(curved parameter, parameter) How each parameter follows the effects of the barely seen ones."""

    def __call__(self, z: Array) -> tuple[Array, Array | float, Callable[[Array], Array]]:
        """Go from z, or from a stack of them, to the parameters x.

        Return x, then ln |dx/dz| less a constant, and then a function. That function takes the gradient of a
        log density by x, and gives the gradient by z of that log density plus ln |dx/dz|.
        """
        change, bent = z @ self.own.T, []
        for block, bend in self.blocks:
            bent.append(bend(change[..., block].copy()))
            change[..., block] = bent[-1].change
            change += bent[-1].effect @ self.regression[block]
        vector = self.centre + change[..., self.in_place]

        def by_z(by_x: Array) -> Array:
            by_change = by_x[..., self.order]
            for (block, _), each in zip(self.blocks[::-1], bent[::-1], strict=True):
                by_effect = by_change @ self.regression[block].T
                by_change[..., block] = each.pull_back(by_change[..., block], by_effect)
            return by_change @ self.own

        return vector, sum(each.log_volume for each in bent), by_z
