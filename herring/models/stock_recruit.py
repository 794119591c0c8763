"""Fit a Beverton-Holt curve to a stock's spawners and recruits, which gives its unfished biomass."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, minimize
from scipy.special import expit, logit

from herring.models.reconstruction import Reconstruction
from herring.stock.data import Array

LAG_YEARS = 2
"""The years from a spawning to the season in which its young are of age 1+."""
STEEPNESS_PRIOR = (10.0, 4.925)
"""The two parameters of DFO's beta prior on (h − 0.2) / 0.8, where h is steepness."""
FLAT_SLOPE = 1e-3


class BevertonHolt(NamedTuple):
    """A curve that gives the number of 1+ fish from the spawning biomass, and the scatter about it."""

    unfished_biomass_t: float
    """B₀, the spawning biomass at which an unfished stock settles."""
    steepness: float
    """h: recruitment at B₀ / 5, as a share of that at B₀."""
    spawners_per_recruit_g: float
    """φ, the spawning biomass that one 1+ fish contributes over its life with no fishing."""
    recruitment_sd: float
    """σ, the standard deviation of log recruitment about the curve."""
    autocorrelation: float = 0.0
    """r, the correlation between one year's log residual and the next."""

    def mean_entrants_millions(self, spawning_biomass_t: Array | float) -> Array | float:
        """Return the mean number of 1+ fish that a spawning gives `LAG_YEARS` later.

        R = 4 h (B₀ / φ) B / (B₀ (1 − h) + B (5 h − 1))
        """
        h, depletion = self.steepness, spawning_biomass_t / self.unfished_biomass_t
        return 4 * h * spawning_biomass_t / self.spawners_per_recruit_g / (1 - h + depletion * (5 * h - 1))

    def median_entrants_millions(self, spawning_biomass_t: Array | float) -> Array | float:
        """Return the median number of 1+ fish, R exp(−σ² / 2), about which the log errors are normal."""
        return self.mean_entrants_millions(spawning_biomass_t) * np.exp(-(self.recruitment_sd**2) / 2)

    def settled_share(self, per_recruit_g: float) -> float:
        """Return the share of B₀ at which a stock settles if each recruit gives `per_recruit_g`, and not φ.

        With x the ratio of the two, B / B₀ = (4 h x − (1 − h)) / (5 h − 1), or 0 if the stock dies out.
        """
        h, ratio = self.steepness, per_recruit_g / self.spawners_per_recruit_g
        return max((4 * h * ratio - (1 - h)) / (5 * h - 1), 0.0)


def spawners_per_recruit_g(mortality: Array, availability: Array, weight_g: Array) -> float:
    """Return the spawning biomass that one 1+ fish contributes over its life. The arguments are (age,).

    φ = Σ l λ w, where l is the share of 1+ fish alive as each season ends.
    """
    alive = np.exp(-mortality.cumsum())
    alive[-1] /= -np.expm1(-mortality[-1])
    return float(alive @ (availability * weight_g))


def mean_availability(stock: Reconstruction) -> Array:
    """Return each age's availability λ in an average year.

    All years share one slope, so the mean on the logit scale is the value at the mean inflection.
    """
    return expit(logit(stock.availability.clip(1e-12, 1 - 1e-12)).mean(axis=0))


class Recruitment:
    """The pairs of spawning biomass and later 1+ fish to which a curve is fitted.

    The curve's parameters are ln B₀, logit((h − 0.2) / 0.8) and ln σ.
    """

    def __init__(self, stock: Reconstruction) -> None:
        self.spawners_t = stock.spawning_biomass_t[:-LAG_YEARS]
        self.entrants_millions = stock.numbers_millions[LAG_YEARS:, 0]
        self.per_recruit_g = spawners_per_recruit_g(
            stock.mortality.mean(axis=0), mean_availability(stock), stock.data.weight_g.mean(axis=0)
        )

    def curve(self, parameters: Array) -> BevertonHolt:
        """Return the curve that has these parameters, with no autocorrelation."""
        unfished_t, _, sd = np.exp(parameters)
        return BevertonHolt(unfished_t, 0.2 + 0.8 * expit(parameters[1]), self.per_recruit_g, sd)

    def residuals(self, curve: BevertonHolt) -> Array:
        """Return the log of each year's 1+ fish over the curve's median."""
        return np.log(self.entrants_millions / curve.median_entrants_millions(self.spawners_t))

    def objective(self, parameters: Array) -> tuple[float, Array]:
        """Return the value to minimise, Σ (ln σ + ½ (residual / σ)²) − ln prior(h), and its gradient."""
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
    """(year − 2,) The residuals of the log numbers of 1+ fish."""
    parameters: Array
    covariance: Array
    """(3, 3) The parameters' covariance if the pairs were exact and their residuals independent."""

    @property
    def serial_covariance(self) -> Array:
        """(3, 3) The parameters' covariance, allowing for good and poor year classes that come in runs.

        With a correlation r between neighbours, n residuals tell as much as n (1 − r) / (1 + r) independent
        ones. Only the error of ln B₀ is widened, as that of steepness is set mostly by its prior. The
        reported error of unfished biomass and the closed loop's draws both use this.
        """
        r = self.curve.autocorrelation
        widening = np.array([np.sqrt((1 + r) / (1 - r)), 1.0, 1.0])
        return self.covariance * np.outer(widening, widening)

    @property
    def log_unfished_sd(self) -> float:
        """The standard deviation of ln B₀ that comes from the scatter about the curve."""
        return float(np.sqrt(self.serial_covariance[0, 0]))

    def shift(self, nearby: Reconstruction) -> Array:
        """Return how far the parameters move for a slightly different stock, by one Newton step."""
        return -self.covariance @ Recruitment(nearby).objective(self.parameters)[1]


@np.errstate(all="ignore")
def fit_curve(stock: Reconstruction) -> CurveFit | None:
    """Fit a Beverton-Holt curve to a stock's past. Return None if the objective has no clear minimum."""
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
