"""Decides whether data can be fitted at all, and whether a search found their optimum."""

from typing import Any

import numpy as np

from herring.config.model import Model
from herring.models.fit import CONVERGED_GRADIENT, Components, Fit, Outcome
from herring.models.population.curvature import Differentiable
from herring.models.population.dynamics import Stock
from herring.models.population.limits import at_limit
from herring.models.population.optimiser import Solution, newton_step
from herring.stock.data import RegionData
from herring.stock.samples import fitted_samples


def lack(data: RegionData, model: Model) -> str | None:
    """Say what the data lack for a fit, or return None if they can be fitted."""
    if not np.isfinite(data.spawn_index_t).any():
        return f"there is no spawn index up to {data.last_year}"
    if (data.spawn_index_t <= 0).any():
        return f"the spawn index is not positive in {data.years[data.spawn_index_t <= 0][0]}"
    if not data.fish_aged.any():
        return f"there is no age sample up to {data.last_year}"
    if not fitted_samples(data, model).any():
        return (
            f"there is no age sample from a catch up to {data.last_year}, and samples_without_catch is none"
        )
    return None


def verdict(
    function: Differentiable, solution: Solution, stock: Stock, *, check_hessian: bool = True, **facts: Any
) -> Fit:
    """Make a `Fit` from where a search ended, and say whether it converged.

    `stock` is what the solution describes, and `facts` are the model's own fields of the fit.
    """
    model, point, gradient = function.objective.model, solution.point, solution.max_gradient
    if not np.isfinite(point.value + gradient):
        return Fit(data=stock.data, model=model, outcome=Outcome.FAILED, reason=solution.stop.value)
    converged = gradient < CONVERGED_GRADIENT
    if check_hessian:
        facts["positive_definite"] = newton_step(function, point, solution.slopes).positive_definite
    return Fit(
        data=stock.data,
        model=model,
        outcome=Outcome.CONVERGED if converged else Outcome.NOT_CONVERGED,
        reason=None if converged else f"{solution.stop.value} with a gradient of {gradient:.2g}",
        stock=stock if converged else None,
        components=Components(*map(float, point.components)),
        max_gradient=gradient,
        at_limit=at_limit(stock),
        steps=solution.steps,
        parameters=point.vector,
        **facts,
    )
