"""The operating models, which say how a simulated stock's recruitment, M and weights go on."""

import hashlib
from typing import NamedTuple

import numpy as np

from herring.advice.states import LIMIT_SHARE
from herring.config.evaluation import OperatingModel
from herring.evaluation.states import M_MEMORY, PULSE_CHANCE, PULSE_FACTOR, RECENT_M_YEARS, RETURN_YEARS
from herring.models.fit import Fit
from herring.models.projection import Conditions, Luck, TrueStock
from herring.models.reconstruction import RECENT_YEARS
from herring.models.stock_recruit import LAG_YEARS, fit_curve, mean_availability, spawners_per_recruit_g
from herring.stock.data import Array, RegionData
from herring.tables import Row


class Chance(NamedTuple):
    """One year's random numbers. Their count is fixed, so what a rule does cannot shift a later year's."""

    recruitment: float
    mortality: float
    availability: float
    """These three are standard normal."""
    pulse: float
    """A uniform number, which decides whether a depleted stock has a year of high M."""
    sampling: Luck

    @classmethod
    def draw(cls, random: np.random.Generator, data: RegionData) -> "Chance":
        """Draw one year's random numbers for a stock with these fisheries and ages."""
        fisheries, _, ages = data.fish_aged.shape
        recruitment, mortality, availability = random.standard_normal(3)
        luck = Luck.draw(random, fisheries, 1, ages).of_year(0)
        return cls(recruitment, mortality, availability, random.random(), luck)


def generators(seed: int, region: str, replicate: int) -> list[np.random.Generator]:
    """Return a replicate's two random generators: one to draw its past, and one to draw its future."""
    name = int.from_bytes(hashlib.sha256(region.encode()).digest()[:8])
    return np.random.default_rng([seed, name, replicate]).spawn(2)


class Future:
    """One replicate's future under one operating model. It holds nothing that a rule can change."""

    def __init__(self, stock: TrueStock, operating_model: OperatingModel, chances: list[Chance]) -> None:
        self.stock, self.chances = stock, chances
        self.limit_t = LIMIT_SHARE * stock.curve.unfished_biomass_t
        self.weight_g = recent_weight_g(stock.past.data)
        self.pulse_chance = PULSE_CHANCE if operating_model == "depensatory" else 0.0
        self.log_m = wandering_log_m(stock, operating_model, [chance.mortality for chance in chances])
        self.residuals = recruitment_residuals(stock, [chance.recruitment for chance in chances])

    def conditions(self, ahead: int, spawning_biomass_t: list[float]) -> Conditions:
        """Return what the fish meet in one year, given the spawning biomass of all the years before it.

        `ahead` is 0 in the first simulated year.
        """
        chance = self.chances[ahead]
        median_millions = self.stock.curve.median_entrants_millions(spawning_biomass_t[-LAG_YEARS])
        pulse = spawning_biomass_t[-1] < self.limit_t and chance.pulse < self.pulse_chance
        return Conditions(
            year=self.stock.past.data.last_year + 1 + ahead,
            entrants_millions=median_millions * np.exp(self.residuals[ahead]),
            log_m=self.log_m[ahead] + pulse * np.log(PULSE_FACTOR),
            inflection_error=chance.availability,
            weight_g=self.weight_g,
        )


def recent_weight_g(data: RegionData) -> Array:
    """Return each age's mean weight in the last ten years, which the simulated fish keep."""
    return data.weight_g[-RECENT_YEARS:].mean(axis=0)


def recruitment_residuals(stock: TrueStock, errors: list[float]) -> Array:
    """Return each future year's log residual of recruitment, going on from the last one of the past.

    ε = r × last year's ε + σ √(1 − r²) × error, so that in the long run ε has the curve's σ.
    """
    r, sd = stock.curve.autocorrelation, stock.curve.recruitment_sd
    residuals = [stock.last_residual]
    for error in errors:
        residuals.append(r * residuals[-1] + sd * np.sqrt(1 - r**2) * error)
    return np.array(residuals[1:])


def wandering_log_m(stock: TrueStock, operating_model: OperatingModel, errors: list[float]) -> Array:
    """Return each future year's log M, going on from the last M of the past.

    ln M = ln centre + d, where d = 0.8 × last year's d + sd × error.
    """
    past = np.exp(stock.log_m)
    recent = past[-RECENT_M_YEARS:].mean()
    final = recent if operating_model == "recent" else past.mean()
    centres = np.interp(np.arange(1, len(errors) + 1), [0, RETURN_YEARS], [recent, final])
    distances = [np.log(past[-1] / recent)]
    for error in errors:
        distances.append(M_MEMORY * distances[-1] + stock.mortality_sd * error)
    return np.log(centres) + distances[1:]


def settled_shares(balanced: Fit) -> Row:
    """Return the shares of unfished biomass at which a stock settles with no fishing and no chance events.

    Unfished biomass rests on the long-term weights and M, and the future has the recent ones. The first
    share is with the recent weights alone, and the second with the recent M as well.
    """
    past = balanced.stock
    if past is None or (found := fit_curve(past)) is None:
        return {}
    availability, weight_g = mean_availability(past), recent_weight_g(past.data)
    mortality = {
        "depletion_at_recent_weights": past.mortality.mean(axis=0),
        "depletion_at_recent_weights_and_m": past.mortality[-RECENT_M_YEARS:].mean(axis=0),
    }
    return {
        name: found.curve.settled_share(spawners_per_recruit_g(at_age, availability, weight_g))
        for name, at_age in mortality.items()
    }
