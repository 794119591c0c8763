"""Mohn's rho: how estimates for the last year are revised as later data arrive."""

import pandas as pd

RUN = ["scenario", "region", "spawn_weight", "catch_weight"]
DEFINITION = (
    "Mohn's rho is the mean over converged peels of (peel − full) / full, where peel is the estimate for a "
    "peel's own last year and full is the estimate for that year from all the data. For the forecast, peel "
    "is the pre-fishery biomass forecast for the following year from the 1+ fish. Above zero, estimates "
    "were later revised downwards."
)
RHO_OF = {
    "spawning_biomass_error": "mohn_rho",
    "recruits_error": "mohn_rho_recruits",
    "forecast_error": "mohn_rho_forecast",
}


def peel_errors(fits: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """Each peel's estimates beside the full fit's, and their relative errors; null where either failed."""
    estimates = ["spawning_biomass_t", "recruits_millions"]
    full = series[series.peel == 0].set_index([*RUN, "year"]).add_prefix("full_")
    peels = fits.loc[fits.peel > 0, [*RUN, "peel", "last_year", "converged", "forecast_from_age_1_t"]]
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
    """A row for each scenario, region and pair of weights. `mohn_rho` is that of spawning biomass."""
    by_run = errors.groupby(RUN)
    table = fits[RUN].drop_duplicates().join(by_run[list(RHO_OF)].mean().rename(columns=RHO_OF), on=RUN)
    used = table.join(by_run.spawning_biomass_error.count(), on=RUN).spawning_biomass_error
    table.insert(len(RUN) + 1, "peels_used", used.fillna(0).astype(int))
    return table.reset_index(drop=True)
