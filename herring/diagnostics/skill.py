"""One yardstick for every model: how well its peels predicted the next spawn index."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np
import pandas as pd

from herring.diagnostics.tables import ALL_REGIONS
from herring.models.fit import Fit
from herring.models.optimum import expected_index_t, reopen
from herring.models.tables import implausible
from herring.tables import Row

INTERVALS = {"inside_50": NormalDist().inv_cdf(0.75), "inside_95": NormalDist().inv_cdf(0.975)}
"""Each one's half-width, in sds."""
MEASURED = ["observed_t", "predicted_t", "predicted_cv", "naive_t", "spawning_biomass_error"]


def next_indices(fits: Sequence[Fit], *, intervals: bool = True) -> pd.DataFrame:
    """A row for each peel. `fits` are the fit to all of a region's data, and then its peels.

    Of the year that it predicts, a peel is told the catch and nothing else. Without `intervals`, which
    cost a covariance each, the prediction is the ASM's and has no cv.
    """
    full, rows = fits[0], []
    data = full.data
    for fit in fits[1:]:
        following = len(fit.data.years)
        surveys_t = fit.data.spawn_index_t[np.isfinite(fit.data.spawn_index_t)]
        row: Row = {
            "region": data.region,
            "peel": len(data.years) - following,
            "year": data.years[following],
            "observed_t": data.spawn_index_t[following],
            "naive_t": surveys_t[-1] if len(surveys_t) else np.nan,
        }
        if fit.stock is not None:
            catch_t = data.catch_t[:, following]
            if not intervals:
                row["predicted_t"] = expected_index_t(fit.stock, fit.model, catch_t)
            elif predicted := reopen(fit).next_index(catch_t):
                row["predicted_t"], row["predicted_cv"] = predicted
            if full.stock is not None:
                later_t = full.stock.spawning_biomass_t[following - 1]
                row["spawning_biomass_error"] = fit.stock.spawning_biomass_t[-1] / later_t - 1
        rows.append(row)
    table = pd.DataFrame(rows, columns=["region", "peel", "year", *MEASURED])
    return table.astype(dict.fromkeys(MEASURED, float))


def forecast_skill(peels: pd.DataFrame) -> pd.DataFrame:
    """For each scenario, a row for each region and one for all. `peels` are `next_indices` and `scenario`."""
    rows = []
    for scenario, of_scenario in peels.groupby("scenario", sort=False):
        by_region = {region: score(own) for region, own in of_scenario.groupby("region", sort=False)}
        # In a mean over regions, one that runs high would hide one that runs low.
        rhos = [row["mohn_rho"] for row in by_region.values() if row["peels_used"]]
        by_region[ALL_REGIONS] = score(of_scenario) | {"mohn_rho": max(rhos, key=abs, default=np.nan)}
        rows += [{"scenario": scenario, "region": region} | row for region, row in by_region.items()]
    return pd.DataFrame(rows)


def with_implausible_fits(skill: pd.DataFrame, fits: pd.DataFrame) -> pd.DataFrame:
    """Such fits are scored like the rest, and counted. `fits` are those of each scenario's own weights."""
    both = pd.concat([fits, fits.assign(region=ALL_REGIONS)], ignore_index=True)
    counts = implausible(both).groupby([both.scenario, both.region]).sum()
    return skill.assign(
        implausible_fits=[counts[key] for key in zip(skill.scenario, skill.region, strict=True)]
    )


def score(peels: pd.DataFrame) -> Row:
    """The model and the last survey are judged on the same years."""
    scored = peels.dropna(subset=["observed_t", "predicted_t", "naive_t"])
    miss = (scored.predicted_t / scored.observed_t).apply(np.log)
    in_sds = (miss.abs() / scored.predicted_cv).dropna()
    return {
        "error": miss.abs().mean(),
        "last_survey_error": (scored.naive_t / scored.observed_t).apply(np.log).abs().mean(),
        "bias": miss.mean(),
        **{name: (in_sds <= half_width).mean() for name, half_width in INTERVALS.items()},
        "mohn_rho": peels.spawning_biomass_error.mean(),
        "peels": len(peels),
        "peels_used": peels.spawning_biomass_error.count(),
        "indices_used": len(scored),
    }
