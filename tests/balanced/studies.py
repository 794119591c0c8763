"""The studies of the balanced model, which the tests hold to their targets and the benchmark prints."""

import numpy as np
import pandas as pd

from herring.biology.reference_points import reference_points
from herring.config.model import Model
from herring.diagnostics.hindcast import baselines, hindcasts
from herring.diagnostics.retrospective import mohn_rho, peel_errors
from herring.diagnostics.skill import INTERVALS, forecast_skill
from herring.models.estimator import fit
from herring.stock.data import peel
from herring.stock.reading import read_assessment, region_data
from tests.asm.simulator import drifting, simulate
from tests.support import REGIONS

BALANCED = Model(kind="balanced")
SCORED_PEELS = 9


def data_2020(dfo_data, regions=REGIONS):
    tables = read_assessment(dfo_data / "dfo" / "iscam_2020")
    return {region: region_data(tables, region) for region in regions}


def with_peels(data, model=BALANCED, peels=SCORED_PEELS):
    return [fit(peel(data, years_removed), model) for years_removed in range(peels + 1)]


def skill(fits_by_region):
    """`forecast_skill` by region, from each region's fit to all years followed by its peels."""
    fits = {region: own[: SCORED_PEELS + 1] for region, own in fits_by_region.items()}
    series = [
        (region, removed, year, biomass_t)
        for region, own in fits.items()
        for removed, each in enumerate(own)
        if each.converged
        for year, biomass_t in zip(each.data.years, each.stock.spawning_biomass_t, strict=True)
    ]
    return scored(
        pd.concat([hindcasts(own[0].data, own) for own in fits.values()]),
        pd.DataFrame(series, columns=["region", "peel", "year", "spawning_biomass_t"]),
    )


def iscam_skill(dfo_data, data_by_region):
    """The same for DFO's peels. Its projected spawning biomass is the index, as its dive q is 1."""
    series = pd.read_csv(dfo_data / "dfo" / "iscam_2020_series.csv").query(f"peel <= {SCORED_PEELS}")
    biomass_t = series.set_index(["region", "peel", "year"]).spawning_biomass_t
    rows = [
        {
            "region": region,
            "observed_t": data.spawn_index_t[-removed],
            "predicted_t": biomass_t[region, removed, data.last_year - removed + 1],
            **baselines(data.spawn_index_t[:-removed]),
        }
        for region, data in data_by_region.items()
        for removed in range(1, SCORED_PEELS + 1)
    ]
    return scored(pd.DataFrame(rows).assign(predicted_cv=np.nan), series.query("year + peel <= 2020"))


def scored(predictions, series):
    """Score any model's predictions, and find rho from its peels' spawning biomass, as a run does."""
    run = {"scenario": "any", "spawn_weight": 1.0, "catch_weight": 1.0}
    fits = series.groupby(["region", "peel"], as_index=False).agg(last_year=("year", "max"))
    fits = fits.assign(**run, converged=True, plausible=True, forecast_from_age_1_t=np.nan)
    series = series.assign(**run, recruits_millions=np.nan, prefishery_biomass_t=np.nan)
    rhos = mohn_rho(fits, peel_errors(fits, series))
    return forecast_skill(predictions.assign(**run), rhos).set_index("region")


def coverage(seeds):
    """A row for each synthetic stock, with nulls where its fit did not converge."""
    rows = []
    for seed in seeds:
        data, true_t, dive_sd = drifting(seed)
        result = fit(data, BALANCED)
        rows.append({"converged": result.converged})
        if result.converged:
            miss = np.abs(np.log(result.stock.spawning_biomass_t / true_t))
            inside = miss <= INTERVALS["inside_95"] * result.spawning_biomass_cv
            rows[-1] |= {
                "inside_95": inside.mean(),
                "last_inside_95": float(inside[-1]),
                "last_error": miss[-1],
                "dive_sd_ratio": result.variances["dive_sd"] / dive_sd,
            }
    return pd.DataFrame(rows)


def unfished(seeds, half_t):
    """Reference points of synthetic stocks whose recruitment is halved at `half_t` of spawners.

    The true unfished biomass is the mean of 950 years with no fishing.
    """

    def entrants(year, biomass):
        return 300.0 if year < 2 else 300.0 * biomass[year - 2] / (biomass[year - 2] + half_t)

    true_t = simulate(0, years=1000, m=0.5, closed=range(1000), median_entrants=entrants)[1][50:].mean()
    stocks = (simulate(seed, years=70, m=0.5, median_entrants=entrants)[0] for seed in seeds)
    rows = pd.DataFrame(reference_points(fit(data, BALANCED)) for data in stocks)
    true_steepness = (true_t + half_t) / (true_t + 5 * half_t)
    return rows.assign(miss=np.log(rows.unfished_biomass_t / true_t), true_steepness=true_steepness)
