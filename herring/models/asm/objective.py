"""The ASM's objective: the data terms at the weights that the user chose, and weak priors."""

import numpy as np

from herring.config.model import Model
from herring.models.asm.parameters import Layout
from herring.models.asm.priors import Priors
from herring.models.population.dynamics import Stock
from herring.models.population.objective import DataTerms
from herring.stock.data import Array, RegionData


class Objective(DataTerms):
    """The ASM's objective for one region. `sample_scale` (fishery,) multiplies the age samples' sizes."""

    layout: Layout
    priors: Priors

    def __init__(self, data: RegionData, model: Model, sample_scale: Array | None = None) -> None:
        self.layout = Layout(data, model)
        self.priors = Priors(self.layout)
        super().__init__(data, model, model.pool_from_age)
        self.sample_scale = np.ones(len(data.catch_t)) if sample_scale is None else sample_scale
        scale = self.sample_scale[:, None]
        if model.sample_cap is not None:
            scale = scale * model.sample_cap / np.maximum(self.fish_in_sample, model.sample_cap)
        self.weigh(np.full(len(data.years), model.spawn_weight), model.catch_weight, scale)

    def reconstruct(self, vector: Array) -> Stock:
        stock = super().reconstruct(vector)
        stock.held_classes = len(self.data.years) - self.layout.seen
        return stock
