"""Draw a simulated stock from a balanced fit, then carry it forward, fish it and observe it by season.

Other packages reach the population equations and the balanced model's simulator through this module.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from herring.config.model import Model
from herring.errors import InputError
from herring.models.balanced.simulation import Luck as Luck
from herring.models.balanced.simulation import Observations as Observations
from herring.models.balanced.simulation import Precision, Truth, observe
from herring.models.balanced.structure import CATCH_SD, STARTING, cap_groups, effective_size
from herring.models.optimum import Optimum
from herring.models.population import cohorts, dynamics
from herring.models.population.dynamics import Dynamics, Stock
from herring.models.population.inputs import INFLECTION, LOG_F, LOG_M, LOG_Q, Inputs
from herring.models.reconstruction import WINTER_SHARE
from herring.models.stock_recruit import BevertonHolt, Recruitment, fit_curve
from herring.stock.data import Array, RegionData, one_more_year

DRAWS_TRIED = 20
LOG_SCALES = (-60.0, 60.0)
"""The range searched for the log of a factor on effort. Its ends take next to no fish, and every fish."""


class Conditions(NamedTuple):
    """Everything that happens to a season's fish, apart from the fishery."""

    year: int
    entrants_millions: float
    log_m: float
    """The log of the factor on M at age, as in `TrueStock.log_m`."""
    inflection_error: float
    """A standard normal number that shifts the age at which fish become available."""
    weight_g: Array
    """(age,)"""


@dataclass(frozen=True)
class TrueStock:
    """A simulated stock that the closed loop treats as the truth: one past, and a curve for its recruits."""

    past: Stock = field(repr=False)
    curve: BevertonHolt
    model: Model
    variances: dict[str, float]
    """The fit's variances. One for which the fit had no data keeps its starting value."""

    @property
    def log_m(self) -> Array:
        """Each year's log of the factor on M at age. The factor is M itself where the fit estimates M."""
        return self.past.local[:, LOG_M]

    @property
    def last_residual(self) -> float:
        """The log of the last year's 1+ fish over the curve's median, from which future residuals go on."""
        return float(Recruitment(self.past).residuals(self.curve)[-1])

    @property
    def mortality_sd(self) -> float:
        """The standard deviation of the yearly change in log M, which is 0 if the fit holds M fixed."""
        return self.variances["mortality_sd"] if self.model.estimate_mortality else 0.0

    @property
    def fishing(self) -> Array:
        """(fishery, year) the past's F on the oldest fish, which every gear selects fully."""
        return self.past.fishing_mortality[:, :, -1]

    def season(self, last: Stock, conditions: Conditions) -> "Season":
        """Return the season that follows `last`, which is `past` or a season that has been fished."""
        log_numbers = cohorts.log_numbers(
            np.array([last.log_numbers[-1, 0], np.log(conditions.entrants_millions)]),
            last.log_numbers[-1, 1:],
            last.log_survival[[-1, -1]],
        )[1]
        local = self.past.local[:1].copy()
        local[0, INFLECTION] = self.past.local[:, INFLECTION].mean()
        local[0, INFLECTION] += self.variances["availability_sd"] * conditions.inflection_error
        local[0, LOG_M], local[0, LOG_F] = conditions.log_m, 0.0
        local[0, LOG_Q] *= conditions.year < self.model.dive_from_year
        data = one_more_year(last.data)
        blank = data._replace(
            years=np.array([conditions.year]),
            weight_g=conditions.weight_g[None],
            catch_t=data.catch_t[:, -1:],
            catch_millions=data.catch_millions[:, -1:],
            fish_aged=data.fish_aged[:, -1:],
            spawn_index_t=data.spawn_index_t[-1:],
        )
        return Season(blank, self.model, Inputs(log_numbers[:1], log_numbers[1:], local))

    def index_sd(self, year: int) -> float:
        """Return the standard deviation of the log of that year's survey."""
        return self.variances["surface_sd" if year < self.model.dive_from_year else "dive_sd"]

    def observed(self, fished: Stock, fish_to_age: Array, luck: Luck) -> Observations:
        """Simulate a season's survey, catch records and age samples of `fish_to_age` (fishery,) fish."""
        years, variances = fished.data.years, self.variances
        caps = np.array([variances[name] for name in cap_groups(years, len(fish_to_age))[:, 0]])
        truth = Truth(
            fished.predicted_index_t[0],
            fished.catch_millions[:, 0],
            fished.sampled_millions[:, 0],
            fished.data.weight_g[0],
        )
        sampling = Precision(
            self.index_sd(years[0]), CATCH_SD, fish_to_age, effective_size(fish_to_age, caps)
        )
        return observe(truth, sampling, luck)


