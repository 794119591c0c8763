"""The part of an `Optimum` that is the same for both models, as they share their population equations."""

from collections.abc import Iterator

from herring.models.fit import Fit
from herring.models.optimum import AgeSamples, Optimum, Residuals
from herring.models.population.dynamics import Stock
from herring.models.population.inputs import LOG_M, LOG_Q
from herring.models.population.objective import DataTerms
from herring.stock.data import Array

STACK = 32
"""The number of stocks that are reconstructed together. Many more would not fit in the processor's cache."""


class PopulationOptimum(Optimum):
    """A reopened fit whose objective is `terms`, from which its residuals and age samples are read."""

    def __init__(self, fit: Fit, terms: DataTerms) -> None:
        super().__init__(fit)
        self.terms, self.point = terms, terms.evaluate(self.parameters)
        self.years = slice(len(fit.data.years))
        """The years of the data. A model may go on beyond them."""
        shared = {"natural_mortality": LOG_M, "q": LOG_Q}
        self.fixed = frozenset(name for name in shared if shared[name] not in terms.layout.estimated)
        # A weight is 1 / (2σ²).
        self.spawn_sd = (2 * terms.spawn_weight[self.years]) ** -0.5
        self.catch_sd = (2 * terms.catch_weight) ** -0.5

    def parameter_names(self) -> list[str]:
        return self.terms.layout.names()

    def reconstruct_each(self, parameters: Array) -> Iterator[Stock]:
        for first in range(0, len(parameters), STACK):
            yield from self.terms.reconstruct(parameters[first : first + STACK]).unstacked()

    def residuals(self) -> Residuals:
        spawn, catch = self.point.spawn_residual[self.years], self.point.catch_residual[:, self.years]
        return Residuals(-spawn, self.spawn_sd, -catch, self.catch_sd)

    def age_samples(self) -> AgeSamples:
        whole = self.terms.sample_size, self.terms.samples, self.point.bin_shares, self.point.lack_of_fit
        return AgeSamples(*(each[:, self.years] for each in whole))
