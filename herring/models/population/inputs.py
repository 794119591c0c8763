"""The inputs of the population equations. Each model makes these from its own parameters.

A year's equations see only that year's numbers and its *local* parameters, named by the constants below.
"""

from typing import NamedTuple

import numpy as np

from herring.config.model import Model
from herring.stock.data import Array, RegionData

INFLECTION = 0
"""The place among a year's parameters of γ, the age at which half the fish are available."""
LOG_SLOPE, OFFSET, LOG_TAU, LOG_OMEGA = range(1, 5)
"""The places of the parameters that all years share: δ of availability, and ρ, τ and ω of selectivity."""
LOG_M, LOG_Q = 5, 6
"""The places of that year's log M and log q. `Dynamics` brings in the q of dive surveys."""
LOG_F = slice(7, None)
"""The place of α, the log of each fishery's fishing mortality. The last fishery is the gillnets."""
NAMES = (
    "inflection",
    "log_slope",
    "selectivity_offset",
    "log_selectivity_slope",
    "log_exponent",
    "log_m",
    "log_q",
)
TYPICAL_M = 0.4
TYPICAL = np.array([2.0, np.log(2.5), 0.0, np.log(8.0), 0.0, np.log(TYPICAL_M), 0.0])
"""The centre of each local parameter's weak prior, and where the search starts. All regions share it."""
WEAK_SD = 5.0


class Inputs(NamedTuple):
    """All that the population equations need in order to reconstruct a stock. T is a number of fish."""

    log_entrants: Array
    """(year,) The log of the number of fish at age 1+."""
    log_first_year: Array
    """(age − 1,) The log of the number of fish of each older age in the first year."""
    local: Array
    """(year, local) each year's local parameters."""


def constant(local: Array, which: int) -> Array:
    """Return a parameter that is the same in every year, shaped to multiply an array by year and age."""
    return local[..., :1, which, None]


def estimable(data: RegionData, model: Model, sampled: Array) -> list[int]:
    """List the local parameters from LOG_SLOPE to LOG_Q that these data and settings let a fit estimate.

    The others stay at 0, so that their factor is 1.
    """
    gillnets = bool(data.catch_t[-1].any() or sampled[-1].any())
    free = {
        LOG_SLOPE: True,
        OFFSET: gillnets,
        LOG_TAU: gillnets,
        LOG_OMEGA: gillnets and model.estimate_exponent,
        LOG_M: model.estimate_mortality,
        LOG_Q: bool(np.isfinite(data.spawn_index_t[data.years < model.dive_from_year]).any()),
    }
    return [local for local in free if free[local]]
