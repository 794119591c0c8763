"""The diagnostics that the balanced model offers. All of them hold the variances at their estimates."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from herring.config.model import Model
from herring.models.balanced.estimator import judge, starting_point
from herring.models.balanced.objective import Differentiable, Objective
from herring.models.balanced.simulation import simulate
from herring.models.balanced.stock import BalancedStock, covariance, without_last_year
from herring.models.balanced.variances import leverages
from herring.models.fit import CONVERGED_GRADIENT, Fit
from herring.models.optimum import NextIndex
from herring.models.population.optimiser import minimise
from herring.models.population.optimum import PopulationOptimum
from herring.models.reconstruction import Covariance
from herring.stock.data import Array, RegionData


class BalancedOptimum(PopulationOptimum):
    """A converged fit of the balanced model, reopened for diagnostics. It has no profiles and no density."""

    def __init__(self, fit: Fit) -> None:
        self.objective = Objective(fit.data, fit.model, fit.variances)
        super().__init__(fit, self.objective)
        self.function = Differentiable(self.objective)

    def reconstruct(self, parameters: Array) -> BalancedStock:
        return without_last_year(self.objective.reconstruct(parameters), self.fit.data)

    def reconstruct_each(self, parameters: Array) -> Iterator[BalancedStock]:
        return (without_last_year(stock, self.fit.data) for stock in super().reconstruct_each(parameters))

    def simulate(self, random: np.random.Generator) -> tuple[RegionData, Model]:
        sampled, size = self.point.catch_shares[:, self.years], self.objective.sample_size[:, self.years]
        synthetic = simulate(
            self.stock, sampled, random, index_sd=self.spawn_sd, catch_sd=self.catch_sd, effective_size=size
        )
        return synthetic, self.fit.model

    @np.errstate(all="ignore")
    def jittered(self, random: np.random.Generator, sd: float) -> Fit:
        start = starting_point(self.objective) + random.normal(0.0, sd, len(self.parameters))
        return judge(self.function, minimise(self.function, start, self.fit.model.max_steps))

    def covariance(self) -> Covariance:
        """Return the covariance. It covers the forecast year, so a draw has that year's chance events too."""
        return self._covariance

    @cached_property
    def _covariance(self) -> Covariance:
        return covariance(self.function, self.point, self.function.slopes(self.point))

    @np.errstate(all="ignore")
    def next_index(self, catch_t: Array) -> NextIndex | None:
        """Predict the index by fitting again with that catch in the forecast year.

        The variance of the prediction is var(ln I) = var(ln qR) + the survey's sd².
        """
        fit = self.fit
        objective = Objective(fit.data, fit.model, fit.variances, np.asarray(catch_t, float))
        function = Differentiable(objective)
        solution = minimise(function, starting_point(objective, fit), fit.model.max_steps, near=True)
        if not solution.max_gradient < CONVERGED_GRADIENT:
            return None
        point, slopes = solution.point, solution.slopes
        try:
            information, tangents = function.eliminate(point, slopes)
            leverage = leverages(objective, point, slopes, tangents, information.covariances()).surveys[-1]
        except np.linalg.LinAlgError:
            return None
        survey_sd = objective.variances[objective.survey_group[-1]]
        return NextIndex(float(point.stock.predicted_index_t[-1]), float(survey_sd * np.sqrt(1.0 + leverage)))
