"""The place of each of the ASM's parameters in the vector that the optimiser moves.

The vector holds, in order: log 1+ numbers for each year up to the last fitted age sample; log numbers of the
older ages in the first year; the inflection of availability for each year but the last; log F for each
fishery and year with a catch; and the shared parameters that are estimated.
"""

import numpy as np

from herring.config.model import Model
from herring.models.population.inputs import INFLECTION, LOG_F, LOG_Q, NAMES, Inputs, estimable
from herring.stock.data import AGES, FISHERIES, Array, RegionData
from herring.stock.samples import fitted_samples

LOCALS = LOG_F.start + len(FISHERIES)
INPUTS = AGES + LOCALS


class Layout:
    """The map from the ASM's vector onto years, and of derivatives back. It also takes a stack of vectors."""

    def __init__(self, data: RegionData, model: Model) -> None:
        self.years = data.years
        self.fishery, self.fished_year = np.nonzero(data.catch_t > 0)
        self.dive_era = slice(int((data.years < model.dive_from_year).sum()), None)
        """The years in which q is not estimated."""
        self.sampled = fitted_samples(data, model)
        """(fishery, year) whether an age sample is fitted."""
        self.seen = int(np.flatnonzero(self.sampled.any(axis=0))[-1]) + 1
        """How many year classes enter by the last fitted sample. The later ones are held."""
        self.estimated = np.array(estimable(data, model, self.sampled))
        sizes = self.seen, AGES - 1, len(data.years) - 1, len(self.fishery), len(self.estimated)
        edges = np.cumsum([0, *sizes]).tolist()
        self.entrants, self.first_year, self.inflections, self.log_f, self.shared = map(
            slice, edges[:-1], edges[1:]
        )
        self.size: int = edges[-1]

    def log_entrants(self, vector: Array) -> Array:
        """Return each year's log numbers at age 1+.

        A year class that no sample has seen could take any size that meets the spawn index, so it is held at
        the geometric mean of the others.
        """
        seen = vector[..., self.entrants]
        every = np.empty((*vector.shape[:-1], len(self.years)))
        every[..., : self.seen], every[..., self.seen :] = seen, seen.sum(axis=-1, keepdims=True) / self.seen
        return every

    def spread(self, vector: Array) -> Array:
        """Return each year's local parameters, (year, local)."""
        local = np.zeros((*vector.shape[:-1], len(self.years), LOCALS))
        inflections = vector[..., self.inflections]
        local[..., :-1, INFLECTION] = inflections
        # One season's data cannot tell availability from abundance, so the last year takes the mean.
        local[..., -1, INFLECTION] = inflections.sum(axis=-1) / inflections.shape[-1]
        local[..., self.fished_year, LOG_F.start + self.fishery] = vector[..., self.log_f]
        local[..., self.estimated] = vector[..., None, self.shared]
        local[..., self.dive_era, LOG_Q] = 0.0
        return local

    def inputs(self, vector: Array) -> Inputs:
        """Return what the population equations need, from the parameter vector."""
        return Inputs(self.log_entrants(vector), vector[..., self.first_year], self.spread(vector))

    def vector(self, inputs: Inputs) -> Array:
        """Return the parameter vector that gives these inputs."""
        return np.concatenate(
            [
                inputs.log_entrants[: self.seen],
                inputs.log_first_year,
                inputs.local[:-1, INFLECTION],
                inputs.local[self.fished_year, LOG_F.start + self.fishery],
                inputs.local[0, self.estimated],
            ]
        )

    def collect(self, by_entrants: Array, by_first_year: Array, by_local: Array) -> Array:
        """Return the derivatives by the vector, given those by the log numbers and the local parameters."""
        by_inflection = by_local[..., INFLECTION]
        by_held = by_entrants[..., self.seen :].sum(axis=-1, keepdims=True)
        by_shared = by_local.sum(axis=-2)
        by_shared[..., LOG_Q] = by_local[..., : self.dive_era.start, LOG_Q].sum(axis=-1)
        return np.concatenate(
            [
                by_entrants[..., : self.seen] + by_held / self.seen,
                by_first_year,
                by_inflection[..., :-1] + by_inflection[..., -1:] / (len(self.years) - 1),
                by_local[..., self.fished_year, LOG_F.start + self.fishery],
                by_shared[..., self.estimated],
            ],
            axis=-1,
        )

    def names(self) -> list[str]:
        """Return the name of each parameter in the vector."""
        fished = zip(self.fishery, self.years[self.fished_year], strict=True)
        return [
            *(f"log_age_1[{year}]" for year in self.years[: self.seen]),
            *(f"log_age_{age}[{self.years[0]}]" for age in range(2, AGES + 1)),
            *(f"inflection[{year}]" for year in self.years[:-1]),
            *(f"log_f_{FISHERIES[fishery]}[{year}]" for fishery, year in fished),
            *(NAMES[local] for local in self.estimated),
        ]
