"""Estimates weight at age, which the report omits, from its mean weights and age compositions."""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from herring.stock.data import AGE_COLUMNS, AGES, Array

PERCENT_COLUMNS = [f"pct_{column}" for column in AGE_COLUMNS]
AGE = np.arange(1.0, AGES + 1)
ROW_SD = 0.05
"""The standard deviation of a row's log mean weight about the fit."""
YEAR_STEP_SD = 0.025
"""The year effect is a random walk with steps of this size, which also bridges years with no rows."""
SIZE_AT_FULL_TRUST = 200
"""A row with fewer fish aged than this counts for less."""


def growth_curve(log_asymptote_g: float, rate: float, age_at_zero: float) -> Array:
    """Return the von Bertalanffy weight, W (1 − exp(−k (a − a₀)))³, at the end of each year of life."""
    return np.exp(log_asymptote_g) * (1.0 - np.exp(-rate * (AGE + 1.0 - age_at_zero))) ** 3


def estimate_weights(rows: pd.DataFrame, years: Array) -> pd.DataFrame:
    """Estimate a region's weights (g) as a growth curve times a smooth year effect, from its seine rows.

    Each row gives mean weight = Σ proportion × weight. Gillnets are left out, as they select the heavier fish
    of each age; so are pooled rows, which repeat other rows.
    """
    own = (rows.gear == "Seine") & (rows.sample_flag != "pooled") & rows.year.isin(years)
    seine = rows[own].dropna(subset=[*PERCENT_COLUMNS, "mean_weight_g"]).query("mean_weight_g > 0")
    percent = seine[PERCENT_COLUMNS].to_numpy()
    proportions = percent / percent.sum(axis=1, keepdims=True)
    year_of_row = np.searchsorted(years, seine.year.to_numpy())
    log_mean_weight = np.log(seine.mean_weight_g.to_numpy())
    # Rows quoted from earlier publications give no sample size.
    size = seine.number_aged.where(seine.number_aged > 0, SIZE_AT_FULL_TRUST).to_numpy()
    trust = np.sqrt(np.minimum(size / SIZE_AT_FULL_TRUST, 1.0))

    def weights(vector: Array) -> Array:
        year_effect = np.concatenate([[0.0], np.cumsum(vector[3:])])
        return np.exp(year_effect - year_effect.mean())[:, None] * growth_curve(*vector[:3])

    def residuals(vector: Array) -> Array:
        predicted = np.vecdot(proportions, weights(vector)[year_of_row])
        misfit = trust * (np.log(predicted) - log_mean_weight) / ROW_SD
        return np.concatenate([misfit, vector[3:] / YEAR_STEP_SD])

    start = np.concatenate([[np.log(200.0), 0.4, -0.5], np.zeros(len(years) - 1)])
    lower, upper = np.full((2, len(start)), [[-np.inf], [np.inf]])
    lower[1], upper[2] = 0.01, 1.0
    # A robust loss, as a few printed rows are misread.
    solution = least_squares(residuals, start, bounds=(lower, upper), loss="soft_l1", xtol=1e-12, ftol=1e-12)
    table = pd.DataFrame(weights(solution.x).round(2), columns=list(AGE_COLUMNS))
    table.insert(0, "year", years)
    return table
