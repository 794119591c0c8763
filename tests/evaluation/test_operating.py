"""The simulated stock of the closed loop and its fishery, against results worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit

from herring.biology.reference_points import reference_points
from herring.config.model import Model
from herring.evaluation.operating import Future, generators, settled_shares
from herring.evaluation.practice import Practice, recent_effort
from herring.models.estimator import fit
from herring.models.optimum import reopen
from herring.models.population.inputs import INFLECTION, LOG_SLOPE
from herring.models.projection import TrueStock, draw_stock
from herring.models.stock_recruit import fit_curve
from tests.evaluation.stocks import (
    DATA,
    FIXED_RATE,
    NO_FISHING,
    calm,
    chances,
    followed,
    simple_stock,
)
from tests.support import bundled_data


def first_season(stock, chance=None):
    future = Future(stock, "recent", [chance] if chance else calm(1))
    return stock.season(stock.past, future.conditions(0, list(stock.past.spawning_biomass_t)))


@pytest.mark.parametrize("entrants", [20.0, 2000.0])
def test_with_no_fishing_and_no_noise_a_stock_settles_at_its_unfished_biomass(loop, entrants):
    rows = followed(loop, Future(simple_stock(entrants=entrants), "recent", calm(120)), NO_FISHING)
    assert abs(rows.spawning_biomass_t[0] / 50_000 - 1) > 0.5
    assert rows.spawning_biomass_t.iloc[-1] == pytest.approx(50_000, rel=1e-5)


def test_a_stock_drawn_from_a_fit_settles_at_its_own_unfished_biomass(loop, drawn):
    """B₀ is that of the long-term M and weights, so the future must have both."""
    future = Future(replace(drawn, curve=drawn.curve._replace(recruitment_sd=0.0)), "returning", calm(150))
    future.weight_g = DATA.weight_g.mean(axis=0)
    last = followed(loop, future, NO_FISHING).iloc[-1]
    assert last.spawning_biomass_t == pytest.approx(drawn.curve.unfished_biomass_t, rel=1e-6)
    assert last.limit_t == pytest.approx(0.3 * last.spawning_biomass_t, rel=1e-6)


def test_a_fixed_rate_with_perfect_knowledge_reaches_the_equilibrium_worked_by_hand(loop):
    """The seines' period has 0.025 M = 0.0125, so 20% is taken where F / Z × (1 − e^−Z) = 0.2: F = 0.22465.

    A year's survival is s = e^−(0.5 + F) = 0.48449, and a recruit gives 100 s / (1 − s) = 93.984 g, which is
    0.60969 of φ. So B / B₀ = (4 h × 0.60969 − (1 − h)) / (5 h − 1) = 0.53163, and B = 26,582 t. Before the
    fishery there were B e^(F + 0.025) = 34,120 t.
    """
    last = followed(loop, Future(simple_stock(), "recent", calm(150)), FIXED_RATE).iloc[-1]
    assert last.spawning_biomass_t == pytest.approx(26_582, rel=1e-4)
    assert last.prefishery_biomass_t == last.forecast_t == pytest.approx(34_120, rel=1e-4)
    assert last.catch_t == pytest.approx(6_823.9, rel=1e-4)


def test_the_seed_the_region_and_the_replicate_each_change_the_draws():
    cases = [(1, "HG", 0), (2, "HG", 0), (1, "CC", 0), (1, "HG", 1)]
    assert len({random.random() for case in cases for random in generators(*case)}) == 8


def test_draws_have_the_spread_that_the_fit_reports():
    """WCVI's year classes come in long runs, so draws that ignored them would have half the spread."""
    balanced = fit(bundled_data()["WCVI"], Model(kind="balanced"))
    optimum, random = reopen(balanced), np.random.default_rng(1)
    stocks = [draw_stock(optimum, random) for _ in range(150)]
    unfished_sd = np.log([stock.curve.unfished_biomass_t for stock in stocks]).std()
    assert unfished_sd == pytest.approx(reference_points(balanced)["unfished_biomass_cv"], rel=0.15)
    assert np.mean([stock.curve.autocorrelation for stock in stocks]) == pytest.approx(0.69, abs=0.1)
    logs = np.log([stock.past.spawning_biomass_t[-1] for stock in stocks])
    assert logs.std() == pytest.approx(balanced.spawning_biomass_cv[-1], rel=0.25)
    assert np.exp(logs.mean()) == pytest.approx(balanced.stock.spawning_biomass_t[-1], rel=0.06)


