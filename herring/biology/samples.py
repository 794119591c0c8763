"""Estimates numbers at age and mortality from samples, catch and index (Tanasichuk 1999).

Nothing here uses the age-structured model. `age` is Tanasichuk's: years since hatching, so the assessment's
class 2+ is age 3. An estimate carries the year and age at which its interval ends.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.biology.states import Standing
from herring.stock.data import AGES, FISHERIES, Array, RegionData

AGE_YEARS = np.arange(2, AGES + 2)
AGE_CLASSES = np.array([f"{age}+" for age in range(1, AGES)] + [f"{AGES}++"])
YOUNGEST_MORTALITY_AGE = 4
"""Most age-2 fish are not yet on the spawning grounds, so M from age 2 to 3 would be far too low."""
WINTER, SEINE, GILLNET = map(FISHERIES.index, ("winter", "seine", "gillnet"))


class SampleNumbers(NamedTuple):
    """The fish present and caught, in millions. Arrays are (year, age), and NaN where a year lacks data."""

    prefishery: Array
    caught: Array
    sample: Array
    """For each year, the fishery whose sample stands for the stock."""
    status: Array
    """For each year, `ok` or what the data lack."""

    @property
    def spawning(self) -> Array:
        """The fish left to spawn, which are those present before the fishery less those caught."""
        return self.prefishery - self.caught


def _first_true(cases: Sequence[tuple[Array, Array | str]], otherwise: str) -> Array:
    return np.select([holds for holds, _ in cases], [np.asarray(text) for _, text in cases], otherwise)


def _shares(fish_aged: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return fish_aged / fish_aged.sum(axis=-1, keepdims=True)


def stock_composition(data: RegionData) -> Array:
    """Return the stock's shares at age, (year, age), from the roe seine sample or else the winter one.

    Gillnet samples are never used, as gillnets select the larger fish.
    """
    shares = _shares(data.fish_aged)
    return np.where(np.isnan(shares[SEINE]), shares[WINTER], shares[SEINE])


def sample_numbers(data: RegionData) -> SampleNumbers:
    """Estimate numbers at age as share × tonnes / mean weight. The stock's tonnes are catch plus index."""
    stock = stock_composition(data)
    surveyed = data.spawn_index_t > 0
    biomass_t = np.where(surveyed, data.catch_t.sum(axis=0) + data.spawn_index_t, np.nan)
    prefishery = stock * (biomass_t / np.vecdot(stock, data.weight_g))[:, None]

    shares = _shares(data.fish_aged)
    for unselective in (WINTER, SEINE):
        shares[unselective] = np.where(np.isnan(shares[unselective]), stock, shares[unselective])
    from_tonnes = data.catch_t / np.vecdot(shares, data.weight_g)
    millions = np.where(np.isnan(data.catch_millions), from_tonnes, data.catch_millions)
    caught = np.where(data.catch_t[..., None] > 0, shares * millions[..., None], 0.0).sum(axis=0)

    sampled = data.fish_aged.sum(axis=-1) > 0
    lacks = [
        (np.isnan(stock[:, 0]), "no seine or winter age sample"),
        (~surveyed, "no spawn index"),
        ((data.catch_t[GILLNET] > 0) & ~sampled[GILLNET], "no age sample of the gillnet catch"),
    ]
    sample = _first_true([(sampled[SEINE], "seine"), (sampled[WINTER], "winter")], "none")
    return SampleNumbers(prefishery, caught, sample, _first_true(lacks, Standing.OK))


def numbers_table(data: RegionData) -> pd.DataFrame:
    """Return a region's numbers from samples as a table, with a row for each year and age."""
    numbers = sample_numbers(data)
    columns = {
        "year": data.years[:, None],
        "age": AGE_YEARS,
        "age_class": AGE_CLASSES,
        "sample": numbers.sample[:, None],
        "prefishery_millions": numbers.prefishery,
        "caught_millions": numbers.caught,
        "spawning_millions": numbers.spawning,
        "status": numbers.status[:, None],
    }
    return _long(data.region, columns)


def cohort_table(data: RegionData) -> pd.DataFrame:
    """Return each cohort's survival from one spring to the next, up to 8+, as the plus group mixes cohorts.

    M = −ln(N before the fishery / N spawning a year earlier)
    Apparent survival = exp(−Z) = N before the fishery / N before the fishery a year earlier
    """
    numbers = sample_numbers(data)
    start, end = np.s_[:-1, :-2], np.s_[1:, 1:-1]
    present, spawned, returned = numbers.prefishery[start], numbers.spawning[start], numbers.prefishery[end]
    with np.errstate(divide="ignore", invalid="ignore"):
        apparent = np.where(present > 0, returned / present, np.nan)
        survival = np.where(spawned > 0, returned / spawned, np.nan)
        mortality = np.where(survival > 0, -np.log(survival), np.nan)
    lacks: list[tuple[Array, Array | str]] = [
        (np.isnan(spawned), np.strings.add(numbers.status[:-1, None], " the year before")),
        (np.isnan(returned), numbers.status[1:, None]),
        (present == 0, "none of the cohort was sampled the year before"),
        (spawned <= 0, "the catch of the year before exceeds the cohort's estimated numbers"),
        (returned == 0, "none of the cohort was sampled"),
    ]
    years, ages = data.years[1:, None], AGE_YEARS[1:-1]
    columns = {
        "year": years,
        "age": ages,
        "age_class": AGE_CLASSES[1:-1],
        "year_class": years - ages,
        "apparent_survival": apparent,
        "survival_from_spawning": survival,
        "natural_mortality": mortality,
        "status": _first_true(lacks, Standing.OK),
    }
    return _long(data.region, columns)


def _long(region: str, columns: dict[str, Array]) -> pd.DataFrame:
    """Return a table with a row for each year and age, from arrays that broadcast to (year, age)."""
    flat = [values.ravel() for values in np.broadcast_arrays(*columns.values())]
    return pd.DataFrame({"region": region, **dict(zip(columns, flat, strict=True))})


class Window(NamedTuple):
    """The years whose samples are trusted. None leaves an end open."""

    first_year: int | None = None
    last_year: int | None = None

    def period(self, years: pd.Series) -> Array:
        """Label each year as before, within or after the window."""
        before = years < (-np.inf if self.first_year is None else self.first_year)
        after = years > (np.inf if self.last_year is None else self.last_year)
        return np.select([before, after], ["before", "after"], "within")


def mortality_estimates(cohorts: pd.DataFrame, window: Window) -> pd.DataFrame:
    """Return every estimate of M from age 4. The regression uses those in the window, unless negative."""
    rows = cohorts[(cohorts.age >= YOUNGEST_MORTALITY_AGE) & cohorts.natural_mortality.notna()]
    in_window, negative = window.period(rows.year) == "within", rows.natural_mortality < 0
    return (
        rows[["region", "year", "age", "natural_mortality", "age_class", "year_class"]]
        .assign(in_window=in_window, negative=negative, used=in_window & ~negative)
        .reset_index(drop=True)
    )
