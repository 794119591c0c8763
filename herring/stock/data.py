"""This module holds one region's data as arrays, and can remove or add years at their end.

Axes are always in the order fishery, year, age.
"""

from typing import NamedTuple

import numpy as np

from herring.config.model import AGES as AGES
from herring.errors import InputError
from herring.stock.tables import AGE_COLUMNS as AGE_COLUMNS
from herring.stock.tables import FISHERIES as FISHERIES

Array = np.ndarray

RECRUITS = 1
FEWEST_YEARS = 10
"""The fewest years that can be fitted. The forecast averages ten, and fewer cannot tell M from q."""


class RegionData(NamedTuple):
    """All the data that a model fits for one region."""

    region: str
    years: Array
    """(year,) consecutive integers: the spring that ends each season."""
    weight_g: Array
    """(year, age) the mean weight of a fish."""
    catch_t: Array
    """(fishery, year) The weight landed. 0 is no catch."""
    catch_millions: Array
    """(fishery, year) The number of fish landed, or NaN where the catch is known in tonnes only."""
    fish_aged: Array
    """(fishery, year, age) The fish of each age in each sample. A row of zeros is no sample."""
    spawn_index_t: Array
    """(year,) The spawn index, or NaN for a year with no survey."""
    first_dive_year: int | None = None
    """The year in which dive surveys began, if the source of the data says so."""

    @property
    def last_year(self) -> int:
        return int(self.years[-1])


def too_short(region: str, years: int, years_removed: int) -> str | None:
    """Return the reason that too few years would be left to fit, or None if enough would be."""
    if years - years_removed >= FEWEST_YEARS:
        return None
    return (
        f"peel {years_removed} leaves {max(years - years_removed, 0)} of {region}'s {years} years; "
        f"the model needs at least {FEWEST_YEARS}"
    )


def peel(data: RegionData, years_removed: int) -> RegionData:
    """Return the data as they stood `years_removed` years ago. Nothing later survives the cut."""
    kept = len(data.years) - years_removed
    if years_removed < 0:
        raise InputError(f"a peel counts years removed, so it cannot be {years_removed}")
    if cause := too_short(data.region, len(data.years), years_removed):
        raise InputError(cause)
    return data._replace(
        years=data.years[:kept],
        weight_g=data.weight_g[:kept],
        catch_t=data.catch_t[:, :kept],
        catch_millions=data.catch_millions[:, :kept],
        fish_aged=data.fish_aged[:, :kept],
        spawn_index_t=data.spawn_index_t[:kept],
    )


def one_more_year(data: RegionData, catch_t: Array | None = None) -> RegionData:
    """Return the data with a year added, which has the last weights and no survey or samples.

    Its catch is `catch_t` (fishery,), or none.
    """
    nothing = np.zeros(len(data.catch_t))
    return data._replace(
        years=np.append(data.years, data.last_year + 1),
        weight_g=np.vstack([data.weight_g, data.weight_g[-1]]),
        catch_t=np.column_stack([data.catch_t, nothing if catch_t is None else catch_t]),
        catch_millions=np.column_stack([data.catch_millions, nothing + np.nan]),
        fish_aged=np.concatenate([data.fish_aged, np.zeros_like(data.fish_aged[:, :1])], axis=1),
        spawn_index_t=np.append(data.spawn_index_t, np.nan),
    )
