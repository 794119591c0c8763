"""A converged fit, reopened so that its surroundings can be explored."""

from functools import cached_property

import numpy as np
import pandas as pd

from herring.models.asm.objective import Objective
from herring.models.asm.surface import Surface
from herring.models.fit import Fit
from herring.models.reconstruction import YEARLY
from herring.stock.data import Array


class Optimum:
    def __init__(self, fit: Fit) -> None:
        if fit.parameters is None or not fit.converged:
            raise ValueError(f"{fit.data.region} has no optimum to explore ({fit.status})")
        self.fit = fit
        self.objective = Objective(fit.data, fit.model, fit.sample_scale)
        self.surface = Surface(self.objective)
        self.point = self.surface.evaluate(fit.parameters)
        self.slopes = self.surface.slopes(self.point)
        self.stock = self.point.stock

    @cached_property
    def root(self) -> Array:
        """(parameter, parameter) A, with A Aᵀ the inverse Hessian: the covariance of the estimates."""
        return np.linalg.inv(np.linalg.cholesky(self.surface.hessian(self.point, self.slopes))).T

    def labels(self) -> pd.DataFrame:
        """The quantity and year of each value of `derived.reported`, laid end to end."""
        years = self.fit.data.years
        rows = [
            (name, year) for name in self.stock.reported() for year in (years if name in YEARLY else [None])
        ]
        return pd.DataFrame(rows, columns=["quantity", "year"]).astype({"year": "Int64"})
