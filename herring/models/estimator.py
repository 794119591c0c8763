"""What a model must offer, and the list of models."""

from abc import ABC, abstractmethod
from importlib import import_module
from typing import TYPE_CHECKING

from herring.config.model import Model
from herring.models.fit import Fit
from herring.models.reconstruction import Reconstruction
from herring.stock.data import Array, RegionData

if TYPE_CHECKING:
    from herring.models.optimum import Optimum

ESTIMATORS = {
    "asm": "herring.models.asm.estimator.AgeStructured",
    "balanced": "herring.models.balanced.estimator.Balanced",
}
"""By name, so that a fit job imports only the model that it fits."""


class Estimator(ABC):
    def __init__(self, model: Model) -> None:
        self.model = model

    @abstractmethod
    def fit(self, data: RegionData, start: Fit | None = None) -> Fit:
        """Data that cannot be fitted give a failed fit, not an exception. `start` is as in `fit` below."""

    def refit(self, data: RegionData, earlier: Fit, *, hold_variances: bool) -> Fit:
        """Optional: a cheaper way to the estimates alone, as the function `refit` describes."""
        return self.fit(data, earlier)

    @abstractmethod
    def reconstruct(self, data: RegionData, parameters: Array) -> Reconstruction:
        """The stock that a stored fit's parameters describe."""

    def reopen(self, fit: Fit) -> "Optimum | None":
        """Optional: a converged fit's residuals, simulation, covariance and the like."""
        return None


def estimator_name(model: Model) -> str:
    return ESTIMATORS[model.kind]


def estimator_of(model: Model) -> Estimator:
    module, _, name = estimator_name(model).rpartition(".")
    estimator: Estimator = getattr(import_module(module), name)(model)
    return estimator


def fit(data: RegionData, model: Model | None = None, start: Fit | None = None) -> Fit:
    """`start` is an earlier fit of the same stock, with fewer or more years. It saves steps.

    Where there are several solutions, the fit may stay by the earlier one's. So a peel takes none.
    """
    return estimator_of((model or Model()).for_data(data.first_dive_year)).fit(data, start)


def refit(data: RegionData, earlier: Fit, *, hold_variances: bool = False) -> Fit:
    """Fit the model of `earlier` to a longer run of the same stock's data, as cheaply as possible.

    This is for simulations, which need the estimates alone. The result may lack standard errors, and may not
    say whether the Hessian is positive definite. With `hold_variances`, a model that estimates its variances
    keeps those of `earlier`, which is several times faster.
    """
    return estimator_of(earlier.model).refit(data, earlier, hold_variances=hold_variances)
