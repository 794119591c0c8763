"""What the peels show: Mohn's rho, and their skill at predicting the next year's spawn index."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from herring.models.fit import Fit
from herring.models.tables import implausible
from herring.stock.data import RegionData

RUN = ["scenario", "region", "spawn_weight", "catch_weight"]
RHO_OF = {
    "spawning_biomass_error": "mohn_rho",
    "recruits_error": "mohn_rho_recruits",
    "forecast_error": "mohn_rho_forecast",
}


def peel_errors(fits: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """Each peel's estimates beside the full fit's, and their relative errors; null where either failed."""
    estimates = ["spawning_biomass_t", "recruits_millions"]
    full = series[series.peel == 0].set_index([*RUN, "year"]).add_prefix("full_")
    own = ["peel", "last_year", "converged", "plausible", "forecast_from_age_1_t"]
    peels = fits.loc[fits.peel > 0, [*RUN, *own]]
    table = (
        peels.join(series.set_index([*RUN, "peel", "year"])[estimates], on=[*RUN, "peel", "last_year"])
        .join(full[[f"full_{name}" for name in estimates]], on=[*RUN, "last_year"])
        .assign(forecast_year=peels.last_year + 1)
        .join(full.full_prefishery_biomass_t, on=[*RUN, "forecast_year"])
    )
    errors = {
        "spawning_biomass_error": table.spawning_biomass_t / table.full_spawning_biomass_t - 1,
        "recruits_error": table.recruits_millions / table.full_recruits_millions - 1,
        "forecast_error": table.forecast_from_age_1_t / table.full_prefishery_biomass_t - 1,
    }
    return table.assign(**errors).reset_index(drop=True)


def mohn_rho(fits: pd.DataFrame, errors: pd.DataFrame) -> pd.DataFrame:
    """A row for each scenario, region and pair of weights. `mohn_rho` is that of spawning biomass.

    It counts implausible peels, as a run would otherwise look stable by losing its worst.
    """
    by_run = errors.groupby(RUN)
    table = fits.loc[fits.peel == 0, [*RUN, "plausible"]]
    table = table.join(by_run[list(RHO_OF)].mean().rename(columns=RHO_OF), on=RUN)
    table = table.join(
        fits.assign(implausible_fits=implausible(fits)).groupby(RUN).implausible_fits.sum(), on=RUN
    )
    without = table.join(errors[errors.plausible].groupby(RUN).spawning_biomass_error.mean(), on=RUN)
    table["mohn_rho_plausible"] = without.spawning_biomass_error.where(table.plausible)
    used = table.join(by_run.spawning_biomass_error.count(), on=RUN).spawning_biomass_error
    table.insert(len(RUN) + 1, "peels_used", used.fillna(0).astype(int))
    return table.reset_index(drop=True)


def hindcasts(data: RegionData, peels: Iterable[Fit]) -> pd.DataFrame:
    """Predicted index = q × (forecast from the 1+ fish − the catch then taken), and never below zero.

    `data` are the full series. A peel that did not converge has no prediction.
    """
    rows = []
    for fit in peels:
        following = len(fit.data.years)
        if following == len(data.years):
            continue
        year, predicted_t = int(data.years[following]), np.nan
        if fit.stock is not None:
            q = fit.stock.q if year < fit.model.dive_from_year else fit.model.dive_q
            predicted_t = q * max(fit.stock.forecast.from_age_1_t - data.catch_t[:, following].sum(), 0.0)
        surveys = fit.data.spawn_index_t[np.isfinite(fit.data.spawn_index_t)]
        naive_t = surveys[-1] if len(surveys) else np.nan
        rows.append((len(data.years) - following, year, data.spawn_index_t[following], predicted_t, naive_t))
    return pd.DataFrame(rows, columns=["peel", "year", "observed_t", "predicted_t", "naive_t"])


def mase(table: pd.DataFrame) -> float:
    """Mean absolute scaled error: mean |predicted − observed| / mean |naive − observed|. Under 1 is skill."""
    scored = table.dropna(subset=["observed_t", "predicted_t", "naive_t"])
    naive_error = (scored.naive_t - scored.observed_t).abs().sum()
    return (
        float((scored.predicted_t - scored.observed_t).abs().sum() / naive_error) if naive_error else np.nan
    )