def test_the_expected_survey_is_the_spawning_biomass_times_the_dive_q(loop):
    rows = followed(loop, Future(simple_stock(), "recent", calm(2)), FIXED_RATE)
    np.testing.assert_allclose(rows.expected_index_t, 0.8 * rows.spawning_biomass_t)
    assert list(rows.index_cv) == [0.3, 0.3]


def test_recruitment_goes_on_from_the_last_residual_by_hand():
    """The last residual is 1. With r = 0.6 and σ = 0.5, an error of 1 adds 0.5 × 0.8."""
    stock = simple_stock(recruitment_sd=0.5)
    curve = stock.curve._replace(autocorrelation=0.6)
    scale = curve.median_entrants_millions(stock.past.spawning_biomass_t[-3]) * np.e / 20
    stock = replace(stock, curve=curve._replace(spawners_per_recruit_g=curve.spawners_per_recruit_g * scale))
    median = stock.curve.median_entrants_millions(10_000)
    for error, residuals in ((0.0, [0.6, 0.36, 0.216]), (1.0, [1.0, 1.0, 1.0]), (-1.0, [0.2, -0.28, -0.568])):
        future = Future(stock, "recent", calm(3, recruitment=error))
        entrants = [future.conditions(ahead, [10_000, 0]).entrants_millions for ahead in range(3)]
        assert np.log(np.divide(entrants, median)) == pytest.approx(residuals)


def test_lighter_fish_settle_below_unfished_biomass_by_hand(loop):
    """At 0.8 of the weight, B / B₀ = (4 × 0.6 × 0.8 − 0.4) / (5 × 0.6 − 1) = 0.76."""
    future = Future(simple_stock(), "recent", calm(120))
    future.weight_g = 0.8 * future.weight_g
    assert followed(loop, future, NO_FISHING).spawning_biomass_t.iloc[-1] == pytest.approx(38_000, rel=1e-4)
    assert future.stock.curve.settled_share(0.8 * 154.1494) == pytest.approx(0.76)


def test_the_stated_shares_are_where_an_unfished_stock_settles(loop):
    balanced = fit(bundled_data()["HG"], Model(kind="balanced"))
    curve, stated = fit_curve(balanced.stock).curve, settled_shares(balanced)
    steady = TrueStock(balanced.stock, curve._replace(recruitment_sd=0.0), balanced.model, balanced.variances)
    for model, column in (("returning", "weights"), ("recent", "weights_and_m")):
        settled_t = followed(loop, Future(steady, model, calm(150)), NO_FISHING).spawning_biomass_t.iloc[-1]
        assert settled_t / curve.unfished_biomass_t == pytest.approx(stated[f"depletion_at_recent_{column}"])


def test_a_quota_is_shared_by_effort_and_stops_at_the_largest_f(drawn):
    season, effort = first_season(drawn), np.array([0.0, 0.1, 0.3])
    stock = season.fished(5_000, effort, 1.5)
    assert (stock.catch_millions @ stock.data.weight_g[0]).sum() == pytest.approx(5_000)
    f = stock.fishing_mortality[:, 0, -1]
    assert f / f[1] == pytest.approx([0, 1, 3])
    left_t = season.fished(1e9, effort, 1.5).spawning_biomass_t
    assert left_t == pytest.approx(0.22313 * season.unfished.spawning_biomass_t, rel=1e-5)


def test_effort_is_that_of_the_last_ten_years_with_a_fishery():
    fishing = np.array([[9.0] + [0.0] * 15, [0.0] + [0.2] * 10 + [0.0] * 5, [0.0] * 10 + [1.0] + [0.0] * 5])
    assert recent_effort(fishing) == pytest.approx([0, 0.2, 0.1])
    assert list(recent_effort(0 * fishing)) == [0, 1, 0]


