"""The objective: Σ V + catch_weight Σ (ln C − ln O)² + spawn_weight Σ (ln qR − ln I)² + priors."""

from typing import NamedTuple

import numpy as np

from herring.config.model import Model
from herring.models.asm.dynamics import AGE, Dynamics, Stock
from herring.models.asm.priors import Priors
from herring.models.fit import Components
from herring.stock.data import AGES, Array, RegionData


class Evaluation(NamedTuple):
    """The model against the data at one parameter vector. A residual is 0 where nothing was observed."""

    vector: Array
    value: float
    components: Components
    stock: Stock
    catch_shares: Array
    """(fishery, year, age) P, the age composition of the catch, or its limit as F → 0."""
    bin_shares: Array
    """(fishery, year, bin) P with the old ages pooled."""
    measured_shares: Array
    """(fishery, year, age) each age's share of the catch in the unit that was recorded."""
    lack_of_fit: Array
    """(fishery, year) V"""
    catch_residual: Array
    """(fishery, year) ln C − ln O"""
    spawn_residual: Array
    """(year,) ln qR − ln I"""
    prior_gradient: Array


class Objective:
    """The objective for one region's data. `sample_scale` (fishery,) multiplies the age samples' sizes."""

    def __init__(self, data: RegionData, model: Model, sample_scale: Array | None = None) -> None:
        self.data = data
        self.model = model
        self.dynamics = Dynamics(data, model)
        self.layout = self.dynamics.layout
        self.priors = Priors(self.layout)
        fished = self.dynamics.fished
        self.closed = 1.0 - fished

        self.bin_of_age = (np.minimum(AGE, model.pool_from_age) - 1).astype(int)
        self.pooling = np.eye(model.pool_from_age)[self.bin_of_age]
        """(age, bin)"""
        samples = (data.fish_aged * self.layout.sampled[:, :, None]) @ self.pooling
        if model.sample_cap is not None:
            samples *= model.sample_cap / np.maximum(samples.sum(axis=2, keepdims=True), model.sample_cap)
        self.sample_scale = np.ones(len(fished)) if sample_scale is None else sample_scale
        self.samples = samples * self.sample_scale[:, None, None]
        """(fishery, year, bin) S"""
        self.sample_size = self.samples.sum(axis=2)
        observed_shares = self.samples / np.where(self.sample_size > 0, self.sample_size, 1.0)[:, :, None]
        self.log_observed_shares = np.log(np.where(self.samples > 0, observed_shares, 1.0))

        # Catch is compared in numbers where they are given, and otherwise in tonnes.
        in_numbers = data.catch_millions > 0
        self.catch_unit = np.where(in_numbers[:, :, None], np.ones(AGES), data.weight_g)
        observed_catch = np.where(in_numbers, data.catch_millions, data.catch_t)
        self.log_catch = np.log(np.where(fished > 0, observed_catch, 1.0))

        self.surveyed = np.isfinite(data.spawn_index_t)
        self.log_index = np.log(np.where(self.surveyed, data.spawn_index_t, 1.0))

    def evaluate(self, vector: Array) -> Evaluation:
        stock = self.dynamics.reconstruct(vector)

        catch_shares = stock.sampled_millions / (stock.sampled_millions @ np.ones(AGES))[:, :, None]
        bin_shares = catch_shares @ self.pooling
        # V = Σ S ln(observed share / P)
        lack_of_fit = np.vecdot(self.samples, self.log_observed_shares - np.log(bin_shares))

        measured = stock.catch_millions * self.catch_unit
        # Adding `closed` makes the logarithm 0 for a closed fishery, and changes nothing for an open one.
        measured_total = measured @ np.ones(AGES) + self.closed
        catch_residual = np.log(measured_total) - self.log_catch

        # Equation 3.3: I = q R exp(ξ)
        spawn_residual = self.surveyed * (np.log(stock.predicted_index_t) - self.log_index)

        prior, prior_gradient = self.priors.value_and_gradient(vector)
        components = Components(
            ages=float(lack_of_fit.sum()),
            catch=self.model.catch_weight * float(np.vdot(catch_residual, catch_residual)),
            spawn=self.model.spawn_weight * float(spawn_residual @ spawn_residual),
            priors=prior,
        )
        return Evaluation(
            vector=vector,
            value=sum(components),
            components=components,
            stock=stock,
            catch_shares=catch_shares,
            bin_shares=bin_shares,
            measured_shares=measured / measured_total[:, :, None],
            lack_of_fit=lack_of_fit,
            catch_residual=catch_residual,
            spawn_residual=spawn_residual,
            prior_gradient=prior_gradient,
        )
