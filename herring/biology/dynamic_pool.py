"""Estimates unfished biomass with the dynamic pool model (Ware 1997, Appendix 1).

Without catch, every loss is a fixed share of the pre-fishery biomass B, so the master equation is

    dB/dt = R(B(t − 4)) − loss × B

It is run for at least 500 years, and the last century is averaged. The appendix's words and its printed
results imply different losses. With s the share of spawning biomass that is shed as spawn:

- `as_described` follows the words, with loss = s + (1 − s)(1 − exp(−M)). Fish never regrow what they spawn,
  so biomass is too low.
- `net_production` matches the results, with loss = (1 − s)(1 − exp(G − M)). It has no equilibrium where
  G ≥ M, and is very high elsewhere. We inferred it from Ware's numbers without seeing his model.
"""

import math
from typing import NamedTuple

import numpy as np

from herring.biology.production import RECRUITMENT_LAG_YEARS, Rates
from herring.biology.ricker import TONNES_PER_KT, Ricker
from herring.biology.states import Loss, NoEstimate
from herring.stock.data import Array

STEPS_PER_YEAR = 10
SHORTEST_RUN_YEARS, LONGEST_RUN_YEARS = 500, 10_000
AVERAGED_YEARS = 100
SETTLED = 1e-3
"""A run has settled if its last century stays within this share of the equilibrium."""


def loss_as_described(rates: Rates) -> float:
    """Return the yearly loss if fish spawn, then die, and never grow: s + (1 − s)(1 − exp(−M))."""
    return rates.spawn_fraction + (1 - rates.spawn_fraction) * rates.dying


def loss_net_production(rates: Rates) -> float:
    """Return the yearly loss if it is only the net production of equation 3: (1 − s)(1 − exp(G − M))."""
    return -(1 - rates.spawn_fraction) * rates.net_production


LOSSES = {Loss.AS_DESCRIBED: loss_as_described, Loss.NET_PRODUCTION: loss_net_production}


def equilibrium_t(ricker: Ricker, loss: float) -> float:
    """Return the biomass at which recruitment just replaces the loss: B = ln(a / loss) / b."""
    if ricker.b_per_kt <= 0:
        raise NoEstimate("recruitment does not level off (b is not positive), so there is no equilibrium")
    if loss <= 0:
        raise NoEstimate("adult growth outweighs mortality (G is at least M), so there is no equilibrium")
    if ricker.a <= loss:
        raise NoEstimate(f"recruitment (a = {ricker.a:.3g}) cannot replace a yearly loss of {loss:.3g}")
    return TONNES_PER_KT * math.log(ricker.a / loss) / ricker.b_per_kt


def simulate_t(
    ricker: Ricker, loss: float, start_t: float, years: int, steps_per_year: int = STEPS_PER_YEAR
) -> Array:
    """Return the biomass at each time step of a stock that has long been at `start_t`.

    It uses Heun's second-order Runge-Kutta method. The lag is a whole number of steps, so both stages find
    their spawners in the stored history.
    """
    dt, lag = 1 / steps_per_year, RECRUITMENT_LAG_YEARS * steps_per_year
    biomass = [start_t]
    recruits = [float(ricker.recruitment_t(start_t))] * (lag + 1)
    for step in range(years * steps_per_year):
        now = biomass[-1]
        slope = recruits[step] - loss * now
        slope_ahead = recruits[step + 1] - loss * (now + dt * slope)
        biomass.append(now + dt * (slope + slope_ahead) / 2)
        recruits.append(float(ricker.recruitment_t(biomass[-1])))
    return np.array(biomass)


class CarryingCapacity(NamedTuple):
    """The unfished biomass of the dynamic pool, both as simulated and as solved for."""

    simulated_t: float
    """The mean of the run's last century."""
    equilibrium_t: float
    settled: bool


def carrying_capacity(ricker: Ricker, loss: float) -> CarryingCapacity:
    """Run the model from the biomass of peak recruitment, for longer where the pool turns over slowly."""
    equilibrium = equilibrium_t(ricker, loss)
    approach_per_year = loss * min(1.0, math.log(ricker.a / loss))
    years = int(np.clip(30 / approach_per_year, SHORTEST_RUN_YEARS, LONGEST_RUN_YEARS))
    run = simulate_t(ricker, loss, ricker.spawning_biomass_at_max_t, years)
    last = run[-AVERAGED_YEARS * STEPS_PER_YEAR :]
    return CarryingCapacity(last.mean(), equilibrium, bool(np.abs(last / equilibrium - 1).max() < SETTLED))
