"""A stock's past and next season as a model estimates them. Other packages see no more of a model.

Numbers are in millions and weights in grams, so their product is in tonnes.
"""

from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from herring.stock.data import RECRUITS, Array, RegionData

WINTER_SHARE = 0.95
"""The share of the year's natural mortality that falls in the first fishery's period."""
RECENT_YEARS = 10
ADULTS = slice(RECRUITS + 1, None)
"""The places of the adult ages, which are 3+ and older."""
BY_RECRUITMENT = ("forecast_poor_t", "forecast_average_t", "forecast_good_t")
YEARLY = ("spawning_biomass_t", "recruits_millions")


@cache
def thirds(years: int) -> Array:
    """Return weights, (3, year), that average the lowest, middle and highest third of a sorted series.

    A year that straddles a boundary counts towards both thirds, so the three hold equal weight.
    """
    edges = np.arange(4)[:, None] * years / 3
    weights = np.diff(np.clip(edges - np.arange(years), 0.0, 1.0), axis=0) * 3 / years
    weights.flags.writeable = False  # Every caller gets this same array.
    return weights


class Forecast(NamedTuple):
    """Next season's fish before the fishery (Schweigert 2004, section 4.2). Arrays are (age,)."""

    numbers_millions: Array
    """T, all fish at the start of the season. A model that knows nothing of the 1+ fish has 0 of them."""
    prefishery_share: Array
    """The share of T that is there to be fished: exp(−0.95 M) λ."""
    weight_g: Array
    recruitment_levels_millions: Array
    """(3,) poor, average and good recruitment: the mean of each third of past T at age 2+."""

    @property
    def tonnes_per_million(self) -> Array:
        """The pre-fishery biomass that a million fish of each age at the start of the season will give."""
        return self.prefishery_share * self.weight_g

    @property
    def adults_t(self) -> float:
        """The biomass of the fish aged 3+ and older."""
        return float(self.numbers_millions[ADULTS] @ self.tonnes_per_million[ADULTS])

    @property
    def from_age_1_t(self) -> float:
        """The biomass of the adults, and of the recruits that the last year's 1+ fish become."""
        return float(self.numbers_millions @ self.tonnes_per_million)

    @property
    def by_recruitment_t(self) -> Array:
        """The biomass of the adults plus poor, average and good recruitment: three values."""
        return self.adults_t + self.recruitment_levels_millions * self.tonnes_per_million[RECRUITS]


class Covariance(NamedTuple):
    """The uncertainty of a fit's parameters, and of the quantities that it reports."""

    root: Array
    """(parameter, parameter) A square root A of the estimates' covariance, which is A Aᵀ."""
    log_errors: dict[str, Array]
    """The standard error of the log of each quantity of `Reconstruction.reported`."""


@dataclass(repr=False, eq=False)
class Reconstruction:
    """A stock's history as a model estimates it. Arrays are (year, age) unless they say otherwise."""

    data: RegionData
    numbers_millions: Array
    """T: all fish at the start of the season."""
    mortality: Array
    """M, the rate of natural mortality a year."""
    availability: Array
    """λ, the share of the fish that join the spawning run."""
    selectivity: Array
    """b, gillnet fishing mortality relative to that of the oldest fish."""
    log_survival: Array
    catch_millions: Array
    """(fishery, year, age) C, the catch."""
    spawners_millions: Array
    """G, the available fish that survive to spawn."""
    spawning_biomass_t: Array
    """(year,) R, the weight of those spawners."""
    q: float
    """The share of the spawn that surface surveys see."""
    catchability: Array
    """(year,) q, or `dive_q` in the years of dive surveys."""
    held_classes: int = field(default=0, kw_only=True)
    """How many of the last years' 1+ numbers are not estimated, but held at the others' geometric mean."""

    @property
    def mortality_at_age(self) -> Array:
        """The last year's M at each age."""
        return self.mortality[-1]

    @property
    def natural_mortality(self) -> float:
        """The last year's M, as a mean over the age classes if it varies with age."""
        return float(self.mortality_at_age.mean())

    @property
    def predicted_index_t(self) -> Array:
        """The spawn index that the model predicts for each year, I = q R."""
        return self.catchability * self.spawning_biomass_t

    @property
    def prefishery_biomass_t(self) -> Array:
        """Each year's spawning biomass plus that season's recorded catch."""
        return self.spawning_biomass_t + self.data.catch_t.sum(axis=0)

    @property
    def recruits_millions(self) -> Array:
        """Each year's number of fish at age 2+."""
        return self.numbers_millions[:, RECRUITS]

    @cached_property
    def forecast(self) -> Forecast:
        """Next season's fish, which are the last year's survivors.

        They keep that year's M and weights. Availability is its geometric mean over the last ten years.
        """
        survivors = self.numbers_millions[-1] * np.exp(self.log_survival[-1])
        numbers = np.concatenate([[0.0], survivors[:-1]])
        numbers[-1] += survivors[-1]
        availability = np.exp(np.log(self.availability[-RECENT_YEARS:]).mean(axis=0))
        return Forecast(
            numbers_millions=numbers,
            prefishery_share=np.exp(-WINTER_SHARE * self.mortality_at_age) * availability,
            weight_g=self.data.weight_g[-1],
            recruitment_levels_millions=thirds(len(self.data.years)) @ np.sort(self.recruits_millions),
        )

    @property
    def next_spawning_biomass_t(self) -> float | None:
        """Next season's spawning biomass with no fishing, from a model that forecasts its own recruits."""
        return None

    def reported(self) -> dict[str, Array | float]:
        """Return the quantities that an assessment reports. Those in YEARLY have a value for each year."""
        return {
            "natural_mortality": self.natural_mortality,
            "q": self.q,
            "current_biomass_t": self.prefishery_biomass_t[-1],
            "forecast_adults_t": self.forecast.adults_t,
            "forecast_from_age_1_t": self.forecast.from_age_1_t,
            **dict(zip(BY_RECRUITMENT, self.forecast.by_recruitment_t, strict=True)),
            "spawning_biomass_t": self.spawning_biomass_t,
            "recruits_millions": self.recruits_millions,
        }
