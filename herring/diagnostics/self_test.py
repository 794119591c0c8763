"""A simulation self-test: does the model recover its own estimates from synthetic data that it generates?"""

from dataclasses import replace

import numpy as np
import pandas as pd

from herring.diagnostics.optimum import Optimum
from herring.models.asm.parameters import LOG_M, LOG_Q
from herring.models.estimator import fit
from herring.stock.data import RegionData

ERRORS = ["natural_mortality_error", "q_error", "current_biomass_error", "spawning_biomass_error"]


def simulate(optimum: Optimum, random: np.random.Generator) -> RegionData:
    """The real data's years, gaps and effective sample sizes, with the errors that the objective assumes."""
    data, model, stock = optimum.fit.data, optimum.fit.model, optimum.stock

    def lognormal(weight: float, shape: tuple[int, ...]) -> np.ndarray:
        return random.lognormal(0.0, (2 * weight) ** -0.5, shape)

    catch = stock.catch_millions * lognormal(model.catch_weight, data.catch_t.shape)[:, :, None]
    index_t = stock.catchability * stock.spawning_biomass_t * lognormal(model.spawn_weight, data.years.shape)
    sizes = np.ceil(optimum.objective.sample_size.round(3)).astype(int)
    # Rounding can leave shares that sum to just over 1, which the generator refuses.
    shares = optimum.point.catch_shares * (1.0 - 1e-12)
    return data._replace(
        catch_t=np.vecdot(catch, data.weight_g),
        catch_millions=np.where(data.catch_millions > 0, catch.sum(axis=2), np.nan),
        fish_aged=random.multinomial(sizes, shares).astype(float),
        spawn_index_t=np.where(optimum.objective.surveyed, index_t, np.nan),
    )


def self_test(optimum: Optimum, *, replicates: int, seed: int) -> pd.DataFrame:
    """Errors as (estimate − truth) / truth; that of spawning biomass is its median over the years."""
    truth, random = optimum.stock, np.random.default_rng(seed)
    # The synthetic samples already have their effective sizes.
    model = replace(optimum.fit.model, sample_cap=None, francis=False)
    rows = []
    for replicate in range(1, replicates + 1):
        stock = fit(simulate(optimum, random), model).stock
        ratios = np.full(len(ERRORS), np.nan)
        if stock is not None:
            ratios[:] = (
                stock.natural_mortality / truth.natural_mortality,
                stock.q / truth.q,
                stock.prefishery_biomass_t[-1] / truth.prefishery_biomass_t[-1],
                np.median(stock.spawning_biomass_t / truth.spawning_biomass_t),
            )
        rows.append((replicate, stock is not None, *(ratios - 1.0)))
    table = pd.DataFrame(rows, columns=["replicate", "converged", *ERRORS])
    # What is not estimated has no error, and must not pass for unbiased.
    for name, local in (("natural_mortality_error", LOG_M), ("q_error", LOG_Q)):
        if optimum.objective.layout.position(local) is None:
            table[name] = np.nan
    return table
