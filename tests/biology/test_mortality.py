"""M from samples, on a synthetic stock whose mortality is known, and the statistics on it."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from herring.biology import correlations, regression, samples, sampling_bias
from herring.biology.mortality import populations
from herring.biology.samples import Window
from herring.biology.states import NoEstimate
from herring.stock.data import RegionData
from tests.support import printed


def true_mortality(age):
    return 0.1 * np.exp(0.2 * age)


def synthetic_stock():
    """Twelve years, sampled without error. Class 1+ is two years old, and gillnets take older fish."""
    random = np.random.default_rng(0)
    weight = np.linspace(50, 200, 9) * random.uniform(0.9, 1.1, (12, 1))
    harvest = np.array([np.full(9, 0.05), np.full(9, 0.1), np.linspace(0, 0.3, 9)])
    numbers = random.uniform(50, 300, (12, 9))
    for year in range(1, 12):
        spawners = numbers[year - 1] * (1 - harvest.sum(axis=0))
        numbers[year, 1:] = spawners[:-1] * np.exp(-true_mortality(np.arange(3, 11)))
    caught = harvest[:, None] * numbers
    index = np.vecdot(numbers - caught.sum(axis=0), weight)
    years = np.arange(2010, 2022)
    return RegionData("X", years, weight, np.vecdot(caught, weight), caught.sum(axis=2), 7 * caught, index)


def estimates_of(data):
    return samples.mortality_estimates(samples.cohort_table(data), Window())


@pytest.mark.parametrize("lacking", [None, "catch numbers", "seine samples", "winter samples"])
def test_the_true_mortality_returns_at_its_age_in_years(lacking):
    data = synthetic_stock()
    if lacking == "catch numbers":
        data.catch_millions[:] = np.nan
    elif lacking:
        data.fish_aged[samples.SEINE if lacking == "seine samples" else samples.WINTER] = 0
    rows = estimates_of(data)
    assert len(rows) == 11 * 6
    assert rows.natural_mortality.to_numpy() == approx(true_mortality(rows.age.to_numpy()))
    assert rows.loc[0, ["year", "age", "age_class", "year_class"]].tolist() == [2011, 4, "3+", 2007]
    fit = pd.Series(regression.regress("X", rows))
    assert (fit.intercept, fit.slope, fit.bias) == approx((0.1, 0.2, 0))


def test_apparent_survival_includes_the_catch():
    rows = samples.cohort_table(synthetic_stock()).query("age == 3")
    assert rows.apparent_survival.to_numpy() == approx(0.85 * np.exp(-true_mortality(3)))


@pytest.mark.parametrize(
    ("array", "place", "value", "why", "years_lost"),
    [
        ("spawn_index_t", np.s_[5], np.nan, "no spawn index", {2015, 2016}),
        ("spawn_index_t", np.s_[5], 0, "no spawn index", {2015, 2016}),
        ("fish_aged", np.s_[:2, 5], 0, "no seine or winter age sample", {2015, 2016}),
        ("fish_aged", np.s_[2, 5], 0, "no age sample of the gillnet catch", {2016}),
        ("fish_aged", np.s_[1, 5, 4], 0, "none of the cohort was sampled", {2015, 2016}),
        ("catch_millions", np.s_[2, 5], 1e5, "exceeds the cohort's", {2016}),
    ],
)
def test_a_missing_estimate_says_why(array, place, value, why, years_lost):
    data = synthetic_stock()
    getattr(data, array)[place] = value
    cohorts = samples.cohort_table(data)
    lost = cohorts[cohorts.natural_mortality.isna()]
    assert set(lost.year) == years_lost
    assert lost.status.str.contains(why).all()
    assert np.isfinite(estimates_of(data).natural_mortality).all()


def test_a_survey_that_is_too_high_shows_as_growing_cohorts_and_negative_mortality():
    data, window = synthetic_stock(), Window(2014, 2019)
    data.spawn_index_t[5] *= 10
    cohorts = samples.cohort_table(data)
    summary = sampling_bias.apparent_survival_summary(cohorts, window).query("age == 4")
    assert summary[["period", "n_estimates", "n_above_one"]].values.tolist() == [
        ["before", 3, 0],
        ["within", 6, 1],
        ["after", 2, 0],
    ]
    rows = samples.mortality_estimates(cohorts, window)
    assert set(rows.year[rows.negative]) == {2015}
    assert set(rows.year[rows.used]) == {2014, 2016, 2017, 2018, 2019}


def noisy(region, seed, factor=1.0, sd=0.1, years=20):
    age = np.tile(np.arange(4, 10), years)
    mortality = factor * true_mortality(age) + np.random.default_rng(seed).normal(0, sd * np.sqrt(age / 4))
    columns = {"year": np.arange(years).repeat(6), "age": age, "natural_mortality": mortality}
    return pd.DataFrame({"region": region, **columns, "negative": mortality < 0})


def test_the_regression_agrees_with_scipys():
    rows = noisy("X", 1, sd=0.3)
    kept = rows[rows.natural_mortality >= 0]
    best, covariance = optimize.curve_fit(
        lambda age, a, b: a * np.exp(b * age), kept.age, kept.natural_mortality, [0.1, 0.2], np.sqrt(kept.age)
    )
    fit = pd.Series(regression.regress("X", rows))
    assert (fit.intercept, fit.slope) == approx(best, rel=1e-4)
    assert (fit.intercept_se, fit.slope_se) == approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    assert (fit.n_used, fit.n_negative) == (len(kept), 120 - len(kept))


def test_the_bias_from_dropping_negatives_is_that_of_a_truncated_normal():
    rows = noisy("X", 2, sd=0.3, years=5000)
    fit = pd.Series(regression.regress("X", rows))
    z = true_mortality(4) / 0.3
    assert next(regression.by_age(fit, rows))["bias"] == approx(
        0.3 * stats.norm.pdf(z) / stats.norm.cdf(z), rel=0.05
    )
    assert (fit.intercept_with_negatives, fit.slope_with_negatives) == approx((0.1, 0.2), rel=0.05)
    assert fit.intercept > 0.13


def test_the_test_of_difference_holds_its_level_and_finds_a_real_one():
    def compare(seed, factor):
        both = pd.concat([noisy("X", seed, sd=0.05), noisy("Y", 1000 + seed, factor, sd=0.05)])
        return {row["test"]: row["p"] for row in regression.difference(both, "X", "Y")}

    alike = pd.DataFrame([compare(seed, 1.0) for seed in range(80)])
    for name in ("intercept", "slope", "joint"):
        assert stats.kstest(alike[name], "uniform").pvalue > 0.01, name
    apart = compare(0, 1.5)
    assert apart["joint"] < 1e-6
    assert apart["intercept"] < 0.01


def test_partial_correlation_is_that_of_the_residuals():
    held, x, y = np.random.default_rng(4).normal(size=(3, 30)).cumsum(axis=0)
    residuals = [each - np.polyval(np.polyfit(held, each, 1), held) for each in (x, y)]
    line = stats.linregress(*residuals)
    p = 2 * stats.t.sf(abs(line.slope / line.stderr) * np.sqrt(27 / 28), 27)
    assert correlations.partial_correlation(x, y, held) == approx((line.rvalue, p))
    with pytest.raises(NoEstimate, match="straight-line"):
        correlations.partial_correlation(x, 2 * held, held)


@pytest.mark.parametrize("by_age", [False, True])
def test_a_covariate_is_found_in_the_spring_when_it_acts(by_age):
    rows = noisy("X", 5, sd=0.01)
    field = np.random.default_rng(6).normal(size=(21, 11 if by_age else 1)) * np.ones(11)
    rows["year"] += 1
    rows["natural_mortality"] += field[rows.year - 1, rows.age - 1]
    values = pd.DataFrame(field).stack().rename_axis(["year", "age"]).reset_index(name="value")
    if not by_age:
        values = values.query("age == 0").assign(age=np.nan)
    found = pd.DataFrame(correlations.correlate("X", rows, "heat", values)).query("variable == 'heat'")
    r = found.set_index("spring").partial_correlation
    assert r.preceding > 0.99
    assert abs(r.following) < 0.5


def test_table_4s_regression_column():
    table = printed("tanasichuk_survival")
    survival = regression.AgeCurve(0.14, 0.18).survival(table.age.to_numpy())
    assert survival.round(2).tolist() == table.survival_regression.tolist()


def test_the_hypothetical_population():
    rows = pd.DataFrame(populations(printed("tanasichuk_survival")))
    ratios = rows.query("region == 'WCVI' and rates == 'escapement_model'").ratio_to_others
    assert ratios.round(1).tolist() == [1.0, 1.4, 1.8, 2.3]
