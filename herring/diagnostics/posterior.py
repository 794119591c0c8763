"""Draws from a fit's posterior, which is how probable each value of its parameters is, given the data.

The risks of a catch are worked out from these draws in a later step, so a new rule needs no new draws.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from herring.config import sections
from herring.diagnostics import tables
from herring.diagnostics.chains import Chains
from herring.diagnostics.intervals import labels
from herring.diagnostics.mixing import bulk_ess, mixing
from herring.diagnostics.states import Sampling
from herring.diagnostics.tables import HIGHEST_R_HAT, LOWEST_ESS
from herring.models.fit import Fit
from herring.models.optimum import Density, Optimum, reopen
from herring.models.reconstruction import YEARLY
from herring.stock.data import RECRUITS, Array
from herring.tables import Row, Written

FEWEST_DRAWS = 20
"""The fewest draws in each chain that are of use. Fewer say nothing of the 95% limits."""


class Draws(NamedTuple):
    """Draws from the posterior, with what each implies. Every array starts with the axes (chain, draw)."""

    parameters: Array
    values: dict[str, Array]
    """The quantities of `Reconstruction.reported`."""
    tonnes_per_million_recruits: Array
    diverging: Array

    def followed_by(self, later: "Draws") -> "Draws":
        """Join later draws of the same chains to these."""
        return Draws(
            np.hstack([self.parameters, later.parameters]),
            {name: np.hstack([self.values[name], later.values[name]]) for name in self.values},
            np.hstack([self.tonnes_per_million_recruits, later.tonnes_per_million_recruits]),
            np.hstack([self.diverging, later.diverging]),
        )


def posterior_tables(fit: Fit, settings: sections.Posterior) -> Written:
    """Sample a fit's posterior and return its tables. If there are no draws, the `sampler` row says why."""
    if not settings.draws:
        return {tables.SAMPLER: [_state(Sampling.SWITCHED_OFF)]}
    if not (fit.converged and fit.positive_definite):
        return {tables.SAMPLER: [_state(Sampling.NO_OPTIMUM, status=fit.status)]}
    optimum = reopen(fit)
    if density := optimum.density():
        try:
            sampler, sampled = sample(optimum, density, settings)
        except RuntimeError as error:
            return {tables.SAMPLER: [_state(Sampling.FAILED, error=str(error).splitlines()[0])]}
        if sampled is None:
            return {tables.SAMPLER: [sampler]}
        found, summary = sampled
    elif covariance := optimum.covariance():
        shape = settings.chains, settings.draws
        z = np.random.default_rng(settings.seed).standard_normal((*shape, len(optimum.parameters)))
        found = _reconstructed(optimum, optimum.parameters + z @ covariance.root.T, np.zeros(shape, bool))
        summary, sampler = summarise(optimum, found, chains=False), _state(Sampling.NORMAL)
    else:
        return {tables.SAMPLER: [_state(Sampling.NOT_OFFERED)]}

    recruits_t = found.values["recruits_millions"] * found.tonnes_per_million_recruits[:, :, None]
    return {
        tables.SAMPLER: [sampler | dict(zip(("chains", "draws"), found.diverging.shape, strict=True))],
        tables.POSTERIOR: summary,
        tables.POSTERIOR_DRAWS: draws_table(found),
        tables.RECRUIT_DRAWS: pd.DataFrame({"recruits_t": recruits_t.ravel()}),
    }


def _state(kind: Sampling, **details: Any) -> Row:
    return {"state": kind, "status": kind.state(**details).text}


def sample(
    optimum: Optimum, density: Density, settings: sections.Posterior
) -> tuple[Row, tuple[Draws, pd.DataFrame] | None]:
    """Run the chains, and return the row of the `sampler` table and the draws with their summary.

    Chains that have not mixed go on for `draws` more, until they reach `most_draws` or spend the budget.
    If the budget buys too few draws, there is only the row.
    """
    size, budget = len(optimum.parameters), settings.most_evaluations
    chains = Chains(density.log_and_gradient, size, chains=settings.chains, budget=budget, seed=settings.seed)
    chains.tune(settings.tune)
    tuning = chains.evaluations

    def cost() -> Row:
        spent = {"evaluations": chains.evaluations, "tuning_evaluations": tuning}
        return spent | {"most_evaluations": budget, "budget_ran_out": chains.ran_out}

    def of(z: Array, diverging: Array) -> Draws:
        return _reconstructed(optimum, np.array([density.parameters(chain) for chain in z]), diverging)

    z, diverging = chains.draw(settings.draws)
    if z.shape[1] < FEWEST_DRAWS:
        return _state(Sampling.BUDGET_TOO_SMALL, draws=FEWEST_DRAWS) | cost(), None
    found = of(z, diverging)
    while True:
        summary = summarise(optimum, found)
        r_hat, ess = summary.r_hat.max(), summary[["ess_bulk", "ess_tail"]].min(axis=None)
        mixed = r_hat < HIGHEST_R_HAT and ess > LOWEST_ESS
        more = min(settings.draws, settings.most_draws - found.diverging.shape[1])
        z, diverging = chains.draw(0 if mixed else more)
        if not z.size:
            break
        found = found.followed_by(of(z, diverging))

    ess_of_each = bulk_ess(found.parameters)
    slowest = int(np.nan_to_num(ess_of_each).argmin())
    unmixed = Sampling.OUT_OF_BUDGET if chains.ran_out else Sampling.NOT_MIXED
    checks = {
        "divergences": found.diverging.sum(),
        "max_r_hat": r_hat,
        "min_ess": ess,
        "slowest_parameter": optimum.parameter_names()[slowest],
        "slowest_r_hat": mixing(found.parameters[:, :, [slowest]]).r_hat[0],
        "slowest_ess": ess_of_each[slowest],
    }
    return _state(Sampling.MIXED if mixed else unmixed) | cost() | checks, (found, summary)


def _reconstructed(optimum: Optimum, parameters: Array, diverging: Array) -> Draws:
    stocks = optimum.reconstruct_each(np.vstack(list(parameters)))
    rows = [stock.reported() | {"tonnes": stock.forecast.tonnes_per_million[RECRUITS]} for stock in stocks]
    values = {
        name: np.array([row[name] for row in rows]).reshape(*diverging.shape, *np.shape(first))
        for name, first in rows[0].items()
    }
    tonnes = values.pop("tonnes")
    return Draws(parameters, values, tonnes, diverging)


def summarise(optimum: Optimum, posterior: Draws, *, chains: bool = True) -> pd.DataFrame:
    """Return each quantity's median and 95% limits, and its mixing if the draws come from `chains`.

    The yearly recruits are left out. Year classes that no sample tells apart trade off along a ridge, which
    the chains cross too slowly to give limits for each. Their sum, and so the biomass, mixes well.
    """
    names = labels(optimum.stock)
    wanted = (names.quantity != "recruits_millions").to_numpy()
    values = np.dstack(list(posterior.values.values()))[:, :, wanted]
    lower, median, upper = np.quantile(values, [0.025, 0.5, 0.975], axis=(0, 1))
    table = names[wanted].reset_index(drop=True).assign(median=median, lower_95=lower, upper_95=upper)
    return table.join(mixing(values)) if chains else table


def draws_table(posterior: Draws) -> pd.DataFrame:
    """Return a row for each draw, with the quantities that are not yearly."""
    chain, draw = np.indices(posterior.diverging.shape)
    single = {name: values for name, values in posterior.values.items() if name not in YEARLY}
    columns: dict[str, Any] = {"chain": chain, "draw": draw, "diverging": posterior.diverging, **single}
    return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})