def draw_stock(optimum: Optimum, random: np.random.Generator) -> TrueStock:
    """Draw a past from the normal approximation to a balanced fit, and then a curve through that past.

    The curve's error is that of the fit's own curve. The draws' unfished biomass then has the cv that the
    reference points report, which adds the same two errors.
    """
    fit, covariance, fitted = optimum.fit, optimum.covariance(), fit_curve(optimum.stock)
    assert covariance is not None and fitted is not None
    curve_root = np.linalg.cholesky(fitted.serial_covariance)
    for _ in range(DRAWS_TRIED):
        past = optimum.reconstruct(
            optimum.parameters + covariance.root @ random.standard_normal(covariance.root.shape[1])
        )
        assert isinstance(past, Stock)
        if (found := fit_curve(past)) is not None:
            error = curve_root @ random.standard_normal(len(found.parameters))
            curve = Recruitment(past).curve(found.parameters + error)
            curve = curve._replace(autocorrelation=found.curve.autocorrelation)
            return TrueStock(past, curve, fit.model, STARTING | fit.variances)
    raise InputError(f"none of {DRAWS_TRIED} draws from {fit.data.region}'s fit has a Beverton-Holt curve")


@dataclass(frozen=True)
class Season:
    """One simulated year's fish before the fishery. Each stock that it returns holds that year alone."""

    blank: RegionData
    model: Model
    inputs: Inputs

    @cached_property
    def unfished(self) -> Stock:
        """The season as it would end with no fishing."""
        return Dynamics(self.blank, self.model).reconstruct(self.inputs)

    @property
    def prefishery_biomass_t(self) -> float:
        """The biomass before the fishery, B = Σ T λ exp(−0.95 M) w, at which a forecast aims."""
        stock = self.unfished
        there = stock.numbers_millions * stock.availability * np.exp(-WINTER_SHARE * stock.mortality)
        return float(np.vdot(there, self.blank.weight_g))

    def fished(self, quota_t: float, effort: Array, largest_f: float) -> Stock:
        """Return the season as it ends once a quota has been fished.

        The fisheries' Fs rise together, in the ratio of `effort` (fishery,), until the quota is taken. They
        stop short if they would leave under exp(−largest_f) of the biomass that would have spawned. No gear's
        own F is limited: the gillnets' is the F on the few oldest fish, so a limit would bind far too soon.
        """
        stock, weight_g = self.unfished, self.blank.weight_g[0]
        if not quota_t:
            return stock
        log_effort = np.log(np.where(effort > 0, effort, 1.0))
        pattern = (effort > 0)[:, None] * dynamics.fishing_at_age(log_effort, stock.selectivity[0])
        available = stock.availability[0] * stock.numbers_millions[0]
        most_lost_t = -np.expm1(-largest_f) * stock.spawning_biomass_t[0]

        def excess(log_scale: float) -> float:
            fishing = np.exp(log_scale) * pattern
            total = dynamics.total_mortality(fishing, stock.mortality[0])
            present, spawners = dynamics.through_the_season(available, total)
            catch_t = (dynamics.baranov_catch(fishing, total, present) @ weight_g).sum()
            lost_t = stock.spawning_biomass_t[0] - spawners @ weight_g
            return float(max(catch_t / quota_t, lost_t / most_lost_t) - 1.0)

        local = self.inputs.local.copy()
        local[0, LOG_F] = log_effort + brentq(excess, *LOG_SCALES)
        # Only whether each fishery has a catch matters to the equations.
        opened = Dynamics(self.blank._replace(catch_t=effort[:, None]), self.model)
        return opened.reconstruct(self.inputs._replace(local=local))
