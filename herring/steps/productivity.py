"""Growth, production, stock and recruitment, and the unfished biomass behind each region's Cutoff."""

from collections import defaultdict
from collections.abc import Iterator
from math import log, nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.biology import growth, unfished
from herring.biology.dynamic_pool import READINGS, carrying_capacity
from herring.biology.inputs import check_biology_inputs, read_printed
from herring.biology.production import Budget, Rates, adult_mortality, production_budget, recruit_biomass_t
from herring.biology.ricker import Ricker, StockRecruit, pair_by_year_class
from herring.biology.rows import OK, as_table, status_of
from herring.biology.samples import stock_composition
from herring.biology.unfished import ALL, BOOTSTRAP, WITHOUT_CHOSEN, Estimate, RickerRow, pool_method
from herring.config.plan import Config
from herring.config.sections import Biology
from herring.models.fit import Fit
from herring.published import figures as printed
from herring.steps.job import Job

Tables = dict[str, pd.DataFrame]


class RatesRow(NamedTuple):
    region: str
    weighted_growth_factor: float
    growth_rate: float
    natural_mortality: float
    spawn_fraction: float
    net_production_per_t: float
    status: str


class Check(NamedTuple):
    region: str
    quantity: str
    case: str
    recomputed: float
    printed: float


def run(job: Job) -> None:
    config = job.config
    check_biology_inputs(config)
    parts = defaultdict(list)
    for region in config.regions:
        for name, table in _region_tables(job.fit(config.key(region)), config.biology).items():
            parts[name].append(table)
    tables = {name: pd.concat(each, ignore_index=True) for name, each in parts.items()}

    ware = _ware_tables(config)
    tables["productivity"] = _with_cutoffs(tables["productivity"], config, ware["ricker"])
    curves = ware["ricker"].drop(columns="carrying_capacity_t").set_index(["region", "fit"])
    tables["ricker"] = tables["ricker"].join(curves.add_prefix("printed_"), on=["region", "fit"])
    tables["production_averages"] = _averages(tables["production"], ware["average_biomass"])
    tables["published_productivity"] = as_table(Check, _recompute(ware))
    for name, table in tables.items():
        job.write(name, table)


def _region_tables(fit: Fit, settings: Biology) -> Tables:
    region, stock = fit.data.region, fit.stock
    excluded = settings.exclude_year_classes.get(region, [])
    exclusions = {ALL: [], WITHOUT_CHOSEN: excluded} if excluded else {ALL: []}
    by_age = growth.growth_table(fit.data)
    adults = by_age.iloc[growth.WEIGHTED_AGES]
    factor = float(growth.weighted_growth_factor(adults.growth_factor.values, adults.pct_at_age.values))
    rates = Rates(log(factor), nan if stock is None else adult_mortality(stock), settings.spawn_fraction)

    if stock is None:
        status = f"there is no base fit ({fit.status})"
        years, budget = np.zeros(0, int), Budget(*np.zeros((len(Budget._fields), 0)))
        points = StockRecruit(years, np.zeros(0), np.zeros(0))
        curves = [RickerRow(region, name, status=status) for name in exclusions]
        bootstrap = Estimate(region, BOOTSTRAP, status=status)
    else:
        status = _cautions(fit)
        recruits_t = recruit_biomass_t(stock, at_season_start=settings.recruits_at == "season_start")
        years = fit.data.years[1:]
        budget = production_budget(stock.spawning_biomass_t, fit.data.catch_t.sum(axis=0), recruits_t, rates)
        points = pair_by_year_class(fit.data.years, stock.spawning_biomass_t, recruits_t)
        curves = [unfished.ricker_row(region, points, each) for each in exclusions.values()]
        curves = [curve._replace(status=status_of([status, curve.status])) for curve in curves]
        # Every region starts from the same seed, so that none depends on which others are in the run.
        bootstrap = unfished.bootstrap_estimate(stock, int(settings.replicates), int(settings.seed))
        bootstrap = bootstrap._replace(status=status)

    largest_t = points.spawning_biomass_t.max(initial=0.0)
    pools = [
        unfished.pool_estimate(curve, rates, reading, largest_t) for reading in READINGS for curve in curves
    ]
    yearly_factor = growth.yearly_growth_factor(fit.data.weight_g, stock_composition(fit.data))[: len(years)]
    production = {"year": years, **budget._asdict(), "growth_factor": yearly_factor}
    pairs = {**points._asdict(), "excluded": np.isin(points.year_class, excluded)}
    return {
        "productivity": as_table(Estimate, [bootstrap, *pools]),
        "growth": by_age,
        "production_rates": as_table(RatesRow, [(region, factor, *rates, rates.net_production, status)]),
        "production": pd.DataFrame({"region": region, **production}).astype({"region": "str"}),
        "ricker": as_table(RickerRow, curves),
        "stock_recruit": pd.DataFrame({"region": region, **pairs}).astype({"region": "str"}),
    }


