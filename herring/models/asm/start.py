"""The vector from which the search starts."""

from herring.models.asm.objective import Objective
from herring.models.fit import Fit
from herring.models.population.start import starting_inputs
from herring.stock.data import Array


def starting_point(objective: Objective, earlier: Fit | None = None) -> Array:
    return objective.layout.vector(starting_inputs(objective, earlier))
