"""The objective that a fit minimises, which measures how far the model is from the data.

It is Σ V + catch_weight Σ (ln C − ln O)² + spawn_weight Σ (ln qR − ln I)² + priors. V is an age sample's lack
of fit, C and O are the predicted and recorded catch, and qR and I are the predicted and recorded spawn index.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from herring.config.model import Model
from herring.models.fit import Components
from herring.models.population.dynamics import Dynamics, Stock, per_fishery
from herring.models.population.inputs import Inputs
from herring.stock.data import Array, RegionData
from herring.stock.samples import fitted_samples


class Layout(Protocol):
    """A model's arrangement of its parameters in the vector that the optimiser moves."""

    estimated: Array
    """The local parameters that are estimated, as `inputs.estimable` lists them."""

    def inputs(self, vector: Array) -> Inputs:
        """Return what the population equations need, from a vector or a stack of them."""

    def collect(self, by_entrants: Array, by_first_year: Array, by_local: Array) -> Array:
        """Return the derivatives by the vector, given those by the inputs."""

    def names(self) -> list[str]:
        """Return the name of each parameter in the vector."""


class Priors(Protocol):
    """The terms of a model's objective that involve no data."""

    def value_and_gradient(self, vector: Array) -> tuple[Any, Array]: ...


class ModelPoint(NamedTuple):
    """The model compared with the data at one parameter vector. A residual is 0 where there are no data."""

    vector: Array
    value: float
    """The objective, which is the sum of the `components`."""
    components: Components
    stock: Stock
    catch_shares: Array
    """(fishery, year, age) P, the age composition of the catch, or its limit as F → 0."""
    bin_shares: Array
    """(fishery, year, bin) P with the old ages pooled."""
    measured_shares: Array
    """(fishery, year, age) each age's share of the catch in the unit that was recorded."""
    lack_of_fit: Array
    """(fishery, year) V, which measures how far each age sample is from its predicted shares."""
    catch_residual: Array
    """(fishery, year) The log of the predicted catch over the recorded one, ln C − ln O."""
    spawn_residual: Array
    """(year,) The log of the predicted spawn index over the recorded one, ln qR − ln I."""
    prior_gradient: Array


class DataTerms:
    """The objective for one region's data. A model's subclass sets `layout` and `priors`, and weighs it."""

    layout: Layout
    priors: Priors

    def __init__(self, data: RegionData, model: Model, bins: int) -> None:
        self.data = data
        self.model = model
        self.dynamics = Dynamics(data, model)
        fished = self.dynamics.fished
        self.closed = 1.0 - fished
        self.each_age = np.ones(data.weight_g.shape[1])

        self.bin_of_age = np.minimum(np.arange(len(self.each_age)), bins - 1)
        self.pooling = np.eye(bins)[self.bin_of_age]
        """(age, bin) 1 where an age belongs to a bin."""
        self.fish_in_bin = (data.fish_aged * fitted_samples(data, model)[:, :, None]) @ self.pooling
        self.fish_in_sample = self.fish_in_bin.sum(axis=2)
        """(fishery, year) the fish aged, before any weighting."""
        sizes = np.where(self.fish_in_sample > 0, self.fish_in_sample, 1.0)
        self.observed_shares = self.fish_in_bin / sizes[:, :, None]
        self.log_observed_shares = np.log(np.where(self.fish_in_bin > 0, self.observed_shares, 1.0))

        # Catch is compared in numbers where they are given, and otherwise in tonnes.
        in_numbers = data.catch_millions > 0
        self.catch_unit = np.where(in_numbers[:, :, None], self.each_age, data.weight_g)
        observed_catch = np.where(in_numbers, data.catch_millions, data.catch_t)
        self.log_catch = np.log(np.where(fished > 0, observed_catch, 1.0))

        self.surveyed = np.isfinite(data.spawn_index_t)
        self.log_index = np.log(np.where(self.surveyed, data.spawn_index_t, 1.0))

    def weigh(self, spawn_weight: Array, catch_weight: float, sample_scale: Array) -> None:
        """Set how much each kind of data counts.

        A weight is 1 / (2σ²), and the index has one for each year. `sample_scale` (fishery, year) multiplies
        the size of each age sample.
        """
        self.spawn_weight, self.catch_weight = spawn_weight, catch_weight
        self.samples = self.fish_in_bin * sample_scale[:, :, None]
        """(fishery, year, bin) S, the fish that each sample counts as."""
        self.sample_size = self.samples.sum(axis=2)

    def reconstruct(self, vector: Array) -> Stock:
        """Return the stock that a parameter vector describes."""
        return self.dynamics.reconstruct(self.layout.inputs(vector))

    def evaluate(self, vector: Array) -> ModelPoint:
        """Compare the model with the data at a parameter vector, or at each of a stack (see `dynamics`)."""
        stock = self.reconstruct(vector)
        each = per_fishery(stock.local)

        catch_shares = stock.sampled_millions / (stock.sampled_millions @ self.each_age)[..., None]
        bin_shares = catch_shares @ self.pooling
        # V = Σ S ln(observed share / P)
        lack_of_fit = np.vecdot(self.samples[each], self.log_observed_shares[each] - np.log(bin_shares))

        measured = stock.catch_millions * self.catch_unit[each]
        # Adding `closed` makes the logarithm 0 for a closed fishery, and changes nothing for an open one.
        measured_total = measured @ self.each_age + self.closed[each]
        catch_residual = np.log(measured_total) - self.log_catch[each]

        # Equation 3.3: I = q R exp(ξ)
        spawn_residual = self.surveyed * (np.log(stock.predicted_index_t) - self.log_index)

        prior, prior_gradient = self.priors.value_and_gradient(vector)
        components = Components(
            ages=lack_of_fit.sum(axis=(0, -1)),
            catch=self.catch_weight * (catch_residual**2).sum(axis=(0, -1)),
            spawn=np.vecdot(spawn_residual**2, self.spawn_weight),
            priors=prior,
        )
        return ModelPoint(
            vector=vector,
            value=sum(components),
            components=components,
            stock=stock,
            catch_shares=catch_shares,
            bin_shares=bin_shares,
            measured_shares=measured / measured_total[..., None],
            lack_of_fit=lack_of_fit,
            catch_residual=catch_residual,
            spawn_residual=spawn_residual,
            prior_gradient=prior_gradient,
        )
