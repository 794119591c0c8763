"""Mohn's rho, which measures how a stock's estimates were revised as more years of data came in.

A peel is a fit to the data as they stood some years ago. Every table that shows rho copies it from here.
"""

import pandas as pd

from herring.models.tables import implausible

RUN = ["scenario", "region", "spawn_weight", "catch_weight"]
RHO_OF = {
    "spawning_biomass_error": "mohn_rho",
    "recruits_error": "mohn_rho_recruits",
    "forecast_error": "mohn_rho_forecast",
}


def peel_errors(fits: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """Set each peel's estimates beside the full fit's, with relative errors; null if either failed."""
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
    """Average the peels' errors, with a row for each scenario, region and pair of weights.

    Rho counts implausible peels, as a run would otherwise look stable by losing its worst.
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
