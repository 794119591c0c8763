"""Natural mortality by age from the samples, its diagnostics, and Tanasichuk's (1999) tables."""

from collections.abc import Iterator
from itertools import combinations
from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.biology import correlations, regression, samples, sampling_bias
from herring.biology.correlations import Correlation
from herring.biology.growth import SurplusEnergy, gonad_weight_g, surplus_energy
from herring.biology.hypothetical import AGES_FOLLOWED, hypothetical_population, ratio_to_others
from herring.biology.inputs import BiologyInputs, read_biology_inputs, read_printed
from herring.biology.regression import AgeCurve, AtAge, Difference, Regression
from herring.biology.rows import as_table
from herring.biology.samples import AGE_YEARS, Window
from herring.biology.sampling_bias import Gap
from herring.config.plan import Config
from herring.published import figures as printed
from herring.steps.job import Job

POOLED, AS_REPORTED = "pooled", "pooled as in the report"


def run(job: Job) -> None:
    config, settings = job.config, job.config.biology
    supplied = read_biology_inputs(config)
    for name, table in supplied._asdict().items():
        if others := sorted(set(table.region.dropna()) - set(config.regions)):
            print(
                f"`biology.{name}`: rows for {', '.join(others)} are not used, as they are not in `regions`"
            )
    window = Window(settings.first_year, settings.last_year)
    data = [job.data(region) for region in config.regions]

    job.write("sample_numbers", pd.concat(map(samples.numbers_table, data)))
    cohorts = pd.concat(map(samples.cohort_table, data), ignore_index=True)
    job.write("apparent_survival", cohorts.drop(columns="natural_mortality"))
    job.write("apparent_survival_summary", sampling_bias.apparent_survival_summary(cohorts, window))
    estimates = samples.mortality_estimates(cohorts, window)
    job.write("mortality", estimates)

    fits = _write_regressions(job, estimates)
    _write_gaps(job, supplied, window)
    job.write("partial_correlations", _correlations(job, estimates[estimates.used], supplied.covariates))
    job.write("surplus_energy", _surplus_energy(job))
    survival = _survival(job, fits)
    job.write("survival", survival)
    job.write("hypothetical_population", as_table(Trajectory, _trajectories(survival)))


def _write_regressions(job: Job, estimates: pd.DataFrame) -> dict[str, Regression]:
    config, trusted = job.config, estimates[estimates.in_window]
    named = config.biology.pooled_regions
    pooled = config.regions if named is None else named
    stocks = {region: trusted[trusted.region == region] for region in config.regions}
    stocks[POOLED] = trusted[trusted.region.isin(pooled)]
    if config.published and set(printed.TANASICHUK_COUNTS) <= set(config.regions):
        southern = estimates.region.isin(list(printed.TANASICHUK_COUNTS))
        stocks[AS_REPORTED] = estimates[southern & estimates.year.between(*printed.TANASICHUK_YEARS)]

    fits = {stock: regression.regress(stock, rows) for stock, rows in stocks.items()}
    if not set(pooled) & set(config.regions):
        fits[POOLED] = fits[POOLED]._replace(status="none of `biology.pooled_regions` is in this run")
    table = as_table(Regression, fits.values())
    job.write("mortality_regression", table.join(_printed_regressions(config), on="stock"))

    by_age = as_table(
        AtAge, [row for stock in stocks for row in regression.by_age(fits[stock], stocks[stock])]
    )
    job.write("mortality_by_age", by_age.assign(printed=printed.TANASICHUK_CURVE.mortality(by_age.age)))
    pairs = combinations(config.regions, 2)
    table = as_table(Difference, (row for pair in pairs for row in regression.difference(trusted, *pair)))
    job.write(
        "mortality_difference",
        table.assign(pooled=table.region.isin(pooled) & table.other_region.isin(pooled)),
    )
    return fits


class PrintedRegression(NamedTuple):
    stock: str
    n_estimates: int | None
    n_negative: int | None
    n_used: int | None = None
    intercept: float = nan
    slope: float = nan
    adjusted_r_squared: float = nan


def _printed_regressions(config: Config) -> pd.DataFrame:
    """The published curve is a yardstick for any data; a region's counts, only for the printed data."""
    counts = printed.TANASICHUK_COUNTS if config.published else {}
    rows = [PrintedRegression(region, *each) for region, each in counts.items()]
    estimates, negative = map(sum, zip(*printed.TANASICHUK_COUNTS.values(), strict=True))
    curve = *printed.TANASICHUK_CURVE, printed.TANASICHUK_ADJUSTED_R_SQUARED
    rows += [
        PrintedRegression(stock, estimates, negative, printed.TANASICHUK_N_USED, *curve)
        for stock in (POOLED, AS_REPORTED)
    ]
    return as_table(PrintedRegression, rows).set_index("stock").add_prefix("printed_")


