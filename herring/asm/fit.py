"""One fit of the model, and the separate facts that say whether to trust it."""

from dataclasses import dataclass, field

import numpy as np

from herring.asm.data import Array, RegionData
from herring.asm.dynamics import Stock
from herring.asm.francis import francis_scale
from herring.asm.limits import at_limit
from herring.asm.model import Model
from herring.asm.objective import Components, Objective
from herring.asm.optimiser import Solution, is_positive_definite, minimise
from herring.asm.start import starting_point
from herring.asm.surface import Surface

CONVERGED_GRADIENT = 1e-3
FRANCIS_ROUNDS = 20
FRANCIS_SETTLED = 0.02
"""Reweighting ends when no fishery's factor changes by more than this share."""


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The outcome of a fit. One that did not converge has no `stock`, so it cannot be misused."""

    data: RegionData = field(repr=False)
    model: Model
    status: str
    stock: Stock | None = field(default=None, repr=False)
    components: Components | None = None
    max_gradient: float | None = None
    positive_definite: bool | None = None
    at_limit: tuple[str, ...] = ()
    steps: int = 0
    parameters: Array | None = field(default=None, repr=False)
    sample_scale: Array | None = field(default=None, repr=False)
    """(fishery,) the factors on the age samples' sizes that reweighting chose."""

    @property
    def converged(self) -> bool:
        return self.stock is not None

    @property
    def objective(self) -> float | None:
        """The value minimised, priors included."""
        return None if self.components is None else sum(self.components)


def fit(data: RegionData, model: Model | None = None) -> Fit:
    """Fit the model from a cold start. Data that cannot be fitted give a failed fit, not an exception."""
    model = model or Model()
    if lack := _lack(data):
        return Fit(data=data, model=model, status=f"failed: {lack}")
    with np.errstate(all="ignore"):
        surface = Surface(Objective(data, model))
        solution = minimise(surface, starting_point(surface.objective), model.max_steps)
        settled = True
        if model.francis:
            surface, solution, settled = _reweight(surface, solution)
        return _judge(surface, solution, [] if settled else ["the Francis weights had not settled"])


def _lack(data: RegionData) -> str | None:
    if not np.isfinite(data.spawn_index_t).any():
        return f"there is no spawn index up to {data.last_year}"
    if (data.spawn_index_t <= 0).any():
        return f"the spawn index is not positive in {data.years[data.spawn_index_t <= 0][0]}"
    if not data.fish_aged[data.catch_t > 0].any():
        return f"there is no age sample from a catch up to {data.last_year}"
    return None


def _reweight(surface: Surface, solution: Solution) -> tuple[Surface, Solution, bool]:
    data, model = surface.objective.data, surface.objective.model
    for _ in range(FRANCIS_ROUNDS):
        if not solution.max_gradient < CONVERGED_GRADIENT:
            break
        scale = francis_scale(surface.objective, solution.point)
        if np.abs(scale / surface.objective.sample_scale - 1).max() < FRANCIS_SETTLED:
            return surface, solution, True
        surface = Surface(Objective(data, model, scale))
        refit = minimise(surface, solution.point.vector, model.max_steps)
        solution = refit._replace(steps=solution.steps + refit.steps)
    return surface, solution, False


def _judge(surface: Surface, solution: Solution, cautions: list[str]) -> Fit:
    objective, point, gradient = surface.objective, solution.point, solution.max_gradient
    if not np.isfinite(point.value + gradient):
        return Fit(data=objective.data, model=objective.model, status=f"failed: {solution.stop.value}")
    converged = gradient < CONVERGED_GRADIENT
    positive_definite = is_positive_definite(surface.hessian(point, solution.slopes))
    limits = at_limit(point.stock)
    if not positive_definite:
        cautions = [*cautions, "the Hessian is not positive definite"]
    if limits:
        cautions = [*cautions, f"at a limit: {', '.join(limits)}"]
    verdict = (
        "converged"
        if converged
        else f"not converged: {solution.stop.value} with a gradient of {gradient:.2g}"
    )
    return Fit(
        data=objective.data,
        model=objective.model,
        status="; ".join([verdict, *cautions]),
        stock=point.stock if converged else None,
        components=point.components,
        max_gradient=gradient,
        positive_definite=positive_definite,
        at_limit=limits,
        steps=solution.steps,
        parameters=point.vector,
        sample_scale=objective.sample_scale,
    )
