"""The posterior, by the No-U-Turn sampler of nutpie, and the decision table that is drawn from it."""

import warnings
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from herring.config import sections
from herring.diagnostics import tables
from herring.diagnostics.decision import decision_table, round_catches_t
from herring.diagnostics.intervals import labels
from herring.diagnostics.tables import HIGHEST_R_HAT, LOWEST_ESS, Sampling
from herring.models.fit import Fit
from herring.models.optimum import Density, Optimum, reopen
from herring.models.reconstruction import YEARLY
from herring.stock.data import RECRUITS, Array
from herring.tables import Row, Written

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # ArviZ announces its next version on import.
    import arviz
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

ACCEPTANCE, LATER_ACCEPTANCE = 0.9, 0.96
"""A higher target gives shorter steps, which are slower and safer."""
MOST_DOUBLINGS = 6
"""A trajectory has at most 2⁶ steps, which bounds the time that a hard posterior can take."""
CHECKS = ["r_hat", "ess_bulk", "ess_tail"]


class Posterior(NamedTuple):
    """Every array starts with the axes (chain, draw)."""

    parameters: Array
    values: dict[str, Array]
    """Those of `Reconstruction.reported`."""
    tonnes_per_million_recruits: Array
    diverging: Array


def posterior_tables(fit: Fit, settings: sections.Posterior, advice: sections.Advice) -> Written:
    """With no draws there is only the sampler's row, which says why."""
    if not settings.draws:
        return {tables.SAMPLER: [_state(Sampling.SWITCHED_OFF)]}
    if not (fit.converged and fit.positive_definite):
        return {tables.SAMPLER: [_state(Sampling.NO_OPTIMUM, status=fit.status)]}
    optimum = reopen(fit)
    if density := optimum.density():
        try:
            found, summary, sampler = _until_mixed(optimum, density, settings)
        except RuntimeError as error:
            return {tables.SAMPLER: [_state(Sampling.FAILED, error=str(error).splitlines()[0])]}
    elif covariance := optimum.covariance():
        shape = settings.chains, settings.draws
        z = np.random.default_rng(settings.seed).standard_normal((*shape, len(optimum.parameters)))
        found = _reconstructed(optimum, optimum.parameters + z @ covariance.root.T, np.zeros(shape, bool))
        summary, sampler = summarise(optimum, found), _state(Sampling.NORMAL)
    else:
        return {tables.SAMPLER: [_state(Sampling.NOT_OFFERED)]}

    region, values = fit.data.region, found.values
    average_t = float(optimum.stock.reported()["forecast_average_t"])
    return {
        tables.SAMPLER: [sampler | dict(zip(("chains", "draws"), found.diverging.shape, strict=True))],
        tables.POSTERIOR: summary,
        tables.POSTERIOR_DRAWS: draws_table(found),
        tables.DECISION_TABLE: decision_table(
            adults_t=values["forecast_adults_t"].ravel(),
            recruits_t=np.vstack(values["recruits_millions"] * found.tonnes_per_million_recruits[:, :, None]),
            from_age_1_t=values["forecast_from_age_1_t"].ravel(),
            catches_t=settings.catches_t.get(region) or round_catches_t(average_t),
            cutoff_t=advice.cutoffs_t.get(region),
            harvest_rate=advice.harvest_rate,
        ),
    }


def _state(kind: Sampling, **details: Any) -> Row:
    return {"state": kind, "status": kind.state(**details).text}


def _until_mixed(
    optimum: Optimum, density: Density, settings: sections.Posterior
) -> tuple[Posterior, pd.DataFrame, Row]:
    """Chains that have not mixed are run again with shorter steps and twice the draws, up to `most_draws`."""
    draws, acceptance = settings.draws, ACCEPTANCE
    while True:
        found = sample(optimum, density, replace(settings, draws=draws), acceptance)
        summary = summarise(optimum, found)
        r_hat, ess = summary.r_hat.max(), summary[["ess_bulk", "ess_tail"]].min(axis=None)
        mixed = r_hat < HIGHEST_R_HAT and ess > LOWEST_ESS
        if mixed or 2 * draws > settings.most_draws:
            break
        draws, acceptance = 2 * draws, LATER_ACCEPTANCE

    of_parameters = mixing(found.parameters)
    slowest = of_parameters.ess_bulk.fillna(0).idxmin()
    sampler = _state(Sampling.MIXED if mixed else Sampling.NOT_MIXED) | {
        "divergences": found.diverging.sum(),
        "max_r_hat": r_hat,
        "min_ess": ess,
        "slowest_parameter": optimum.parameter_names()[slowest],
        "slowest_r_hat": of_parameters.r_hat[slowest],
        "slowest_ess": of_parameters.ess_bulk[slowest],
    }
    return found, summary, sampler


def sample(
    optimum: Optimum, density: Density, settings: sections.Posterior, acceptance: float = ACCEPTANCE
) -> Posterior:
    size = len(optimum.parameters)

    def expander(*_seeds: int) -> Any:
        return lambda z: {"parameters": density.parameters(z)}

    model = from_pyfunc(
        size,
        lambda: density.log_and_gradient,
        expander,
        [np.dtype("float64")],
        [(size,)],
        ["parameters"],
        make_initial_point_fn=lambda chain_seed: np.random.default_rng(chain_seed).standard_normal(size),
    )
    # One core: the density holds Python's lock, so threads would only wait on each other.
    trace = nutpie.sample(
        model,
        draws=settings.draws,
        tune=settings.tune,
        chains=settings.chains,
        cores=1,
        seed=settings.seed,
        target_accept=acceptance,
        maxdepth=MOST_DOUBLINGS,
        save_warmup=False,
        progress_bar=False,
    )
    return _reconstructed(
        optimum, trace.posterior["parameters"].to_numpy(), trace.sample_stats["diverging"].to_numpy()
    )


def _reconstructed(optimum: Optimum, parameters: Array, diverging: Array) -> Posterior:
    stocks = map(optimum.reconstruct, np.vstack(list(parameters)))
    rows = [stock.reported() | {"tonnes": stock.forecast.tonnes_per_million[RECRUITS]} for stock in stocks]
    values = {
        name: np.array([row[name] for row in rows]).reshape(*diverging.shape, *np.shape(first))
        for name, first in rows[0].items()
    }
    tonnes = values.pop("tonnes")
    return Posterior(parameters, values, tonnes, diverging)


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
    names = labels(optimum.stock)
    wanted = (names.quantity != "recruits_millions").to_numpy()
    values = np.dstack(list(posterior.values.values()))[:, :, wanted]
    lower, median, upper = np.quantile(values, [0.025, 0.5, 0.975], axis=(0, 1))
    table = names[wanted].reset_index(drop=True).assign(median=median, lower_95=lower, upper_95=upper)
    return table.join(mixing(values))


def draws_table(posterior: Posterior) -> pd.DataFrame:
    """Every draw of the quantities that are not yearly."""
    chain, draw = np.indices(posterior.diverging.shape)
    single = {name: values for name, values in posterior.values.items() if name not in YEARLY}
    columns: dict[str, Any] = {"chain": chain, "draw": draw, "diverging": posterior.diverging, **single}
    return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})
