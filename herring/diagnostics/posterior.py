"""The posterior, by the No-U-Turn sampler of nutpie. The objective is its negative log density."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from herring.diagnostics.optimum import Optimum
from herring.models.asm.whitening import Whitening
from herring.models.reconstruction import YEARLY
from herring.stock.data import RECRUITS, Array

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # ArviZ announces its next version on import.
    import arviz
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

ACCEPTANCE = 0.9
MOST_DOUBLINGS = 6
"""A trajectory has at most 2⁶ steps, which bounds the time that a hard posterior can take."""
CHECKS = ["r_hat", "ess_bulk", "ess_tail"]


class Posterior(NamedTuple):
    """Every array starts with the axes (chain, draw)."""

    parameters: Array
    values: dict[str, Array]
    """Those of `derived.reported`."""
    tonnes_per_million_recruits: Array
    diverging: Array


def sample(
    optimum: Optimum, *, chains: int, tune: int, draws: int, seed: int, acceptance: float = ACCEPTANCE
) -> Posterior:
    """A higher target for `acceptance` gives shorter steps, which are slower and safer."""
    surface, whitening, size = optimum.surface, Whitening(optimum), optimum.objective.layout.size

    @np.errstate(all="ignore")
    def log_density(z: Array) -> tuple[float, Array]:
        vector, log_volume, by_z = whitening(z)
        point = surface.evaluate(vector)
        return optimum.point.value - point.value + log_volume, by_z(-surface.slopes(point).gradient)

    def expander(*_seeds: int) -> Any:
        return lambda z: {"parameters": whitening(z)[0]}

    model = from_pyfunc(
        size,
        lambda: log_density,
        expander,
        [np.dtype("float64")],
        [(size,)],
        ["parameters"],
        make_initial_point_fn=lambda chain_seed: np.random.default_rng(chain_seed).standard_normal(size),
    )
    # One core: the density holds Python's lock, so threads would only wait on each other.
    trace = nutpie.sample(
        model,
        draws=draws,
        tune=tune,
        chains=chains,
        cores=1,
        seed=seed,
        target_accept=acceptance,
        maxdepth=MOST_DOUBLINGS,
        save_warmup=False,
        progress_bar=False,
    )
    parameters = trace.posterior["parameters"].to_numpy()
    stocks = map(optimum.objective.dynamics.reconstruct, parameters.reshape(-1, size))
    rows = [stock.reported() | {"tonnes": stock.forecast.tonnes_per_million[RECRUITS]} for stock in stocks]
    values = {
        name: np.array([row[name] for row in rows]).reshape(chains, draws, *np.shape(first))
        for name, first in rows[0].items()
    }
    tonnes = values.pop("tonnes")
    return Posterior(parameters, values, tonnes, trace.sample_stats["diverging"].to_numpy())


def mixing(draws: Array) -> pd.DataFrame:
    """Rank-normalised R-hat and effective sample sizes of (chain, draw, value); null for a fixed value."""
    rows = [
        (arviz.rhat(each), arviz.ess(each, method="bulk"), arviz.ess(each, method="tail"))
        if np.ptp(each) > 0
        else (np.nan,) * len(CHECKS)
        for each in np.moveaxis(draws, -1, 0)
    ]
    return pd.DataFrame(rows, columns=CHECKS, dtype=float)


def summarise(optimum: Optimum, posterior: Posterior) -> pd.DataFrame:
    """Quantiles and mixing of each quantity but the yearly recruits.

    Year classes that no sample tells apart trade off along a ridge which the chains cross too slowly to give
    limits for each. Their sum, and so the biomass, mixes well.
    """
    labels = optimum.labels()
    wanted = (labels.quantity != "recruits_millions").to_numpy()
    values = np.dstack(list(posterior.values.values()))[:, :, wanted]
    lower, median, upper = np.quantile(values, [0.025, 0.5, 0.975], axis=(0, 1))
    table = labels[wanted].reset_index(drop=True).assign(median=median, lower_95=lower, upper_95=upper)
    return table.join(mixing(values))


def draws_table(posterior: Posterior) -> pd.DataFrame:
    """Every draw of the quantities that are not yearly."""
    chain, draw = np.indices(posterior.diverging.shape)
    single = {name: values for name, values in posterior.values.items() if name not in YEARLY}
    columns: dict[str, Any] = {"chain": chain, "draw": draw, "diverging": posterior.diverging, **single}
    return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})
