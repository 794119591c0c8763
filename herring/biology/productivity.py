"""Gathers the tables of growth, production, Ricker curves and unfished biomass."""

from collections.abc import Collection, Iterable, Sequence
from math import log, nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.biology import growth, tables
from herring.biology.bootstrap import bootstrap_unfished, long_term_schedule
from herring.biology.dynamic_pool import LOSSES, carrying_capacity
from herring.biology.production import Rates, adult_mortality, production_budget, recruit_biomass_t
from herring.biology.ricker import PEAK, Ricker, StockRecruit, fit_ricker, pair_by_year_class
from herring.biology.samples import stock_composition
from herring.biology.states import Approach, Loss, NoEstimate, Standing, YearClasses, standing
from herring.config.sections import Settings
from herring.models.fit import Fit
from herring.models.reconstruction import Reconstruction
from herring.tables import Row, Written

MOST_OVER_LARGEST = 1.5
"""An unfished biomass over this many times the largest biomass that the stock has had is not credible."""


class RickerFit(NamedTuple):
    """A Ricker curve, with the year-classes left out of it and any doubts. `ricker` is None if none fits."""

    fit: YearClasses
    ricker: Ricker | None = None
    remarks: Sequence[str] = ()
    excluded: str = ""
    n_year_classes: int | None = None

    def row(self) -> Row:
        """Return this curve as a row of the `ricker` table."""
        row = {"fit": self.fit, "excluded": self.excluded, "n_year_classes": self.n_year_classes}
        if self.ricker is None:
            return row | standing(*self.remarks, estimated=False)
        peak = {name: getattr(self.ricker, name) for name in PEAK}
        return row | self.ricker._asdict() | peak | standing(*self.remarks)


def ricker_fit(points: StockRecruit, excluded: Collection[int] = (), doubts: Sequence[str] = ()) -> RickerFit:
    """Fit a Ricker curve to all but the `excluded` year-classes. `doubts` are added to its own remarks."""
    kept, ricker = ~np.isin(points.year_class, list(excluded)), None
    absent = sorted(set(excluded) - set(points.year_class))
    remarks = [*doubts, *(f"there is no {year} year-class to leave out" for year in absent)]
    try:
        ricker = fit_ricker(points.spawning_biomass_t[kept], points.recruitment_t[kept])
        if ricker.b_per_kt < 2 * ricker.b_per_kt_se:
            remarks.append("b is less than two standard errors above zero")
    except NoEstimate as why:
        remarks.append(str(why))
    fit = YearClasses.WITHOUT_CHOSEN if excluded else YearClasses.ALL
    return RickerFit(fit, ricker, remarks, ", ".join(map(str, points.year_class[~kept])), kept.sum())


def pool_estimate(curve: RickerFit, rates: Rates, loss: Loss, largest_spawning_t: float) -> Row:
    """Return the dynamic pool's unfished biomass as a table row, or the reason why there is none."""
    per_year = LOSSES[loss](rates)
    method = f"{Approach.DYNAMIC_POOL}_{loss}" + ("" if curve.fit is YearClasses.ALL else f"_{curve.fit}")
    row: Row = {"method": method, "approach": Approach.DYNAMIC_POOL, "loss": loss, "fit": curve.fit}
    row["loss_per_year"], remarks = per_year, list(curve.remarks)
    if curve.ricker is None:
        return row | standing(*remarks, estimated=False)
    try:
        if np.isnan(per_year):
            raise NoEstimate("no seine or winter age sample has adults to weight the growth factors by")
        capacity = carrying_capacity(curve.ricker, per_year)
    except NoEstimate as why:
        return row | standing(why, estimated=False)
    if not capacity.settled:
        remarks.append("the run does not settle; this is the mean of its last century")
    if capacity.equilibrium_t > largest_spawning_t:
        remarks.append("beyond the largest spawning biomass in the stock-recruit data")
    row |= {"unfished_biomass_t": capacity.simulated_t, "equilibrium_t": capacity.equilibrium_t}
    return row | standing(*remarks)


def productivity_tables(base_fits: Iterable[Fit], config: Settings) -> Written:
    """Return the tables of productivity for these fits' regions, with the Cutoffs that they imply."""
    regions = {fit.data.region: _region_tables(fit, config) for fit in base_fits}
    return {
        table: pd.concat(table.frame(own[table]).assign(region=region) for region, own in regions.items())
        for table in next(iter(regions.values()))
    }


