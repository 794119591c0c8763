"""The definitions of the tables `fits` and `series`, which hold every fit's estimates."""

import pandas as pd

from herring.tables import REGION, SCENARIO, YEAR, Table, flag, integer, number, text

PEEL = integer(peel="Years removed from the end of the data")
WEIGHTS = number(
    spawn_weight="The penalty weight on the spawn index", catch_weight="The penalty weight on total catch"
)
KEY = SCENARIO | REGION | PEEL | WEIGHTS
PLAUSIBLE = flag(
    plausible="Whether the fit converged with a last year's M of at least `diagnostics.lowest_plausible_m`"
)
VARIANCES = number(
    surface_sd="The estimated sd of the log index in years of surface surveys",
    dive_sd="The same in years of dive surveys",
    recruitment_sd="The estimated sd of log 1+ numbers about their level",
    level_sd="The estimated sd of the yearly change in that level",
    mortality_sd="The estimated sd of the yearly change in log M",
    availability_sd="The estimated sd, in years of age, of the age at which half the fish are available",
    cap_early_winter="The most fish that a winter age sample from before 1972 is estimated to count as",
    cap_winter="The same for later winter samples",
    cap_seine="The same for seine samples",
    cap_gillnet="The same for gillnet samples",
)
"""The balanced model's variances. They are null for the ASM, and where a stock has no data of that kind."""
VARIANCE_NAMES = {
    "surface_sd": "sd of surface surveys",
    "dive_sd": "sd of dive surveys",
    "recruitment_sd": "sd of recruitment about its level",
    "level_sd": "sd of that level's yearly change",
    "mortality_sd": "sd of the yearly change in log M",
    "availability_sd": "sd of the age of half availability",
    "cap_early_winter": "cap on early winter samples",
    "cap_winter": "cap on later winter samples",
    "cap_seine": "cap on seine samples",
    "cap_gillnet": "cap on gillnet samples",
}

FITS = Table(
    "fits",
    "gather",
    "A row for each fit. The estimates of one that did not converge are null.",
    KEY,
    integer(last_year="The last year of the data fitted"),
    number(
        objective="The value minimised, priors included",
        natural_mortality="M in the last year, as a mean over ages where it varies with age",
        q="The share of the spawn that surface surveys see",
        current_biomass_t="Pre-fishery biomass in the last year",
        forecast_adults_t="Next season's pre-fishery biomass of ages 3+ and older",
        max_gradient="The largest slope of the objective where the search ended",
    ),
    flag(converged="Whether that slope is under 0.001"),
    text(status="The outcome and any cautions, in words"),
    flag(positive_definite="Whether the objective curves upwards in every direction, as at a true minimum"),
    text(at_limit="The estimates that lie at the edge of what the model can mean"),
    integer(steps="Steps that the optimiser took"),
    number(
        objective_ages="The age samples' part of the objective",
        objective_catch="The catches' part",
        objective_spawn="The spawn index's part",
        objective_priors="The priors' part",
        forecast_from_age_1_t="The forecast whose recruits are the survivors of the last year's 1+ fish",
    ),
    text(outcome="`converged`, `not_converged` or `failed`"),
    integer(severity="0 is fine, 2 is converged with a caution, and 3 is no result"),
    text(remarks="Why it did not converge, and any cautions"),
    integer(limits_hit="How many estimates are at a limit"),
    integer(dive_from_year="The first year whose index was fitted as a dive survey"),
    number(dive_q="The share of the spawn that dive surveys were taken to see"),
    number(
        forecast_t="The balanced model's median of next season's pre-fishery biomass",
        forecast_cv="The sd of its logarithm",
    ),
    VARIANCES,
    PLAUSIBLE,
)
SERIES = Table(
    "series",
    "gather",
    "A row for each fit and year.",
    KEY,
    YEAR,
    number(
        spawning_biomass_t="The available fish that survived to spawn",
        prefishery_biomass_t="Spawning biomass plus the season's catch",
        recruits_millions="Fish of age 2+ at the start of the season",
        spawn_index_t="The observed spawn index",
        predicted_index_t="The spawn index that the fit expects",
        natural_mortality="M in that year, as a mean over ages where it varies with age",
        spawning_biomass_cv="The sd of log spawning biomass, in the balanced model",
    ),
    PLAUSIBLE,
)


def implausible(fits: pd.DataFrame) -> "pd.Series":
    """Mark the rows of `fits` that converged, but to estimates that cannot be believed."""
    return fits.converged & ~fits.plausible
