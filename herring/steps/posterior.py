"""Sample one region's posterior, and draw the decision table from it."""

import numpy as np
import pandas as pd

from herring.diagnostics import posterior
from herring.diagnostics.decision import decision_table, round_catches_t
from herring.diagnostics.flags import HIGHEST_R_HAT, LOWEST_ESS
from herring.diagnostics.optimum import Optimum
from herring.steps.diagnose import write_parts
from herring.steps.job import Job
from herring.steps.region_tables import POSTERIOR

LATER_ACCEPTANCE = 0.96


def run(job: Job) -> None:
    fit = job.fit(job.config.key(job.region))
    if not job.config.posterior.draws:
        tables = _not_sampled("`posterior.draws` is 0")
    elif not (fit.converged and fit.positive_definite):
        tables = _not_sampled(f"the base fit's status is “{fit.status}”")
    else:
        tables = _sampled(job, Optimum(fit))
    print(tables["sampler"].iloc[0].to_string())
    write_parts(job, POSTERIOR, tables)


def _not_sampled(reason: str) -> dict[str, pd.DataFrame]:
    return {"sampler": pd.DataFrame({"status": [f"not sampled: {reason}"]})}


def _sampled(job: Job, optimum: Optimum) -> dict[str, pd.DataFrame]:
    """Chains that have not mixed are run again with shorter steps and twice the draws, up to `most_draws`."""
    settings = job.config.posterior
    fixed = {name: getattr(settings, name) for name in ("chains", "tune", "seed")}
    draws, acceptance = settings.draws, posterior.ACCEPTANCE
    while True:
        try:
            found = posterior.sample(optimum, draws=draws, acceptance=acceptance, **fixed)
        except RuntimeError as error:
            return _not_sampled(f"the sampler failed ({str(error).splitlines()[0]})")
        summary = posterior.summarise(optimum, found)
        r_hat, ess = summary.r_hat.max(), summary[["ess_bulk", "ess_tail"]].min(axis=None)
        mixed = r_hat < HIGHEST_R_HAT and ess > LOWEST_ESS
        if mixed or 2 * draws > settings.most_draws:
            break
        draws, acceptance = 2 * draws, LATER_ACCEPTANCE

    of_parameters = posterior.mixing(found.parameters)
    slowest = of_parameters.ess_bulk.fillna(0).idxmin()
    sampler = {
        "status": "mixed" if mixed else "not mixed: the limits and risks are rough; raise `posterior.draws`",
        "chains": settings.chains,
        "draws": draws,
        "divergences": found.diverging.sum(),
        "max_r_hat": r_hat,
        "min_ess": ess,
        "slowest_parameter": optimum.objective.layout.names()[slowest],
        "slowest_r_hat": of_parameters.r_hat[slowest],
        "slowest_ess": of_parameters.ess_bulk[slowest],
    }
    return {
        "sampler": pd.DataFrame([sampler]),
        "posterior": summary,
        "posterior_draws": posterior.draws_table(found),
        "decision_table": _decisions(job, optimum, found),
    }


def _decisions(job: Job, optimum: Optimum, found: posterior.Posterior) -> pd.DataFrame:
    advice, values = job.config.advice, found.values
    average_t = float(optimum.stock.reported()["forecast_average_t"])
    return decision_table(
        adults_t=values["forecast_adults_t"].ravel(),
        recruits_t=np.vstack(values["recruits_millions"] * found.tonnes_per_million_recruits[:, :, None]),
        from_age_1_t=values["forecast_from_age_1_t"].ravel(),
        catches_t=job.config.posterior.catches_t.get(job.region) or round_catches_t(average_t),
        cutoff_t=advice.cutoffs_t.get(job.region),
        harvest_rate=advice.harvest_rate,
    )
