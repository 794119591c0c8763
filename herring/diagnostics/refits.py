"""Two checks that fit a model again: from scattered starting points, and to data simulated from its fit."""

import numpy as np
import pandas as pd

from herring.diagnostics.tables import JITTER, SAME_OPTIMUM, SELF_TEST
from herring.models.estimator import fit
from herring.models.optimum import Optimum
from herring.tables import Row

COMPARED = {
    "natural_mortality_error": "natural_mortality",
    "q_error": "q",
    "current_biomass_error": "current_biomass_t",
    "spawning_biomass_error": "spawning_biomass_t",
}


def jitter(optimum: Optimum, *, starts: int, sd: float, seed: int) -> pd.DataFrame:
    """Refit from scattered starts, to see whether any reaches a lower objective than the fit did."""
    random, base = np.random.default_rng(seed), sum(optimum.components)
    rows: list[Row] = []
    while len(rows) < starts and (refit := optimum.jittered(random, sd)):
        rows.append({"start": len(rows) + 1, "converged": refit.converged})
        if refit.stock is not None:
            found = refit.stock.reported() | {"objective": refit.objective}
            rows[-1] |= {name: found[name] for name in found if name in JITTER.columns}
    table = JITTER.frame(rows)
    best = min([base, *table.objective.dropna()])
    return table.assign(change=table.objective - base, reached_best=table.objective < best + SAME_OPTIMUM)


def self_test(optimum: Optimum, *, replicates: int, seed: int) -> pd.DataFrame:
    """Fit synthetic data drawn from the fitted stock, to see whether the model recovers a known truth.

    An error is (estimate − truth) / truth. That of spawning biomass is its median over the years.
    """
    random, truth = np.random.default_rng(seed), optimum.stock.reported()
    rows: list[Row] = []
    while len(rows) < replicates and (synthetic := optimum.simulate(random)):
        stock = fit(*synthetic).stock
        rows.append({"replicate": len(rows) + 1, "converged": stock is not None})
        if stock is not None:
            # What is not estimated has no error, and must not pass for unbiased.
            rows[-1] |= {
                error: np.median(stock.reported()[name] / truth[name]) - 1.0
                for error, name in COMPARED.items()
                if name not in optimum.fixed
            }
    return SELF_TEST.frame(rows)
