"""A converged fit, reopened so that its surroundings can be explored. Diagnostics see no more of a model."""

from collections.abc import Callable, Iterator
from pkgutil import resolve_name
from typing import NamedTuple

import numpy as np

from herring.config.model import Model
from herring.models.estimator import estimator_of
from herring.models.fit import Components, Fit
from herring.models.reconstruction import Covariance, Reconstruction
from herring.stock.data import Array, RegionData

OPTIMA = {
    "asm": "herring.models.asm.optimum.AgeStructuredOptimum",
    "balanced": "herring.models.balanced.optimum.BalancedOptimum",
}
"""Each model's subclass of `Optimum`. A model that is not listed gets only what `Optimum` itself offers."""
LEAST_ESCAPEMENT = 0.1
"""The share of a forecast that any catch is taken to leave, so that a forecast far too low can be scored."""


class Residuals(NamedTuple):
    """A fit's residuals, as ln(observed / predicted), and the sd that the model assumes of them.

    An sd is either one value, or one for each residual.
    """

    spawn: Array
    """(year,) The residuals of the spawn index."""
    spawn_sd: Array | float
    catch: Array
    """(fishery, year) The residuals of the catch, in numbers where recorded and otherwise in tonnes."""
    catch_sd: Array | float


class AgeSamples(NamedTuple):
    """The age samples as a fit weighed them, beside the shares that it predicts."""

    size: Array
    """(fishery, year) the fish that a sample counts as; 0 where none is fitted."""
    fish: Array
    """(fishery, year, bin) those fish by age. The last bin pools the old ages."""
    predicted_shares: Array
    """(fishery, year, bin) The share of each age bin that the fit predicts."""
    lack_of_fit: Array
    """(fishery, year) Each sample's lack of fit, V = Σ fish × ln(observed share / predicted share)."""


class NextIndex(NamedTuple):
    """A prediction of next year's spawn index, as a lognormal distribution."""

    median_t: float
    log_sd: float
    """The sd of its logarithm, which includes the survey's own error."""


class Density(NamedTuple):
    """The posterior, in coordinates z that make it close to a standard normal.

    Both functions take a stack of points, (point, parameter), and give a result for each.
    """

    log_and_gradient: Callable[[Array], tuple[Array, Array]]
    parameters: Callable[[Array], Array]
    """A function that gives the model's own parameters at the coordinates z."""


class Optimum:
    """A converged fit, with the methods that diagnostics use to explore it.

    A model overrides those that it can offer. If a method returns None, that diagnostic is not available.
    """

    fixed: frozenset[str] = frozenset()
    """The reported quantities that the settings fix, so that they are not estimated."""

    def __init__(self, fit: Fit) -> None:
        if fit.stock is None or fit.parameters is None or fit.components is None:
            raise ValueError(f"{fit.data.region} has no optimum to explore ({fit.status})")
        self.fit, self.stock, self.parameters = fit, fit.stock, fit.parameters
        self.components = fit.components

    def parameter_names(self) -> list[str]:
        """Return the name of each of `parameters`."""
        return [f"parameter[{place}]" for place in range(len(self.parameters))]

    def reconstruct(self, parameters: Array) -> Reconstruction:
        """Return the stock that other values of the parameters describe."""
        return estimator_of(self.fit.model).reconstruct(self.fit.data, parameters)

    def reconstruct_each(self, parameters: Array) -> Iterator[Reconstruction]:
        """Yield the stock for each row of (draw, parameter). A model may do this faster than one by one."""
        return map(self.reconstruct, parameters)

    def residuals(self) -> Residuals | None:
        """Return the residuals of the spawn index and of the catches."""
        return None

    def age_samples(self) -> AgeSamples | None:
        """Return the age samples with the shares that the fit predicts for them."""
        return None

    def simulate(self, random: np.random.Generator) -> tuple[RegionData, Model] | None:
        """Draw synthetic data from the fitted stock, and return them with the model that should fit them.

        They have the gaps of the real data, and the errors that the model assumes.
        """
        return None

    def jittered(self, random: np.random.Generator, sd: float) -> Fit | None:
        """Minimise the same objective again, from the usual start plus normal noise of this sd."""
        return None

    def covariance(self) -> Covariance | None:
        """Return the covariance of the parameters, and the standard errors of the reported quantities."""
        return None

    def next_index(self, catch_t: Array) -> NextIndex | None:
        """Predict next year's spawn index, given that year's catch in each fishery."""
        return None

    def profile(self, quantity: str, log_step: float) -> Iterator[tuple[float, Components]] | None:
        """Yield values of a quantity ever further from its estimate, each with the lowest objective there."""
        return None

    def density(self) -> Density | None:
        """Return the posterior for a sampler. Without one, risks come from the normal approximation."""
        return None


def escapement_t(stock: Reconstruction, catch_t: Array) -> float:
    """Return the forecast with average recruitment, less next year's catch in all the fisheries."""
    forecast_t = stock.forecast.by_recruitment_t[1]
    return float(max(forecast_t - catch_t.sum(), LEAST_ESCAPEMENT * forecast_t))


def expected_index_t(stock: Reconstruction, model: Model, catch_t: Array) -> float:
    """Return q × `escapement_t`. This is the median of the ASM's `next_index`, and needs no covariance."""
    q = stock.q if stock.data.last_year + 1 < model.dive_from_year else model.dive_q
    return q * escapement_t(stock, catch_t)


def reopen(fit: Fit) -> Optimum:
    """Reopen a converged fit for diagnostics, whichever model made it."""
    kind: type[Optimum] = resolve_name(OPTIMA[fit.model.kind]) if fit.model.kind in OPTIMA else Optimum
    return kind(fit)
