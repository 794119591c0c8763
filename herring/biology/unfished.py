"""A region's Ricker fits and estimates of unfished biomass as rows, each with any reason for doubt."""

from collections.abc import Collection
from math import nan
from typing import NamedTuple

import numpy as np

from herring.biology.bootstrap import Intervals, bootstrap_unfished, long_term_schedule
from herring.biology.curves import NoEstimate
from herring.biology.dynamic_pool import READINGS, carrying_capacity
from herring.biology.production import Rates
from herring.biology.ricker import Ricker, StockRecruit, fit_ricker
from herring.biology.rows import OK, status_of
from herring.models.reconstruction import Reconstruction

BOOTSTRAP = "bootstrap"
ALL, WITHOUT_CHOSEN = "all", "without_chosen"
NO_CURVE, NO_INTERVALS = Ricker(nan, nan), Intervals(nan, nan, nan, nan)


class RickerRow(NamedTuple):
    region: str
    fit: str
    excluded: str = ""
    n_year_classes: int | None = None
    ricker: Ricker = NO_CURVE
    max_recruitment_t: float = nan
    spawning_biomass_at_max_t: float = nan
    status: str = OK


def ricker_row(region: str, points: StockRecruit, excluded: Collection[int] = ()) -> RickerRow:
    kept = ~np.isin(points.year_class, list(excluded))
    left_out = ", ".join(map(str, points.year_class[~kept]))
    name = WITHOUT_CHOSEN if excluded else ALL
    absent = sorted(set(excluded) - set(points.year_class))
    remarks = [f"there is no {year} year-class to leave out" for year in absent]
    try:
        ricker = fit_ricker(points.spawning_biomass_t[kept], points.recruitment_t[kept])
    except NoEstimate as why:
        return RickerRow(region, name, left_out, kept.sum(), status=status_of([*remarks, str(why)]))
    if ricker.b_per_kt < 2 * ricker.b_per_kt_se:
        remarks.append("b is less than two standard errors above zero")
    peak = ricker.max_recruitment_t, ricker.spawning_biomass_at_max_t
    return RickerRow(region, name, left_out, kept.sum(), ricker, *peak, status_of(remarks))


class Estimate(NamedTuple):
    region: str
    method: str
    unfished_biomass_t: float = nan
    equilibrium_t: float = nan
    intervals: Intervals = NO_INTERVALS
    loss_per_year: float = nan
    status: str = OK


def pool_method(reading: str, fit: str) -> str:
    return f"dynamic_pool_{reading}" + ("" if fit == ALL else f"_{fit}")


def pool_estimate(curve: RickerRow, rates: Rates, reading: str, largest_spawning_t: float) -> Estimate:
    loss = READINGS[reading](rates)
    row = Estimate(curve.region, pool_method(reading, curve.fit), loss_per_year=loss, status=curve.status)
    if np.isnan(curve.ricker.a):
        return row
    if np.isnan(loss):
        return row._replace(status="no seine or winter age sample has adults to weight the growth factors by")
    try:
        capacity = carrying_capacity(curve.ricker, loss)
    except NoEstimate as why:
        return row._replace(status=str(why))
    settled = OK if capacity.settled else "the run does not settle; this is the mean of its last century"
    beyond = capacity.equilibrium_t > largest_spawning_t
    extrapolated = "beyond the largest spawning biomass in the stock-recruit data" if beyond else OK
    return row._replace(
        unfished_biomass_t=capacity.simulated_t,
        equilibrium_t=capacity.equilibrium_t,
        status=status_of([curve.status, settled, extrapolated]),
    )


def bootstrap_estimate(stock: Reconstruction, replicates: int, seed: int) -> Estimate:
    unfished = bootstrap_unfished(stock.recruits_millions, long_term_schedule(stock), replicates, seed)
    return Estimate(stock.data.region, BOOTSTRAP, *unfished)
