"""The interface that a model must offer in order to be fitted, and the list of models."""

from abc import ABC, abstractmethod
from pkgutil import resolve_name

from herring.config.model import Model
from herring.models.fit import Fit
from herring.models.reconstruction import Reconstruction
from herring.stock.data import Array, RegionData

ESTIMATORS = {
    "asm": "herring.models.asm.estimator.AgeStructured",
    "balanced": "herring.models.balanced.estimator.Balanced",
}
"""Each model's estimator. They are listed by name, so that an edit to one model refits no other."""


class Estimator(ABC):
    """Fits one kind of model, with the settings in `model`, to any region's data."""

    def __init__(self, model: Model) -> None:
        self.model = model

    @abstractmethod
    def fit(self, data: RegionData, start: Fit | None = None) -> Fit:
        """Fit the data, as the function `fit` describes. Data that cannot be fitted give a failed fit."""

    def refit(self, data: RegionData, earlier: Fit, *, hold_variances: bool) -> Fit:
        """Find the estimates alone, as the function `refit` describes. A model may have a cheaper way."""
        return self.fit(data, earlier)

    @abstractmethod
    def reconstruct(self, data: RegionData, parameters: Array) -> Reconstruction:
        """Return the stock that a stored fit's parameters describe."""


def estimator_name(model: Model) -> str:
    """Return the full name of the class that fits this kind of model."""
    return ESTIMATORS[model.kind]


def estimator_of(model: Model) -> Estimator:
    """Load the estimator for this kind of model, and give it these settings."""
    estimator: Estimator = resolve_name(estimator_name(model))(model)
    return estimator


def fit(data: RegionData, model: Model | None = None, start: Fit | None = None) -> Fit:
    """Fit a model to one region's data. The default model is that of the 2003 assessment.

    `start` is an earlier fit of the same stock, with fewer or more years, and saves steps. Where there are
    several solutions, the fit may stay by the earlier one's, so a peel must be given none.
    """
    return estimator_of((model or Model()).for_data(data.first_dive_year)).fit(data, start)


def refit(data: RegionData, earlier: Fit, *, hold_variances: bool = False) -> Fit:
    """Fit the model of `earlier` to a longer run of the same stock's data, as cheaply as possible.

    This is for simulations, which need the estimates alone. The result may lack standard errors, and may not
    say whether the Hessian is positive definite. With `hold_variances`, a model that estimates its variances
    keeps those of `earlier`, which is several times faster.
    """
    return estimator_of(earlier.model).refit(data, earlier, hold_variances=hold_variances)
