"""Refits from scattered starting points, which show whether the optimum is the best within reach."""

import numpy as np
import pandas as pd

from herring.diagnostics.optimum import Optimum
from herring.models.asm.optimiser import minimise
from herring.models.asm.start import starting_point
from herring.models.fit import CONVERGED_GRADIENT

SAME_OPTIMUM = 1e-3
"""Two objectives this close are one optimum."""


def jitter(optimum: Optimum, *, starts: int, sd: float, seed: int) -> pd.DataFrame:
    """Each start is the usual cold start plus normal noise. `change` is from the base fit's objective."""
    usual = starting_point(optimum.objective)
    rows = []
    for noise in np.random.default_rng(seed).normal(0.0, sd, (starts, len(usual))):
        solution = minimise(optimum.surface, usual + noise, optimum.fit.model.max_steps)
        converged, stock = solution.max_gradient < CONVERGED_GRADIENT, solution.point.stock
        found = solution.point.value, stock.natural_mortality, stock.prefishery_biomass_t[-1]
        rows.append((converged, *(found if converged else [np.nan] * len(found))))
    table = pd.DataFrame(rows, columns=["converged", "objective", "natural_mortality", "current_biomass_t"])
    best = min([optimum.point.value, *table.objective.dropna()])
    table.insert(0, "start", np.arange(starts) + 1)
    return table.assign(
        change=table.objective - optimum.point.value, reached_best=table.objective < best + SAME_OPTIMUM
    )
