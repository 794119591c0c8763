"""A converged fit, reopened so that its surroundings can be explored. It is all that diagnostics see."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from herring.config.model import Model
from herring.models.estimator import estimator_of
from herring.models.fit import Components, Fit
from herring.models.reconstruction import Reconstruction
from herring.stock.data import Array, RegionData

LEAST_ESCAPEMENT = 0.1
"""The share of a forecast that any catch is taken to leave, so that a forecast far too low can be scored."""


class Residuals(NamedTuple):
    """ln(observed / predicted), and the sd that the model assumes of each: one value, or one for each."""

    spawn: Array
    """(year,)"""
    spawn_sd: Array | float
    catch: Array
    """(fishery, year) in numbers where they are recorded, and otherwise in tonnes."""
    catch_sd: Array | float


class AgeSamples(NamedTuple):
    size: Array
    """(fishery, year) the fish that a sample counts as; 0 where none is fitted."""
    fish: Array
    """(fishery, year, bin) those fish by age. The last bin pools the old ages."""
    predicted_shares: Array
    """(fishery, year, bin)"""
    lack_of_fit: Array
    """(fishery, year) V = Σ fish × ln(observed share / predicted share)"""


class Covariance(NamedTuple):
    root: Array
    """(parameter, parameter) A, with A Aᵀ the covariance of the estimates."""
    log_errors: dict[str, Array]
    """The standard error of the log of each quantity of `Reconstruction.reported`."""


class NextIndex(NamedTuple):
    """A lognormal distribution."""

    median_t: float
    log_sd: float
    """The survey's own error included."""


class Density(NamedTuple):
    """The posterior, in coordinates z that make it close to a standard normal."""

    log_and_gradient: Callable[[Array], tuple[float, Array]]
    parameters: Callable[[Array], Array]


class Optimum:
    """A model overrides what it can offer. For a method that gives None, that diagnostic is not available."""

    fixed: frozenset[str] = frozenset()
    """The reported quantities that are set, not estimated."""

    def __init__(self, fit: Fit) -> None:
        if fit.stock is None or fit.parameters is None or fit.components is None:
            raise ValueError(f"{fit.data.region} has no optimum to explore ({fit.status})")
        self.fit, self.stock, self.parameters = fit, fit.stock, fit.parameters
        self.components = fit.components

    def parameter_names(self) -> list[str]:
        return [f"parameter[{place}]" for place in range(len(self.parameters))]

    def reconstruct(self, parameters: Array) -> Reconstruction:
        return estimator_of(self.fit.model).reconstruct(self.fit.data, parameters)

    def residuals(self) -> Residuals | None:
        return None

    def age_samples(self) -> AgeSamples | None:
        return None

    def simulate(self, random: np.random.Generator) -> tuple[RegionData, Model] | None:
        """Synthetic data from this stock, with the real gaps and the assumed errors; a model to fit them."""
        return None

    def jittered(self, random: np.random.Generator, sd: float) -> Fit | None:
        """The same objective minimised again, from the cold start plus normal noise."""
        return None

    def covariance(self) -> Covariance | None:
        return None

    def next_index(self, catch_t: Array) -> NextIndex | None:
        """Next year's spawn index, given that year's catch (fishery,)."""
        return None

    def profile(self, quantity: str, log_step: float) -> Iterator[tuple[float, Components]] | None:
        """Values of a quantity ever further from its estimate, each with the lowest objective that has it."""
        return None

    def density(self) -> Density | None:
        """Without one, risks are drawn from the normal distribution that `covariance` describes."""
        return None


def escapement_t(stock: Reconstruction, catch_t: Array) -> float:
    """The forecast with average recruitment, less next year's catch (fishery,)."""
    forecast_t = stock.forecast.by_recruitment_t[1]
    return float(max(forecast_t - catch_t.sum(), LEAST_ESCAPEMENT * forecast_t))


def expected_index_t(stock: Reconstruction, model: Model, catch_t: Array) -> float:
    """I = q × that escapement: the median of the ASM's `next_index`, which needs no covariance."""
    q = stock.q if stock.data.last_year + 1 < model.dive_from_year else model.dive_q
    return q * escapement_t(stock, catch_t)


def reopen(fit: Fit) -> Optimum:
    return estimator_of(fit.model).reopen(fit) or Optimum(fit)