def test_m_wanders_about_its_centre_by_hand():
    """The long-term mean is 0.6 and the recent one 0.8. The last M is 1.25 of that."""
    stock = simple_stock([0.4] * 10 + [0.6] + [0.8] * 8 + [1.0])
    recent, returning = (np.exp(Future(stock, name, calm(60)).log_m) for name in ("recent", "returning"))
    assert recent[[0, 1, -1]] == pytest.approx([0.8 * 1.25**0.8, 0.8 * 1.25**0.64, 0.8])
    assert returning[[2, 14, -1]] / recent[[2, 14, -1]] == pytest.approx([0.76 / 0.8, 0.75, 0.75])
    shocked = np.exp(Future(stock, "recent", calm(2, mortality=2.0)).log_m)
    assert shocked / recent[:2] == pytest.approx(np.exp([0.2, 0.36]))


@pytest.mark.parametrize(
    ("operating_model", "last_t", "pulse", "m"),
    [
        ("depensatory", 14_999, 0.19, 0.75),
        ("depensatory", 14_999, 0.21, 0.5),
        ("depensatory", 15_001, 0.19, 0.5),
        ("returning", 14_999, 0.19, 0.5),
    ],
)
def test_m_pulses_only_after_a_spawning_below_the_limit(operating_model, last_t, pulse, m):
    future = Future(simple_stock(), operating_model, calm(1, pulse=pulse))
    assert np.exp(future.conditions(0, [50_000, last_t]).log_m) == pytest.approx(m)


def test_entrants_come_from_the_spawning_two_years_before_with_an_error_about_the_mean():
    """At B₀ / 5 the mean is h B₀ / φ = 194.62 million, and the factor is exp(0.5 × 1 − 0.5² / 2)."""
    future = Future(simple_stock(recruitment_sd=0.5), "recent", calm(1, recruitment=1.0))
    entrants = future.conditions(0, [90_000, 10_000, 70_000]).entrants_millions
    assert entrants == pytest.approx(194.62 * np.exp(0.375), rel=1e-4)


def test_availability_and_weights_go_on_as_stated(drawn):
    stock = first_season(drawn, calm(1, availability=1.0)[0]).unfished
    inflection = drawn.past.local[:, INFLECTION].mean() + drawn.variances["availability_sd"]
    slope = np.exp(drawn.past.local[0, LOG_SLOPE])
    assert stock.availability[0, 1] == pytest.approx(expit(slope * (2 - inflection)))
    assert stock.data.weight_g[0] == pytest.approx(DATA.weight_g[-10:].mean(axis=0))


def test_the_records_have_the_fits_errors_and_its_dive_q():
    true, luck = simple_stock(), chances(1)[0].sampling._replace(survey=1.0, catch=np.ones(3))
    stock = first_season(true).fished(1_000, np.array([0.0, 1.0, 0.0]), 1.5)
    seen = true.observed(stock, np.array([0.0, 400.0, 0.0]), luck)
    assert seen.spawn_index_t == pytest.approx(0.8 * np.exp(0.3) * stock.spawning_biomass_t[0])
    assert seen.catch_t == pytest.approx([0, 1_000 * np.exp(0.07), 0])
    assert seen.fish_aged.sum(axis=1) == pytest.approx([0, 400, 0])

    # 400 fish under a cap of 50 vary as 44.4 independent ones.
    samples = [
        true.observed(stock, np.full(3, 400.0), each.sampling).fish_aged[1, 0] for each in chances(600)
    ]
    share = np.mean(samples) / 400
    assert share * (1 - share) / np.var(np.divide(samples, 400)) == pytest.approx(44.4, rel=0.2)


def test_a_region_whose_seines_were_never_sampled_is_tested_by_another_gear():
    data = DATA._replace(fish_aged=DATA.fish_aged * np.array([1, 0, 1])[:, None, None])
    assert list(Practice.of(data, data).fish_to_age(np.zeros(3, bool))) == [0, 0, 400]