def _cautions(fit: Fit) -> str:
    """A fit can converge with M near zero, and unfished biomass then has almost no bound."""
    return f"the base fit is at a limit: {', '.join(fit.at_limit)}" if fit.at_limit else OK


def _ware_tables(config: Config) -> Tables:
    """Ware's tables, which have rows only if his region is in a run on the printed data."""
    tables = {}
    for name in ("growth", "average_biomass", "ricker"):
        table = read_printed(config, f"ware_{name}").assign(region=printed.WARE_REGION)
        tables[name] = table[table.region.isin(config.regions)]
    curves = tables["ricker"]
    tables["ricker"] = curves.assign(fit=curves.fit.where(curves.fit == ALL, WITHOUT_CHOSEN))
    return tables


def _with_cutoffs(estimates: pd.DataFrame, config: Config, ware_curves: pd.DataFrame) -> pd.DataFrame:
    fraction = config.biology.cutoff_fraction
    in_force = estimates.region.map(config.advice.cutoffs_t.get).astype(float)
    reported = {}
    for curve in ware_curves.itertuples():
        reported[curve.region, BOOTSTRAP] = printed.WARE_BOOTSTRAP_T
        reported |= {
            (curve.region, pool_method(each, curve.fit)): curve.carrying_capacity_t for each in READINGS
        }
    keys = zip(estimates.region, estimates.method, strict=True)
    table = estimates.assign(
        cutoff_t=fraction * estimates.unfished_biomass_t,
        cutoff_lower_95_t=fraction * estimates.lower_95_t,
        cutoff_upper_95_t=fraction * estimates.upper_95_t,
        cutoff_in_force_t=in_force,
        printed_unfished_biomass_t=[reported.get(key, nan) for key in keys],
    )
    first = ["region", "method", "unfished_biomass_t", "cutoff_t", "cutoff_in_force_t"]
    return table[[*first, *table.columns.drop([*first, "status"]), "status"]]


def _averages(production: pd.DataFrame, ware: pd.DataFrame) -> pd.DataFrame:
    means = production.groupby("region", sort=False)[list(Budget._fields)].mean()
    rows = [
        (region, name.removesuffix("_t"), mean)
        for region, of_region in means.iterrows()
        for name, mean in of_region.items()
    ]
    table = pd.DataFrame(rows, columns=["region", "quantity", "average_t"])
    table = table.astype({"region": "str", "quantity": "str", "average_t": float})
    return table.join(
        ware.set_index(["region", "quantity"]).add_prefix("printed_"), on=["region", "quantity"]
    )


def _recompute(ware: Tables) -> Iterator[Check]:
    """Ware's results from Ware's inputs, by our arithmetic."""
    table, region = ware["growth"], printed.WARE_REGION
    if table.empty:
        return
    weight_g, younger = table.mean_weight_g.to_numpy(), table.iloc[:-1]
    factors = growth.growth_factor(weight_g[:-1], weight_g[1:])
    for age, ours, theirs in zip(younger.age, factors, younger.growth_factor, strict=True):
        yield Check(region, "growth_factor", f"{age}+", ours, theirs)
    weighted = float(growth.weighted_growth_factor(factors, younger.pct_at_age.fillna(0).to_numpy()))
    yield Check(region, "weighted_growth_factor", "3+ to 5+", weighted, printed.WARE_WEIGHTED_GROWTH_FACTOR)
    yield Check(region, "growth_rate", "3+ to 5+", log(weighted), printed.WARE_RATES.growth)
    losses = {reading: loss(printed.WARE_RATES) for reading, loss in READINGS.items()}
    losses["net_production_rounded"] = -(1 - printed.WARE_RATES.spawn_fraction) * printed.WARE_NET_PRODUCTION
    for curve in ware["ricker"].itertuples():
        ricker = Ricker(curve.a, curve.b_per_kt)
        for name in ("max_recruitment_t", "spawning_biomass_at_max_t"):
            yield Check(region, name, curve.fit, getattr(ricker, name), getattr(curve, name))
        for reading, loss in losses.items():
            capacity_t = carrying_capacity(ricker, loss).simulated_t
            yield Check(region, f"dynamic_pool_{reading}_t", curve.fit, capacity_t, curve.carrying_capacity_t)