def _region_tables(fit: Fit, config: Settings) -> Written:
    region, stock, settings = fit.data.region, fit.stock, config.biology
    excluded = settings.exclude_year_classes.get(region, [])
    exclusions: dict[YearClasses, list[int]] = {YearClasses.ALL: []}
    if excluded:
        exclusions[YearClasses.WITHOUT_CHOSEN] = excluded
    by_age = growth.growth_table(fit.data)
    adults = by_age.iloc[growth.WEIGHTED_AGES]
    factor = float(growth.weighted_growth_factor(adults.growth_factor.values, adults.pct_at_age.values))
    rates = Rates(log(factor), nan if stock is None else adult_mortality(stock), settings.spawn_fraction)
    bootstrap: Row = {"method": Approach.BOOTSTRAP, "approach": Approach.BOOTSTRAP}

    if stock is None:
        remarks, largest_t = [f"there is no base fit ({fit.status})"], nan
        curves = [RickerFit(name, remarks=remarks) for name in exclusions]
        yearly: Written = {tables.PRODUCTION: [], tables.PRODUCTION_AVERAGES: [], tables.STOCK_RECRUIT: []}
    else:
        # A fit can converge with M near zero, and unfished biomass then has almost no bound.
        remarks = [f"the base fit is at a limit: {', '.join(fit.at_limit)}"] if fit.at_limit else []
        recruits_t = recruit_biomass_t(stock, at_season_start=settings.recruits_at == "season_start")
        points = pair_by_year_class(fit.data.years, stock.spawning_biomass_t, recruits_t)
        curves = [ricker_fit(points, each, remarks) for each in exclusions.values()]
        largest_t = points.spawning_biomass_t.max(initial=0.0)
        pairs = pd.DataFrame(points._asdict()).assign(excluded=np.isin(points.year_class, excluded))
        yearly = _production(stock, recruits_t, rates) | {tables.STOCK_RECRUIT: pairs}
        # Every region starts from the same seed, so that none depends on which others are in the run.
        bootstrap |= bootstrap_unfished(
            stock.recruits_millions, long_term_schedule(stock), settings.replicates, settings.seed
        )._asdict()

    status = standing(*remarks, estimated=stock is not None)
    pools = [pool_estimate(curve, rates, loss, largest_t) for loss in Loss for curve in curves]
    estimates = tables.PRODUCTIVITY.frame([bootstrap | status, *pools])
    largest_seen_t = nan if stock is None else stock.prefishery_biomass_t.max()
    rates_row = {
        "weighted_growth_factor": factor,
        "growth_rate": rates.growth,
        "natural_mortality": rates.mortality,
        "spawn_fraction": rates.spawn_fraction,
        "net_production_per_t": rates.net_production,
    }
    return yearly | {
        tables.PRODUCTIVITY: estimates.assign(
            cutoff_t=settings.cutoff_fraction * estimates.unfished_biomass_t,
            cutoff_lower_95_t=settings.cutoff_fraction * estimates.lower_95_t,
            cutoff_upper_95_t=settings.cutoff_fraction * estimates.upper_95_t,
            cutoff_in_force_t=config.advice.cutoffs_t.get(region),
            credible=fit.plausible
            & (estimates.state == Standing.OK)
            & (estimates.unfished_biomass_t <= MOST_OVER_LARGEST * largest_seen_t),
        ),
        tables.GROWTH: by_age,
        tables.PRODUCTION_RATES: [rates_row | status],
        tables.RICKER: [curve.row() for curve in curves],
    }


def _production(stock: Reconstruction, recruits_t: np.ndarray, rates: Rates) -> Written:
    data = stock.data
    budget = production_budget(stock.spawning_biomass_t, data.catch_t.sum(axis=0), recruits_t, rates)
    by_year = pd.DataFrame(budget._asdict())
    factors = growth.yearly_growth_factor(data.weight_g, stock_composition(data))
    return {
        tables.PRODUCTION: by_year.assign(year=data.years[1:], growth_factor=factors),
        tables.PRODUCTION_AVERAGES: [
            {"quantity": name.removesuffix("_t"), "average_t": by_year[name].mean()}
            for name in budget._fields
        ],
    }
