"""Gathers the tables of natural mortality as estimated from samples (Tanasichuk 1999)."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import nan

import numpy as np
import pandas as pd

from herring.biology import regression, samples, sampling_bias, tables
from herring.biology.correlations import correlate, mass_at_age
from herring.biology.growth import gonad_weight_g, surplus_energy
from herring.biology.inputs import BiologyInputs
from herring.biology.samples import AGE_YEARS, Window
from herring.biology.states import standing
from herring.config.sections import Biology
from herring.models.fit import Fit
from herring.stock.data import Array, RegionData
from herring.tables import Row, Written

POOLED, FROM_DATA = "pooled", "data"
AGES_FOLLOWED = np.arange(4, 8)
FIRST_NUMBERS = np.array([10_000.0, 5_000.0, 2_500.0, 1_250.0])


def mortality_tables(base_fits: Sequence[Fit], supplied: BiologyInputs, settings: Biology) -> Written:
    """Return the estimates of M by age, their checks, and the survival that they imply.

    They need only the fits' data. The fits themselves give just the model's survival, for comparison.
    """
    data = [fit.data for fit in base_fits]
    regions = [each.region for each in data]
    window = Window(settings.first_year, settings.last_year)
    cohorts = pd.concat(map(samples.cohort_table, data), ignore_index=True)
    estimates = samples.mortality_estimates(cohorts, window)
    trusted = estimates[estimates.in_window]

    pooled = regions if settings.pooled_regions is None else settings.pooled_regions
    stocks = {region: trusted[trusted.region == region] for region in regions}
    stocks[POOLED] = trusted[trusted.region.isin(pooled)]
    curves = {stock: regression.regress(stock, rows) for stock, rows in stocks.items()}
    if not set(pooled) & set(regions):
        curves[POOLED] |= standing("none of `biology.pooled_regions` is in this run", estimated=False)

    gaps = sampling_bias.gaps_by_year(supplied.sample_dates, supplied.spawn_dates)
    gaps = gaps[gaps.region.isin(regions)]
    survival = pd.concat(_survival(fit, curves[fit.data.region]) for fit in base_fits)
    return {
        tables.SAMPLE_NUMBERS: pd.concat(map(samples.numbers_table, data)),
        tables.APPARENT_SURVIVAL: cohorts.drop(columns="natural_mortality"),
        tables.APPARENT_SURVIVAL_SUMMARY: sampling_bias.apparent_survival_summary(cohorts, window),
        tables.MORTALITY: estimates,
        tables.MORTALITY_REGRESSION: curves.values(),
        tables.MORTALITY_BY_AGE: [
            row for stock, rows in stocks.items() for row in regression.by_age(curves[stock], rows)
        ],
        tables.MORTALITY_DIFFERENCE: [
            row | {"pooled": set(pair) <= set(pooled)}
            for pair in combinations(regions, 2)
            for row in regression.difference(trusted, *pair)
        ],
        tables.SAMPLING_GAP_YEARS: gaps,
        tables.SAMPLING_GAP: [row | {"source": FROM_DATA} for row in sampling_bias.mean_gaps(gaps, window)],
        tables.PARTIAL_CORRELATIONS: [
            row for each in data for row in _correlations(each, estimates, supplied.covariates)
        ],
        tables.SURPLUS_ENERGY: pd.concat(_surplus(each, sex) for each in data for sex in ("female", "male")),
        tables.SURVIVAL: survival,
        tables.HYPOTHETICAL_POPULATION: [row | {"source": FROM_DATA} for row in populations(survival)],
    }


def _correlations(data: RegionData, estimates: pd.DataFrame, supplied: pd.DataFrame) -> Iterator[Row]:
    region = data.region
    used = estimates[estimates.used & (estimates.region == region)]
    yield from correlate(region, used, "mass", mass_at_age(data))
    for name, values in supplied.groupby("covariate", sort=False):
        own = values[values.region.fillna(region) == region].dropna(subset="value")
        yield from correlate(region, used, name, own)


def _surplus(data: RegionData, sex: str) -> pd.DataFrame:
    mass_g = data.weight_g.mean(axis=0)[:-1]
    schedule = pd.DataFrame(surplus_energy(mass_g, gonad_weight_g(mass_g, sex))._asdict())
    return schedule.assign(region=data.region, source=FROM_DATA, sex=sex, age=AGE_YEARS[:-1])


def _survival(fit: Fit, curve: Row) -> pd.DataFrame:
    followed = np.isin(AGE_YEARS, AGES_FOLLOWED)
    mortality = nan if fit.stock is None else fit.stock.mortality.mean(axis=0)[followed]
    return pd.DataFrame({"region": fit.data.region, "age": AGES_FOLLOWED}).assign(
        survival_regression=regression.curve_of(curve).survival(AGES_FOLLOWED),
        survival_age_structured_model=np.exp(-mortality),
    )


def hypothetical_population(survival: Array) -> Array:
    """Return the number of fish aged 4 to 7 in each of four years with no recruits, given survival at age.

    Fish leave the count on reaching age 8. The paper does not say so, but only this gives its ratios.
    """
    numbers, totals = FIRST_NUMBERS, []
    for _ in AGES_FOLLOWED:
        totals.append(numbers.sum())
        numbers = np.append(0.0, (numbers * survival)[:-1])
    return np.array(totals)


def populations(survival: pd.DataFrame) -> Iterator[Row]:
    """Yield each region's hypothetical population under each `survival_` column that has all its rates."""
    for region, own in survival.groupby("region", sort=False):
        rates = own.filter(like="survival_").dropna(axis="columns")
        fish = {name: hypothetical_population(rates[name].to_numpy()) for name in rates}
        for name, totals in fish.items():
            others = [fish[other] for other in fish if other != name]
            ratios = totals / (np.mean(others, axis=0) if others else nan)
            row = {"region": region, "rates": name.removeprefix("survival_")}
            for year, (total, ratio) in enumerate(zip(totals, ratios, strict=True), start=1):
                yield row | {"year": year, "fish": total, "ratio_to_others": ratio}
