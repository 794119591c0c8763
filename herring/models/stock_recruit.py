"""The Beverton-Holt curve through a reconstruction, and the unfished biomass that it implies."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, minimize
from scipy.special import expit, logit

from herring.models.reconstruction import Reconstruction
from herring.stock.data import Array

LAG_YEARS = 2
"""From a spawning to the season in which its young are of age 1+."""
STEEPNESS_PRIOR = (10.0, 4.925)
"""DFO's beta distribution of (h − 0.2) / 0.8."""
FLAT_SLOPE = 1e-3


class BevertonHolt(NamedTuple):
    unfished_biomass_t: float
    """B₀, of spawners."""
    steepness: float
    """h: recruitment at B₀ / 5, as a share of that at B₀."""
    spawners_per_recruit_g: float
    """φ"""
    recruitment_sd: float
    """σ, the standard deviation of log recruitment about the curve."""
    autocorrelation: float = 0.0
    """r, the correlation between one year's log residual and the next."""

    def mean_entrants_millions(self, spawning_biomass_t: Array | float) -> Array | float:
        """R = 4 h (B₀ / φ) B / (B₀ (1 − h) + B (5 h − 1)): the 1+ fish of `LAG_YEARS` later."""
        h, depletion = self.steepness, spawning_biomass_t / self.unfished_biomass_t
        return 4 * h * spawning_biomass_t / self.spawners_per_recruit_g / (1 - h + depletion * (5 * h - 1))

    def median_entrants_millions(self, spawning_biomass_t: Array | float) -> Array | float:
        """R exp(−σ² / 2), about which the errors of the log are normal."""
        return self.mean_entrants_millions(spawning_biomass_t) * np.exp(-(self.recruitment_sd**2) / 2)


def spawners_per_recruit_g(mortality: Array, availability: Array, weight_g: Array) -> float:
    """φ = Σ l λ w, where l is the share of 1+ fish alive as each season ends. All are (age,)."""
    alive = np.exp(-mortality.cumsum())
    alive[-1] /= -np.expm1(-mortality[-1])
    return float(alive @ (availability * weight_g))


def mean_availability(stock: Reconstruction) -> Array:
    """(age,) λ at the mean inflection, which is the mean on the logit scale as all years share one slope."""
    return expit(logit(stock.availability.clip(1e-12, 1 - 1e-12)).mean(axis=0))


class Recruitment:
    """A stock's spawners and 1+ fish. The parameters are ln B₀, logit((h − 0.2) / 0.8) and ln σ."""

    def __init__(self, stock: Reconstruction) -> None:
        self.spawners_t = stock.spawning_biomass_t[:-LAG_YEARS]
        self.entrants_millions = stock.numbers_millions[LAG_YEARS:, 0]
        self.per_recruit_g = spawners_per_recruit_g(
            stock.mortality.mean(axis=0), mean_availability(stock), stock.data.weight_g.mean(axis=0)
        )

    def curve(self, parameters: Array) -> BevertonHolt:
        unfished_t, _, sd = np.exp(parameters)
        return BevertonHolt(unfished_t, 0.2 + 0.8 * expit(parameters[1]), self.per_recruit_g, sd)

    def residuals(self, curve: BevertonHolt) -> Array:
        return np.log(self.entrants_millions / curve.median_entrants_millions(self.spawners_t))

    def objective(self, parameters: Array) -> tuple[float, Array]:
        """Σ (ln σ + ½ (residual / σ)²) − ln prior(h), and its gradient."""
        curve, share = self.curve(parameters), expit(parameters[1])
        h, sd, depletion = curve.steepness, curve.recruitment_sd, self.spawners_t / curve.unfished_biomass_t
        z = self.residuals(curve) / sd
        a, b = np.subtract(STEEPNESS_PRIOR, 1)
        value = len(z) * np.log(sd) + z @ z / 2 - a * np.log(share) - b * np.log1p(-share)
        divisor = 1 - h + depletion * (5 * h - 1)
        by_log_unfished = -z / sd @ (depletion * (5 * h - 1) / divisor)
        by_steepness = -z / sd @ (1 / h - (5 * depletion - 1) / divisor)
        by_logit = by_steepness * 0.8 * share * (1 - share) - a * (1 - share) + b * share
        return value, np.array([by_log_unfished, by_logit, len(z) - z @ z + sd * z.sum()])


def autocorrelation(residuals: Array) -> float:
    """Return the correlation between neighbouring residuals, or 0 if it is negative."""
    deviations = residuals - residuals.mean()
    return float(max(deviations[1:] @ deviations[:-1] / (deviations @ deviations), 0.0))


class CurveFit(NamedTuple):
    """A Beverton-Holt curve fitted to one stock's past, with its residuals and its uncertainty."""

    curve: BevertonHolt
    residuals: Array
    """(year − 2,) of log 1+ numbers."""
    parameters: Array
    covariance: Array
    """(3, 3) if the pairs were exact and their residuals independent."""

    @property
    def serial_covariance(self) -> Array:
        """(3, 3) The parameters' covariance, allowing for good and poor year classes that come in runs.

        With a correlation r between neighbours, n residuals tell as much as n (1 − r) / (1 + r) independent
        ones. The reported error of unfished biomass and the closed loop's draws both use this.
        """
        r = self.curve.autocorrelation
        return self.covariance * (1 + r) / (1 - r)

    @property
    def log_unfished_sd(self) -> float:
        """The standard deviation of ln B₀ that comes from the scatter about the curve."""
        return float(np.sqrt(self.serial_covariance[0, 0]))

    def shift(self, nearby: Reconstruction) -> Array:
        """(3,) a Newton step to the parameters for a stock that differs only slightly."""
        return -self.covariance @ Recruitment(nearby).objective(self.parameters)[1]


@np.errstate(all="ignore")
def fit_curve(stock: Reconstruction) -> CurveFit | None:
    """None if the objective has no clear minimum."""
    pairs = Recruitment(stock)
    start = [np.log(pairs.entrants_millions.mean() * pairs.per_recruit_g), 0.7, np.log(0.8)]
    found = minimize(pairs.objective, start, jac=True, method="BFGS", options={"gtol": 1e-8})
    hessian = approx_fprime(found.x, lambda parameters: pairs.objective(parameters)[1], 1e-6)
    if not (np.abs(found.jac).max() < FLAT_SLOPE < np.linalg.eigvalsh(np.nan_to_num(hessian))[0]):
        return None
    curve = pairs.curve(found.x)
    residuals = pairs.residuals(curve)
    curve = curve._replace(autocorrelation=autocorrelation(residuals))
    return CurveFit(curve, residuals, found.x, np.linalg.inv(hessian))