def _write_gaps(job: Job, supplied: BiologyInputs, window: Window) -> None:
    gaps = sampling_bias.gaps_by_year(supplied.sample_dates, supplied.spawn_dates)
    gaps = gaps[gaps.region.isin(job.config.regions)]
    job.write("sampling_gap_years", gaps)
    reported = [
        Gap(region, "printed", *printed.SAMPLING_GAP_YEARS, None, mean, two_se)
        for region, mean, two_se in read_printed(job.config, "tanasichuk_sampling_gap").itertuples(
            index=False
        )
    ]
    job.write("sampling_gap", pd.concat([sampling_bias.gap_summary(gaps, window), as_table(Gap, reported)]))


def _correlations(job: Job, used: pd.DataFrame, supplied: pd.DataFrame) -> pd.DataFrame:
    rows: list[Correlation] = []
    for region in job.config.regions:
        covariates = {"mass": correlations.mass_at_age(job.data(region))}
        for name, values in supplied.groupby("covariate", sort=False):
            covariates[name] = values[values.region.fillna(region) == region].dropna(subset="value")
        for name, values in covariates.items():
            rows += correlations.correlate(region, used[used.region == region], name, values)
    keys = ["region", "variable", "held_constant", "spring"]
    reported = read_printed(job.config, "tanasichuk_partial_correlations").rename(
        columns={"size_spring": "spring"}
    )
    return as_table(Correlation, rows).join(reported.set_index(keys).add_prefix("printed_"), on=keys)


def _surplus_energy(job: Job) -> pd.DataFrame:
    """Each region's schedule from its mean weights and Ware's gonad equations; Table 3 from its masses."""

    def rows(region: str, source: str, sex: str, ages: np.ndarray, schedule: SurplusEnergy) -> pd.DataFrame:
        return pd.DataFrame(
            {"region": region, "source": source, "sex": sex, "age": ages, **schedule._asdict()}
        )

    parts = []
    for region in job.config.regions:
        mass_g = job.data(region).weight_g.mean(axis=0)[:-1]
        for sex in ("female", "male"):
            parts.append(
                rows(region, "data", sex, AGE_YEARS[:-1], surplus_energy(mass_g, gonad_weight_g(mass_g, sex)))
            )
    table_3 = read_printed(job.config, "tanasichuk_surplus_energy")
    if printed.SURPLUS_ENERGY_REGION in job.config.regions:
        for sex, each in table_3.groupby("sex"):
            schedule = surplus_energy(each.total_mass_g.to_numpy(), each.gonad_mass_g.to_numpy())
            parts.append(rows(printed.SURPLUS_ENERGY_REGION, "printed", sex, each.age.to_numpy(), schedule))
    keys = ["source", "sex", "age"]
    results = table_3.assign(source="printed").set_index(keys)[["surplus_energy_g", "prop_surplus_as_gonad"]]
    return pd.concat(parts).join(results.add_prefix("printed_"), on=keys)


def _survival(job: Job, fits: dict[str, Regression]) -> pd.DataFrame:
    """Table 4, with survival from each region's own regression and base fit."""
    parts = []
    for region in job.config.regions:
        stock = job.fit(job.config.key(region)).stock
        mortality = nan if stock is None else stock.mortality_at_age[np.isin(AGE_YEARS, AGES_FOLLOWED)]
        columns = {
            "age": AGES_FOLLOWED,
            "survival_regression": AgeCurve(fits[region].intercept, fits[region].slope).survival(
                AGES_FOLLOWED
            ),
            "survival_age_structured_model": np.exp(-mortality),
            "survival_published_curve": printed.TANASICHUK_CURVE.survival(AGES_FOLLOWED),
        }
        parts.append(pd.DataFrame({"region": region, **columns}))
    table_4 = read_printed(job.config, "tanasichuk_survival").set_index(["region", "age"])
    return pd.concat(parts).join(table_4.add_prefix("printed_"), on=["region", "age"])


class Trajectory(NamedTuple):
    region: str
    source: str
    rates: str
    year: int
    fish: float
    ratio_to_others: float
    printed_ratio: float


def _trajectories(survival: pd.DataFrame) -> Iterator[Trajectory]:
    sources = {
        "data": ("survival_", ["regression", "age_structured_model"]),
        "printed": ("printed_survival_", ["regression", "age_structured_model", "escapement_model"]),
    }
    for region, table in survival.groupby("region", sort=False):
        for source, (prefix, names) in sources.items():
            known = [name for name in names if table[prefix + name].notna().all()]
            fish = {name: hypothetical_population(table[prefix + name].to_numpy()) for name in known}
            for name, own in fish.items():
                others = [fish[other] for other in known if other != name]
                blank = [nan] * len(own)
                ratios = ratio_to_others(own, *others) if others else blank
                reported = (
                    printed.HYPOTHETICAL_RATIOS.get(region, blank) if name == "escapement_model" else blank
                )
                for year, values in enumerate(zip(own, ratios, reported, strict=True), start=1):
                    yield Trajectory(region, source, name, year, *values)
