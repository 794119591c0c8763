"""The balanced model's assumptions: its parameters, and the normal terms that tie them together.

This file alone says how recruitment, M and availability move. Derivatives, leverages and the forecast follow
from it, for any term that is linear in one year's values, the year before's and the constants.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from herring.models.population.inputs import INFLECTION, LOG_M, LOG_Q, NAMES, TYPICAL, WEAK_SD
from herring.stock.data import Array

SERIES = ("log_age_1", "inflection", "log_m", "level")
"""Parameters with a value for each year, besides each fishery's log F."""
CONSTANTS = {name: TYPICAL[NAMES.index(name)] for name in NAMES if name not in SERIES} | {
    "mean_inflection": TYPICAL[INFLECTION]
}
"""Parameters with one value, and the centre of each one's weak prior."""

STARTING_SDS = {
    "surface_sd": 0.5,
    "dive_sd": 0.3,
    "recruitment_sd": 0.8,
    "level_sd": 0.1,
    "mortality_sd": 0.1,
    "availability_sd": 0.4,
}
CAPS = ("cap_early_winter", "cap_winter", "cap_seine", "cap_gillnet")
STARTING_CAP = 100.0
STARTING = STARTING_SDS | dict.fromkeys(CAPS, STARTING_CAP)
ROE_FISHERY_FROM = 1972
"""Winter samples before this year come from the reduction fishery, and have their own cap."""
CATCH_SD = 0.07
FIRST_YEAR_SD = 2.0
FIRST_YEAR_MORTALITY = 0.5

EVERY, FIRST, LATER, OF_DATA = slice(None), slice(1), slice(1, None), slice(-1)
"""The years in which a term can apply. The model runs one year beyond the data, which is its forecast."""


class Year(NamedTuple):
    """A year's variables as unit vectors, so that an equation in them gives its own coefficients."""

    now: dict[str, Array]
    """The unit vectors of this year's SERIES and of the CONSTANTS."""
    before: dict[str, Array]
    """The unit vectors of the SERIES a year earlier, which are 0 in the first year."""
    older: Array
    """(age − 1, variable) log numbers from age 2+."""


class Term(NamedTuple):
    """A term that adds ½ ((value − centre) / sd)² in each of `years`. An sd given by name is estimated."""

    value: Array
    sd: str | float
    years: slice = EVERY
    centre: float = 0.0


def terms(year: Year, data_years: int) -> Iterator[Term]:
    """Yield every normal term of the model. T is a number of fish, and γ the inflection of availability."""
    now, before = year.now, year.before
    # ln T₁ = level + ε, and the level is a random walk.
    yield Term(now["log_age_1"] - now["level"], "recruitment_sd")
    yield Term(now["level"] - before["level"], "level_sd", LATER)
    # ln M is a random walk. The years share one weak prior on it.
    yield Term(now["log_m"] - before["log_m"], "mortality_sd", LATER)
    yield Term(now["log_m"], WEAK_SD * np.sqrt(data_years), OF_DATA, TYPICAL[LOG_M])
    # γ = its mean + ε
    yield Term(now["inflection"] - now["mean_inflection"], "availability_sd")
    # In the first year, ln T = level − 0.5 × the years since age 1+, + ε.
    for since_entry, log_numbers in enumerate(year.older, 1):
        yield Term(log_numbers - now["level"], FIRST_YEAR_SD, FIRST, -FIRST_YEAR_MORTALITY * since_entry)
    for name, centre in CONSTANTS.items():
        yield Term(now[name], WEAK_SD, FIRST, centre)


def local_parameters(year: Year, surface: Array) -> dict[int, Array]:
    """Express each local parameter of the population equations in a year's variables.

    Each is (variable,) or (year, variable). q is estimated only in the `surface` years.
    """
    return {local: year.now[name] for local, name in enumerate(NAMES)} | {
        LOG_Q: np.outer(surface, year.now["log_q"])
    }


def cap_groups(years: Array, fisheries: int) -> Array:
    """Name each sample's cap, (fishery, year). The fisheries between the first and the last are seines."""
    groups = np.full((fisheries, len(years)), "cap_seine", dtype=object)
    groups[-1] = "cap_gillnet"
    groups[0] = np.where(years < ROE_FISHERY_FROM, "cap_early_winter", "cap_winter")
    return groups


def effective_size(fish: Array, cap: Array) -> Array:
    """Return how many independent fish a sample of N counts as, under a cap c: N c / (N + c)."""
    return fish * cap / (fish + cap)
