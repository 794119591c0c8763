"""A stock's status against DFO's reference points, from one balanced fit.

The limit reference point is 0.3 of unfished spawning biomass, and the upper stock reference is a share of
the mean spawning biomass in a productive period. Their errors, and those of the biomass, come from the delta
method: the logarithms are taken to be jointly normal. So nothing here waits for a sampler.
"""

from collections.abc import Mapping
from functools import cached_property
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from herring.advice.states import LIMIT_SHARE, ROUGH_CV
from herring.biology.states import Zone, standing
from herring.config.sections import UpperReference
from herring.models.fit import Fit
from herring.models.optimum import reopen
from herring.models.reconstruction import Reconstruction
from herring.models.stock_recruit import fit_curve
from herring.stock.data import Array
from herring.tables import Row

STEP = 1e-4
"""The share of a standard error by which each parameter is moved, for finite differences."""
Z_90 = NormalDist().inv_cdf(0.95)
"""DFO's intervals run from the 5th to the 95th percentile."""


class Uncertain(NamedTuple):
    """One or more positive estimates, with the change in their logarithms from each independent error."""

    value: Array
    log_errors: Array
    """(..., error) The change in the logarithm of each estimate from each independent error."""

    @property
    def cv(self) -> Array:
        """The standard deviation of the logarithm."""
        return np.linalg.norm(self.log_errors, axis=-1)

    @property
    def errors(self) -> Array:
        """(..., error) The change in the estimate itself from each error."""
        return np.asarray(self.value)[..., None] * self.log_errors

    def at(self, place: int | Array) -> "Uncertain":
        """Return the estimates at one place, or at those that a mask picks."""
        return Uncertain(self.value[place], self.log_errors[place])

    def times(self, factor: float) -> "Uncertain":
        """Return the estimates times an exact factor."""
        return self._replace(value=factor * self.value)

    def over(self, other: "Uncertain") -> "Uncertain":
        """Return the ratio. Both come from one fit, so an error in its scale cancels."""
        return Uncertain(self.value / other.value, self.log_errors - other.log_errors)

    def mean(self) -> "Uncertain":
        """Return the mean of a series of estimates."""
        return Uncertain(self.value.mean(), self.errors.sum(axis=0) / self.value.sum())

    def p_below(self, other: "Uncertain") -> float:
        """Return the chance that this estimate is truly below another."""
        ratio = self.over(other)
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(ndtr(-np.log(ratio.value) / ratio.cv))

    def columns(self, name: str, unit: str = "") -> Row:
        """Return the estimate with its 5th and 95th percentiles, as columns of a table."""
        spread = np.exp(Z_90 * self.cv)
        return _interval(name, unit, self.value, self.value / spread, self.value * spread)


def _interval(name: str, unit: str, value: Array, lower: Array, upper: Array) -> Row:
    return {f"{name}{unit}": value, f"{name}_lower{unit}": lower, f"{name}_upper{unit}": upper}


