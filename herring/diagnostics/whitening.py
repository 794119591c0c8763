"""Coordinates z in which the posterior is close to a standard normal, so that a sampler can take long steps.

For most parameters, x = estimate + A z with A Aᵀ the inverse Hessian is enough. It fails for a few that
the data barely see, as their effect on the data is far from straight:

- the inflection of a year without age samples stops mattering once every age is available;
- a year class that was never sampled may be any amount smaller than its estimate, but not much larger;
- of the first year's ages that share a pooled bin, only the sum is known.

These come first, and each later parameter follows their *effect* in place of their value. The change of
volume is accounted for, so all this bears on the speed of sampling and not on what is sampled.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from herring.asm.data import Array
from herring.asm.parameters import LOG_SLOPE
from herring.diagnostics.optimum import Optimum

FAINT_ERROR = 0.3
"""A log number, or a logit of availability, with a larger standard error than this is barely seen."""


class Bent(NamedTuple):
    """A block of parameters. Near the optimum `change` and `effect` both equal the straight change given."""

    change: Array
    effect: Array
    log_volume: float
    pull_back: Callable[[Array, Array], Array]
    """Derivatives by the straight change, `log_volume` included, from those by `change` and by `effect`."""


Bend = Callable[[Array], Bent]


def softplus(x: Array) -> Array:
    return np.logaddexp(0.0, x)


def inflections(estimate: Array, slope: float) -> Bend:
    """The effect is on −ln λ at age 1+, which is softplus(δ (γ − 1))."""
    logit = slope * (estimate - 1.0)
    level, rise = softplus(logit), expit(logit)

    def bend(straight: Array) -> Bent:
        moved = logit + slope * straight
        effect = (softplus(moved) - level) / (slope * rise)
        return Bent(
            straight, effect, 0.0, lambda by_change, by_effect: by_change + by_effect * expit(moved) / rise
        )

    return bend


def faint_numbers(error: Array) -> Bend:
    """number / estimate = error × softplus(y): straight in the number above its error, else in its log."""
    centre = np.log(np.expm1(1.0 / error))
    scale = 1.0 / (error * expit(centre))

    def bend(straight: Array) -> Bent:
        y = centre + scale * straight
        ratio, rise = error * softplus(y), expit(y)
        slope = error * rise / ratio

        def pull_back(by_change: Array, by_effect: Array) -> Array:
            return scale * ((by_change + ratio * by_effect - 1.0) * slope + 1.0 - rise)

        return Bent(np.log(ratio), ratio - 1.0, float(np.log(slope).sum()), pull_back)

    return bend


def pooled_numbers(log_estimate: Array) -> Bend:
    """The ages shift together so that the log of their sum is straight. That keeps volume."""
    shares = np.exp(log_estimate - np.logaddexp.reduce(log_estimate))

    def bend(straight: Array) -> Bent:
        relative = np.exp(straight)
        relative /= shares @ relative
        ratio = relative * np.exp(shares @ straight)

        def pull_back(by_change: Array, by_effect: Array) -> Array:
            by_log_ratio = by_change + ratio * by_effect
            return by_log_ratio + by_log_ratio.sum() * shares * (1.0 - relative)

        return Bent(np.log(ratio), ratio - 1.0, 0.0, pull_back)

    return bend


class Whitening:
    def __init__(self, optimum: Optimum) -> None:
        layout, covariance = optimum.objective.layout, optimum.root @ optimum.root.T
        self.centre = centre = optimum.point.vector
        places, error = np.arange(layout.size), np.sqrt(np.diag(covariance))
        slope = float(np.exp(optimum.stock.local[0, LOG_SLOPE]))
        loose = places[layout.inflections][slope * error[layout.inflections] > FAINT_ERROR]
        pooled = places[layout.first_year][optimum.fit.model.pool_from_age - 2 :]
        numbers = np.setdiff1d(places[: layout.first_year.stop], pooled)
        faint = numbers[error[numbers] > FAINT_ERROR]
        bends = inflections(centre[loose], slope), faint_numbers(error[faint]), pooled_numbers(centre[pooled])
        edges = np.cumsum([0, len(loose), len(faint), len(pooled)]).tolist()
        self.blocks = list(zip(map(slice, edges, edges[1:]), bends, strict=True))

        curved = np.concatenate([loose, faint, pooled])
        self.order = np.concatenate([curved, np.setdiff1d(places, curved)])
        lower = np.linalg.cholesky(covariance[np.ix_(self.order, self.order)])
        # Split x = L z into each block's own part and its regression on the blocks before it.
        self.own = lower.copy()
        for block, _ in self.blocks:
            self.own[block.stop :, block] = 0.0
        self.regression = ((lower - self.own) @ np.linalg.inv(lower))[:, : len(curved)].T.copy()
        """(curved parameter, parameter)"""

    def __call__(self, z: Array) -> tuple[Array, float, Callable[[Array], Array]]:
        """The parameters x, ln |dx/dz| less a constant, and a function that takes the gradient of a log
        density by x and gives the gradient by z of that log density plus ln |dx/dz|.
        """
        change, bent = self.own @ z, []
        for block, bend in self.blocks:
            bent.append(bend(change[block].copy()))
            change[block] = bent[-1].change
            change += bent[-1].effect @ self.regression[block]
        vector = self.centre.copy()
        vector[self.order] += change

        def by_z(by_x: Array) -> Array:
            by_change = by_x[self.order]
            for (block, _), each in zip(self.blocks[::-1], bent[::-1], strict=True):
                by_change[block] = each.pull_back(by_change[block], self.regression[block] @ by_change)
            return by_change @ self.own

        return vector, sum(each.log_volume for each in bent), by_z
