"""The operating models: how a true stock's recruitment, M and weights go on."""

import hashlib
from typing import NamedTuple

import numpy as np

from herring.biology.states import LIMIT_SHARE
from herring.config.evaluation import OperatingModel
from herring.evaluation.states import M_MEMORY, PULSE_CHANCE, PULSE_FACTOR, RECENT_M_YEARS, RETURN_YEARS
from herring.models.projection import Conditions, Luck, TrueStock
from herring.models.reconstruction import RECENT_YEARS
from herring.models.stock_recruit import LAG_YEARS
from herring.stock.data import Array, RegionData


class Chance(NamedTuple):
    """One year's random numbers. Their count is fixed, so what a rule does cannot shift a later year's."""

    recruitment: float
    mortality: float
    availability: float
    """These three are standard normal."""
    pulse: float
    """Uniform."""
    sampling: Luck

    @classmethod
    def draw(cls, random: np.random.Generator, data: RegionData) -> "Chance":
        fisheries, _, ages = data.fish_aged.shape
        recruitment, mortality, availability = random.standard_normal(3)
        luck = Luck.draw(random, fisheries, 1, ages).of_year(0)
        return cls(recruitment, mortality, availability, random.random(), luck)


def generators(seed: int, region: str, replicate: int) -> list[np.random.Generator]:
    """One for the draw from the fit, and one for the future."""
    name = int.from_bytes(hashlib.sha256(region.encode()).digest()[:8])
    return np.random.default_rng([seed, name, replicate]).spawn(2)


class Future:
    """One replicate under one operating model. It holds nothing that a rule can change."""

    def __init__(self, stock: TrueStock, operating_model: OperatingModel, chances: list[Chance]) -> None:
        self.stock, self.chances = stock, chances
        self.limit_t = LIMIT_SHARE * stock.curve.unfished_biomass_t
        self.weight_g = stock.past.data.weight_g[-RECENT_YEARS:].mean(axis=0)
        self.pulse_chance = PULSE_CHANCE if operating_model == "depensatory" else 0.0
        self.log_m = wandering_log_m(stock, operating_model, [chance.mortality for chance in chances])

    def conditions(self, ahead: int, spawning_biomass_t: list[float]) -> Conditions:
        """`ahead` is 0 in the first simulated year. The biomasses are those of all the years before it."""
        chance, curve = self.chances[ahead], self.stock.curve
        median_millions = curve.median_entrants_millions(spawning_biomass_t[-LAG_YEARS])
        pulse = spawning_biomass_t[-1] < self.limit_t and chance.pulse < self.pulse_chance
        return Conditions(
            year=self.stock.past.data.last_year + 1 + ahead,
            entrants_millions=median_millions * np.exp(curve.recruitment_sd * chance.recruitment),
            log_m=self.log_m[ahead] + pulse * np.log(PULSE_FACTOR),
            inflection_error=chance.availability,
            weight_g=self.weight_g,
        )


def wandering_log_m(stock: TrueStock, operating_model: OperatingModel, errors: list[float]) -> Array:
    """(year,) ln M = ln centre + d, where d = 0.8 × last year's d + sd × error, starting from the last M."""
    past = np.exp(stock.log_m)
    recent = past[-RECENT_M_YEARS:].mean()
    final = recent if operating_model == "recent" else past.mean()
    centres = np.interp(np.arange(1, len(errors) + 1), [0, RETURN_YEARS], [recent, final])
    distances = [np.log(past[-1] / recent)]
    for error in errors:
        distances.append(M_MEMORY * distances[-1] + stock.mortality_sd * error)
    return np.log(centres) + distances[1:]