class Status:
    """The estimates of a converged balanced fit that describe its stock's status, with their errors.

    If the fit has no covariance, the errors, and so the intervals and chances, are NaN.
    """

    def __init__(self, fit: Fit) -> None:
        self.optimum = reopen(fit)
        self.stock, self.curve_fit = self.optimum.stock, fit_curve(self.optimum.stock)
        self.covariance = self.optimum.covariance()

    def _logs(self, stock: Reconstruction) -> dict[str, Array]:
        """Return the logarithm of each estimate for a nearby stock. B₀'s is only its change."""
        values = {
            "biomass": stock.spawning_biomass_t,
            "next_biomass": stock.next_spawning_biomass_t or np.nan,
            "recruits": stock.recruits_millions,
            "mortality": stock.mortality.mean(axis=1),
        }
        shift = self.curve_fit.shift(stock)[0] if self.curve_fit else np.nan
        return {name: np.log(value) for name, value in values.items()} | {"unfished": np.asarray(shift)}

    @cached_property
    def estimates(self) -> dict[str, Uncertain]:
        """Each estimate by name. The last error is the scatter about the stock-recruit curve."""
        optimum, found, own = self.optimum, self.curve_fit, self._logs(self.stock)
        moves = np.empty(0) if self.covariance is None else self.covariance.root.T
        moved = [self._logs(optimum.reconstruct(optimum.parameters + STEP * move)) for move in moves]
        estimates = {}
        for name, logs in own.items():
            changes = [(each[name] - logs) / STEP for each in moved] or [np.full_like(logs, np.nan)]
            estimates[name] = Uncertain(np.exp(logs), np.stack([*changes, np.zeros_like(logs)], axis=-1))
        errors = estimates["unfished"].log_errors
        errors[-1] = found.log_unfished_sd if found else np.nan
        estimates["unfished"] = Uncertain(
            np.asarray(found.curve.unfished_biomass_t if found else np.nan), errors
        )
        return estimates

    def reference_points(self, upper: UpperReference | None = None) -> Row:
        """Return the row of `reference_points`, for spawning in the data's last year and in the next."""
        biomass, following, unfished = (
            self.estimates[name] for name in ("biomass", "next_biomass", "unfished")
        )
        last, limit = biomass.at(-1), unfished.times(LIMIT_SHARE)
        row = last.columns("spawning_biomass", "_t") | following.columns("next_spawning_biomass", "_t")
        row |= unfished.columns("unfished_biomass", "_t") | last.over(unfished).columns("depletion")
        row |= {
            "limit_t": limit.value,
            "unfished_biomass_cv": unfished.cv,
            "p_below_limit": last.p_below(limit),
            "next_p_below_limit": following.p_below(limit),
            "next_spawning_biomass_cv": following.cv,
            "next_depletion_cv": following.over(unfished).cv,
        }
        if upper and (period := period_of(upper, self.stock.data.years)) is not None:
            reference = biomass.at(period).mean().times(upper.share)
            row["upper_reference_t"] = reference.value
            row["p_above_upper_reference"] = 1 - last.p_below(reference)
            row["next_p_above_upper_reference"] = 1 - following.p_below(reference)
        row = {name: float(value) for name, value in row.items()}
        if self.curve_fit is None:
            return row | standing("the spawners and recruits fix no Beverton-Holt curve", estimated=False)
        row["steepness"] = self.curve_fit.curve.steepness
        row["zone"] = zone(row["spawning_biomass_t"], row["limit_t"], row.get("upper_reference_t"))
        if self.covariance is None:
            return row | standing("the fit has no covariance, so the chance is unknown")
        if unfished.cv > ROUGH_CV:
            return row | standing(f"unfished biomass is poorly known, with a cv of {unfished.cv:.2f}")
        return row | standing()

    def by_year(self) -> pd.DataFrame:
        """Return the rows of `stock_status`, one for each year of the data."""
        data, biomass = self.stock.data, self.estimates["biomass"]
        catch_t, spawning = data.catch_t.sum(axis=0), biomass.columns("spawning_biomass", "_t")
        estimate, lower, upper = (catch_t / (catch_t + biomass_t) for biomass_t in spawning.values())
        # P(t) = B(t + 1) − B(t) + C(t + 1), which the last year lacks.
        production_t = np.append(np.diff(biomass.value) + catch_t[1:], np.nan)
        margin_t = Z_90 * np.append(np.linalg.norm(np.diff(biomass.errors, axis=0), axis=1), np.nan)
        return pd.DataFrame(
            {"region": data.region, "year": data.years, "catch_t": catch_t}
            | {"spawn_index_t": data.spawn_index_t, "predicted_index_t": self.stock.predicted_index_t}
            | {"dive_survey": data.years >= self.optimum.fit.model.dive_from_year}
            | spawning
            | biomass.over(self.estimates["unfished"]).columns("depletion")
            | _interval("harvest_rate", "", estimate, upper, lower)  # A larger stock makes a lower rate.
            | _interval(
                "surplus_production", "_t", production_t, production_t - margin_t, production_t + margin_t
            )
            | self.estimates["recruits"].columns("recruits", "_millions")
            | self.estimates["mortality"].columns("natural_mortality")
        )


def stock_status(fit: Fit, upper: UpperReference | None = None) -> tuple[Row, pd.DataFrame]:
    """Return a balanced fit's row of `reference_points` and its rows of `stock_status`."""
    row: Row = {"region": fit.data.region, "year": fit.data.last_year}
    if fit.stock is None:
        return row | standing(f"the fit's status is “{fit.status}”", estimated=False), pd.DataFrame()
    status = Status(fit)
    return row | status.reference_points(upper), status.by_year()


def reference_points(fit: Fit, upper: UpperReference | None = None) -> Row:
    """Return a balanced fit's row of `reference_points`. An estimate that cannot be made is NaN or absent."""
    return stock_status(fit, upper)[0]


def period_of(upper: UpperReference, years: Array) -> Array | None:
    """Return which of `years` are in the upper reference's period, or None if they do not cover it."""
    return (years >= upper.first_year) & (years <= upper.last_year) if upper.within(years) else None


def upper_reference_t(upper: UpperReference | None, years: Array, biomass_t: Array) -> float | None:
    """Return the upper stock reference of a series of spawning biomass, or None if it has none."""
    period = None if upper is None else period_of(upper, years)
    return None if upper is None or period is None else upper.share * float(biomass_t[period].mean())


def zone(biomass_t: float, limit_t: float, upper_t: float | None) -> Zone | None:
    """Return a stock's zone. Above the limit, it is unknown without an upper reference."""
    if biomass_t < limit_t:
        return Zone.CRITICAL
    if upper_t is None:
        return None
    return Zone.HEALTHY if biomass_t >= upper_t else Zone.CAUTIOUS


def p_below_limit_after(points: Mapping[Any, Any], catch_t: float) -> float:
    """Return the chance that next season's spawners, less a catch, are below the limit.

    `points` is a row of `reference_points`. Each tonne caught is taken to be a tonne that would have spawned.
    P(B − C < L) is summed over the distribution of ln L, given which ln B is normal.
    """
    names = "next_spawning_biomass_t limit_t next_spawning_biomass_cv unfished_biomass_cv next_depletion_cv"
    biomass_t, limit_t, biomass_sd, limit_sd, ratio_sd = (points.get(name, np.nan) for name in names.split())
    z, weights = np.polynomial.hermite_e.hermegauss(100)
    shared_sd = (biomass_sd**2 + limit_sd**2 - ratio_sd**2) / (2 * limit_sd)
    shortfall = np.log((limit_t * np.exp(limit_sd * z) + catch_t) / biomass_t) - shared_sd * z
    return float(
        np.minimum(weights @ ndtr(shortfall / np.sqrt(biomass_sd**2 - shared_sd**2)) / weights.sum(), 1)
    )
