"""The place of each of the balanced model's parameters in the vector, and what each year sees of them.

A year's variables are, in order: its own SERIES and log F; its older fish; the SERIES of the year before;
the CONSTANTS; and the 1 that `riccati` needs.
"""

from itertools import pairwise

import numpy as np

from herring.config.model import Model
from herring.models.balanced.structure import CONSTANTS, SERIES, Year, local_parameters
from herring.models.population.inputs import INFLECTION, LOG_F, NAMES, Inputs, estimable
from herring.models.population.riccati import Chain
from herring.stock.data import FISHERIES, Array, RegionData
from herring.stock.samples import fitted_samples


class Layout:
    """The map from the balanced model's vector onto each year's variables, and of derivatives back."""

    def __init__(self, data: RegionData, model: Model) -> None:
        self.years = data.years
        fisheries, years, self.ages = data.fish_aged.shape
        self.estimated = np.array(estimable(data, model, fitted_samples(data, model)))
        held = {name for local, name in enumerate(NAMES) if local not in (INFLECTION, *self.estimated)}
        edges = np.cumsum([0, len(SERIES), fisheries, self.ages - 1, len(SERIES), len(CONSTANTS), 1])
        self.series, self.log_f, self.older, before, self.constants, _ = (
            slice(*at) for at in pairwise(edges)
        )

        self.free = np.zeros((years, edges[-1]), bool)
        """(year, variable) marks each parameter once, where it first appears. The vector is in this order."""
        self.free[:, self.series] = [name not in held for name in SERIES]
        self.free[:, self.log_f] = data.catch_t.T > 0
        self.free[0, self.older] = True
        self.free[0, self.constants] = [name not in held for name in CONSTANTS]
        self.size = int(self.free.sum())
        self.places = np.full(self.free.shape, self.size)
        """(year, variable) The place of each variable in the vector.

        A variable that is not estimated has a spare place past the end, which holds 0.
        """
        self.places[self.free] = np.arange(self.size)
        self.places[1:, before] = self.places[:-1, self.series]
        self.places[:, self.constants] = self.places[0, self.constants]

        unit = np.eye(edges[-1])
        self.year = Year(
            now=dict(zip([*SERIES, *CONSTANTS], [*unit[self.series], *unit[self.constants]], strict=True)),
            before=dict(zip(SERIES, unit[before], strict=True)),
            older=unit[self.older],
        )
        to_inputs = np.zeros((years, self.ages + LOG_F.start + fisheries, len(unit)))
        to_inputs[:, 0] = self.year.now["log_age_1"]
        for local, value in local_parameters(self.year, data.years < model.dive_from_year).items():
            to_inputs[:, self.ages + local] = value
        to_inputs[:, -fisheries:] = unit[self.log_f]
        to_inputs *= (self.places < self.size)[:, None]
        to_inputs[:, 1 : self.ages] = self.year.older

        own, state = slice(self.older.start), slice(self.older.start, None)
        to_next_state = unit.copy()
        to_next_state[before] = unit[self.series]
        self.chain = Chain(
            own=self.places[:, own],
            opening=self.places[0, state][self.free[0, state]],
            to_first_state=unit[state, state][:, self.free[0, state]],
            to_inputs=to_inputs,
            to_next_state=np.tile(to_next_state[state], (years, 1, 1)),
        )

    def variables(self, vector: Array) -> Array:
        """Return each year's variables, (year, variable). The older fish are there in the first year only."""
        with_spare = np.zeros((*vector.shape[:-1], self.size + 1))
        with_spare[..., :-1] = vector
        return with_spare.take(self.places, axis=-1)

    def by_vector(self, by_variables: Array) -> Array:
        """Return the derivatives by the vector, given those by `variables`."""
        return np.bincount(self.places.ravel(), by_variables.ravel())[:-1]

    def inputs(self, vector: Array) -> Inputs:
        """Return what the population equations need, from a vector or a stack of them."""
        inputs = (self.chain.to_inputs @ self.variables(vector)[..., None])[..., 0]
        return Inputs(inputs[..., 0], inputs[..., 0, 1 : self.ages], inputs[..., self.ages :])

    def collect(self, by_entrants: Array, by_first_year: Array, by_local: Array) -> Array:
        """Return the derivatives by the vector, given those by the inputs."""
        by_inputs = np.zeros(self.chain.to_inputs.shape[:2])
        by_inputs[:, 0], by_inputs[0, 1 : self.ages] = by_entrants, by_first_year
        by_inputs[:, self.ages :] = by_local
        return self.by_vector(by_inputs[:, None] @ self.chain.to_inputs)

    def vector(self, inputs: Inputs) -> Array:
        """Return a parameter vector that gives these inputs.

        Parameters that are no input get a typical value. They appear only in normal terms, so the first step
        of a search finds them.
        """
        given = dict(zip(NAMES, inputs.local.T, strict=False)) | {"log_age_1": inputs.log_entrants}
        typical = CONSTANTS | {"level": inputs.log_entrants.mean()}
        variables = np.zeros(self.free.shape)
        for name, unit in self.year.now.items():
            variables[:, unit.argmax()] = given.get(name, typical.get(name, 0.0))
        variables[:, self.log_f], variables[0, self.older] = inputs.local[:, LOG_F], inputs.log_first_year
        return variables[self.free]

    def names(self) -> list[str]:
        """Return the name of each parameter in the vector."""
        fisheries = self.log_f.stop - self.log_f.start
        gears = FISHERIES if fisheries == len(FISHERIES) else range(1, fisheries + 1)
        dated = [*SERIES, *(f"log_f_{gear}" for gear in gears)]
        dated += [f"log_age_{age}" for age in range(2, self.ages + 1)]
        return [
            f"{dated[at]}[{self.years[year]}]" if at < len(dated) else [*CONSTANTS][at - self.constants.start]
            for year, at in zip(*np.nonzero(self.free), strict=True)
        ]
