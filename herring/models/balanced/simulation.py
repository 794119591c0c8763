"""Synthetic surveys, catch records and age samples of a true stock, with the balanced model's errors.

The random numbers are drawn apart from their use, so that different histories of a stock can meet the same
luck. Shapes are for one year; several years add a year axis, as in `RegionData`.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from herring.models.reconstruction import Reconstruction
from herring.stock.data import Array, RegionData


class Luck(NamedTuple):
    """The random numbers that decide the errors of a year's survey, catch records and age samples."""

    survey: Array
    """One standard normal number, which decides the survey's error."""
    catch: Array
    """(fishery,) Standard normal numbers, which decide the errors of the catch records."""
    ages: Array
    """(fishery, age) Uniform numbers, which decide the errors of the age samples."""

    @classmethod
    def draw(cls, random: np.random.Generator, fisheries: int, years: int, ages: int) -> "Luck":
        """Draw the random numbers for several years."""
        return cls(
            random.normal(size=years),
            random.normal(size=(fisheries, years)),
            random.random((fisheries, years, ages)),
        )

    def of_year(self, year: int) -> "Luck":
        """Return one year's numbers, counting the years from 0."""
        return Luck(self.survey[year], self.catch[:, year], self.ages[:, year])


class Truth(NamedTuple):
    """What the survey and the fisheries of a simulated stock would record if they made no errors."""

    index_t: Array | float
    """The spawn index, q × spawning biomass."""
    catch_millions: Array
    """(fishery, age) The true catch in numbers."""
    sampled: Array
    """(fishery, age) what an age sample is drawn from, on any scale."""
    weight_g: Array
    """(age,) The weight of one fish."""


class Precision(NamedTuple):
    """How precisely a simulated stock is observed."""

    index_sd: Array | float
    """The sd of the log of the spawn index."""
    catch_sd: float
    sample_size: Array
    """(fishery,) N, the fish aged; 0 for no sample."""
    effective_size: Array
    """(fishery,) the independent fish that each sample is worth."""


class Observations(NamedTuple):
    """The synthetic records of a simulated stock, with the names and shapes of `RegionData`."""

    spawn_index_t: Array
    catch_t: Array
    catch_millions: Array
    fish_aged: Array


def observe(truth: Truth, precision: Precision, luck: Luck) -> Observations:
    """Turn a stock's true values into records with errors, which are lognormal for the index and catches.

    A fishery that took nothing records nothing.
    """
    recorded = truth.catch_millions * np.exp(precision.catch_sd * luck.catch)[..., None]
    millions = recorded.sum(axis=-1)
    shares = sample_shares(truth.sampled, precision.effective_size, luck.ages)
    return Observations(
        spawn_index_t=truth.index_t * np.exp(precision.index_sd * luck.survey),
        catch_t=np.vecdot(recorded, truth.weight_g),
        catch_millions=np.where(millions > 0, millions, np.nan),
        fish_aged=precision.sample_size[..., None] * shares,
    )


def sample_shares(sampled: Array, effective_size: Array, uniform: Array) -> Array:
    """Draw the age shares of a sample that is worth n fish, from a stock whose true shares are p.

    The distribution is Dirichlet((n − 1) p), which has the mean p and the variance p (1 − p) / n. Unlike a
    multinomial, it takes a size that is no whole number, and a fixed count of random numbers. A sample worth
    under two fish is drawn as two.
    """
    total = sampled.sum(axis=-1, keepdims=True)
    shape = np.maximum(effective_size - 1, 1.0)[..., None] * sampled / np.where(total > 0, total, 1.0)
    gammas = np.where(shape > 0, gammaincinv(shape, uniform), 0.0)
    return gammas / np.where(total > 0, gammas.sum(axis=-1, keepdims=True), 1.0)


def simulate(
    stock: Reconstruction,
    sampled: Array,
    random: np.random.Generator,
    *,
    index_sd: Array,
    catch_sd: float,
    effective_size: Array,
) -> RegionData:
    """Return synthetic data from a fitted stock, with the gaps and sample sizes of its real data."""
    data = stock.data
    truth = Truth(stock.predicted_index_t, stock.catch_millions, sampled, data.weight_g)
    precision = Precision(
        index_sd, catch_sd, data.fish_aged.sum(axis=-1) * (effective_size > 0), effective_size
    )
    seen = observe(truth, precision, Luck.draw(random, *data.fish_aged.shape))
    return data._replace(
        catch_t=seen.catch_t,
        catch_millions=np.where(data.catch_millions > 0, seen.catch_millions, np.nan),
        fish_aged=seen.fish_aged,
        spawn_index_t=np.where(np.isfinite(data.spawn_index_t), seen.spawn_index_t, np.nan),
    )
