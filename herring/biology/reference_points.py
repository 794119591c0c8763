"""Unfished biomass, DFO's limit reference point, and the chance that a stock was below it."""

from statistics import NormalDist

import numpy as np

from herring.biology.states import LIMIT_SHARE, standing
from herring.models.fit import Fit
from herring.models.optimum import Optimum, reopen
from herring.models.stock_recruit import CurveFit, fit_curve
from herring.stock.data import Array
from herring.tables import Row

STEP = 1e-4
"""Of a standard error, for finite differences."""
ROUGH_CV = 0.5


def reference_points(fit: Fit) -> Row:
    """The chance is for spawning in the last year of the data. ln(biomass / limit) is taken to be normal."""
    row: Row = {"region": fit.data.region, "year": fit.data.last_year}
    if fit.stock is None:
        return row | standing(f"the fit's status is “{fit.status}”", estimated=False)
    row["spawning_biomass_t"] = biomass_t = fit.stock.spawning_biomass_t[-1]
    if (found := fit_curve(fit.stock)) is None:
        return row | standing("the spawners and recruits fix no Beverton-Holt curve", estimated=False)
    unfished_t = found.curve.unfished_biomass_t
    limit_t = LIMIT_SHARE * unfished_t
    row |= {"unfished_biomass_t": unfished_t, "limit_t": limit_t, "steepness": found.curve.steepness}
    optimum = reopen(fit)
    if (covariance := optimum.covariance()) is None:
        return row | standing("the fit has no covariance, so the chance is unknown")

    d_log_unfished, d_log_biomass = _effects(optimum, found, covariance.root)
    own_sd = _curve_sd(found)
    row["unfished_biomass_cv"] = cv = np.hypot(np.linalg.norm(d_log_unfished), own_sd)
    # The two biomasses come from one fit, so an error in its scale cancels in their ratio.
    ratio_sd = np.hypot(np.linalg.norm(d_log_biomass - d_log_unfished), own_sd)
    row["p_below_limit"] = NormalDist(np.log(biomass_t / limit_t), ratio_sd).cdf(0.0)
    doubts = [f"unfished biomass is poorly known, with a cv of {cv:.2f}"] if cv > ROUGH_CV else []
    return row | standing(*doubts)


def _effects(optimum: Optimum, found: CurveFit, root: Array) -> Array:
    """(2, parameter) the change in ln B₀ and in the last ln B from each of the fit's independent errors."""
    changes = []
    for error in root.T:
        stock = optimum.reconstruct(optimum.parameters + STEP * error)
        changes.append([found.shift(stock)[0], np.log(stock.spawning_biomass_t[-1])])
    unchanged = [found.shift(optimum.stock)[0], np.log(optimum.stock.spawning_biomass_t[-1])]
    return (np.array(changes) - unchanged).T / STEP


def _curve_sd(found: CurveFit) -> float:
    """The sd of ln B₀ from the scatter about the curve.

    Good and poor year classes come in runs. With a correlation r between neighbours, n of them tell as much
    as n (1 − r) / (1 + r) independent ones.
    """
    deviations = found.residuals - found.residuals.mean()
    r = max(deviations[1:] @ deviations[:-1] / (deviations @ deviations), 0.0)
    return float(np.sqrt(found.covariance[0, 0] * (1 + r) / (1 - r)))
