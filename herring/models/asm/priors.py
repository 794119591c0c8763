"""Weak normal priors that keep every fit identifiable. They are linear in the parameter vector."""

from functools import cached_property
from typing import Any

import numpy as np

from herring.models.asm.parameters import Layout
from herring.models.population.inputs import INFLECTION, TYPICAL, TYPICAL_M, WEAK_SD
from herring.stock.data import AGES, Array

INFLECTION_SD = 1.0
SUMS = 3


class Priors:
    """The ASM's priors. They add ½ Σ z² to the objective, where each z is one standardised deviation:

    - log 1+ numbers about their mean, sd 5;
    - log first-year numbers about that mean less 0.4 for each year of age, sd 5;
    - inflections about their mean, sd 1, and that mean about age 2+, sd 5;
    - each shared parameter about its typical value, sd 5.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.centre = np.zeros(layout.size)
        self.centre[layout.first_year] = -TYPICAL_M * np.arange(1, AGES)
        self.centre[layout.inflections] = TYPICAL[INFLECTION]
        self.centre[layout.shared] = TYPICAL[layout.estimated]

        def block(places: slice) -> Array:
            indicator = np.zeros(layout.size)
            indicator[places] = 1.0
            return indicator

        entrants, first_year, inflections = map(
            block, (layout.entrants, layout.first_year, layout.inflections)
        )
        mean_entrants = entrants / entrants.sum()
        mean_inflection = inflections / inflections.sum()
        self.precision = (
            entrants + first_year + block(layout.shared)
        ) / WEAK_SD**2 + inflections / INFLECTION_SD**2
        # Σ p (x − mean)² expands into a diagonal and products of a few weighted sums.
        numbers = (entrants + first_year) / WEAK_SD**2
        about_mean = 1 / WEAK_SD**2 - inflections.sum() / INFLECTION_SD**2
        self.sums = np.array([mean_inflection, mean_entrants, numbers])
        """(sum, parameter) The weights of the few sums of parameters, such as means, that the priors use."""
        self.coupling = np.array([[about_mean, 0, 0], [0, numbers.sum(), -1], [0, -1, 0]])
        """(sum, sum) the coefficient of each product of two sums."""

    @cached_property
    def hessian(self) -> Array:
        """The priors' part of the Hessian, which is the same at every point."""
        return np.diag(self.precision) + self.sums.T @ self.coupling @ self.sums

    def value_and_gradient(self, vector: Array) -> tuple[Any, Array]:
        """Return the priors' part of the objective and its gradient, for a vector or a stack of them."""
        deviation = vector - self.centre
        gradient = self.precision * deviation + deviation.dot(self.sums.T).dot(self.coupling).dot(self.sums)
        return np.vecdot(deviation, gradient) / 2, gradient
