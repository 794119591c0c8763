"""The vector from which the ASM's search starts."""

from herring.models.asm.objective import Objective
from herring.models.fit import Fit
from herring.models.population.start import starting_inputs
from herring.stock.data import Array


def starting_point(objective: Objective, earlier: Fit | None = None) -> Array:
    """Return starting parameters from an earlier fit if it can be used, and otherwise from the data."""
    return objective.layout.vector(starting_inputs(objective, earlier))
