"""Reported quantities together with their derivatives, which standard errors and profiles need."""

from typing import NamedTuple

import numpy as np

from herring.models.population.dynamics import Stock
from herring.models.population.tangents import YearTangents
from herring.models.reconstruction import BY_RECRUITMENT, thirds
from herring.stock.data import Array


class Sum(NamedTuple):
    """A quantity as a sum of positive terms, such as a biomass over ages. Yearly ones have a leading axis."""

    terms: Array
    """(term,) the values that are summed."""
    d_log_terms: Array
    """(term, parameter) the derivatives of their logs."""

    @property
    def shares(self) -> Array:
        """Each term's share of the sum."""
        return self.terms / self.terms.sum(axis=-1, keepdims=True)

    @property
    def d_log(self) -> Array:
        """The derivative of the log of the sum by each parameter: d ln Σ x = Σ share × d ln x."""
        return (self.shares[..., None] * self.d_log_terms).sum(axis=-2)

    def plus(self, terms: Array, d_log_terms: Array) -> "Sum":
        """Return this sum with more terms."""
        return Sum(np.append(self.terms, terms), np.vstack([self.d_log_terms, d_log_terms]))


def spawning_biomass(stock: Stock, tangents: YearTangents, d_inputs: Array, years: slice) -> Sum:
    """Return these years' spawning biomass, R = Σ G w. `d_inputs` is (year, input, parameter)."""
    d_log_numbers, d_local = np.split(d_inputs[years], [stock.mortality.shape[1]], axis=1)
    return Sum(
        (stock.spawners_millions * stock.data.weight_g)[years],
        d_log_numbers + tangents.d_log_spawners[years].mT @ d_local,
    )


def with_recruitment(adults: Sum, recruits_t: Array, d_log_recruits_t: Array) -> dict[str, Sum]:
    """Return the forecasts with poor, average and good recruitment, by name.

    Each is the adults, plus the mean of one third of what the past years' recruits would bring.
    """
    order = np.argsort(recruits_t)
    return {
        name: adults.plus(terms, d_log_recruits_t[order])
        for name, terms in zip(BY_RECRUITMENT, thirds(len(order)) * recruits_t[order], strict=True)
    }
