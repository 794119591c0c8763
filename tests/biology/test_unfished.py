"""The Ricker curve, the dynamic pool and the bootstrap."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit

from herring.biology import dynamic_pool as pool
from herring.biology.bootstrap import Schedule, bootstrap_unfished, numbers_per_recruit
from herring.biology.production import Rates
from herring.biology.productivity import RickerFit, pool_estimate, ricker_fit
from herring.biology.ricker import Ricker, StockRecruit, fit_ricker, pair_by_year_class
from herring.biology.states import Loss, NoEstimate, YearClasses
from tests.support import printed

WARE = Rates(0.41, 0.46, 0.23)
CURVES = list(printed("ware_ricker").itertuples())
ALL_YEARS = Ricker(3.839, 0.0931)


@pytest.mark.parametrize("row", CURVES)
def test_the_peak_of_each_printed_curve(row):
    ricker = Ricker(row.a, row.b_per_kt)
    assert round(ricker.max_recruitment_t, -2) == row.max_recruitment_t
    assert round(ricker.spawning_biomass_at_max_t, -2) == row.spawning_biomass_at_max_t


def test_the_fit_agrees_with_scipys():
    random = np.random.default_rng(1)
    spawners = random.uniform(2e3, 6e4, 40)
    recruits = ALL_YEARS.recruitment_t(spawners) * random.lognormal(0, 0.6, 40)
    best, covariance = curve_fit(lambda s, a, b: a * s * np.exp(-b * s / 1e3), spawners, recruits, [3, 0.1])
    ricker = fit_ricker(spawners, recruits)
    assert ricker[:4] == approx([*best, *np.sqrt(np.diag(covariance))], rel=1e-3)


def test_a_known_curve_returns_with_a_four_year_lag_once_its_outlier_is_left_out():
    years = np.arange(2000, 2020)
    spawners = np.random.default_rng(2).uniform(2e3, 4e4, 20)
    recruits = np.roll(ALL_YEARS.recruitment_t(spawners), 4)
    recruits[years == 2009] *= 10
    points = pair_by_year_class(years, spawners, recruits)
    row = ricker_fit(points, [2005, 1951])
    assert (row.ricker.a, row.ricker.b_per_kt, row.n_year_classes) == approx((3.839, 0.0931, 15))
    assert (row.excluded, row.row()["status"]) == ("2005", "there is no 1951 year-class to leave out")
    assert ricker_fit(points).ricker.rmse_t > 1000


def test_too_few_year_classes_give_a_reason():
    row = ricker_fit(StockRecruit(*np.arange(1.0, 13).reshape(3, 4)))
    assert row.ricker is None
    assert "at least 5 points" in row.row()["status"]
    assert row.row()["state"] == "no_estimate"


def test_the_pool_as_described_settles_near_21600_t():
    capacity = pool.carrying_capacity(ALL_YEARS, pool.loss_as_described(WARE))
    assert capacity.settled
    assert round(capacity.simulated_t, -2) == 21_600


@pytest.mark.parametrize("row", CURVES)
def test_the_printed_capacities_follow_from_net_production_alone(row):
    ricker = Ricker(row.a, row.b_per_kt)
    assert round(pool.carrying_capacity(ricker, 0.05 * 0.77).simulated_t, -3) == row.carrying_capacity_t
    unrounded = pool.carrying_capacity(ricker, pool.loss_net_production(WARE))
    assert unrounded.simulated_t == approx(row.carrying_capacity_t, rel=0.02)


@pytest.mark.parametrize("loss", [0.003, 0.04, 0.5, 0.9])
def test_the_run_ends_at_the_closed_form(loss):
    capacity = pool.carrying_capacity(ALL_YEARS, loss)
    assert capacity.simulated_t == approx(capacity.equilibrium_t, rel=1e-6)


def test_the_first_four_years_see_only_earlier_spawners():
    biomass = pool.simulate_t(ALL_YEARS, 0.5, 1000.0, 5)
    level = ALL_YEARS.recruitment_t(1000.0) / 0.5
    exact = level + (1000 - level) * np.exp(-0.5 * np.arange(51) / 10)
    assert biomass[:41] == approx(exact[:41], rel=5e-4)
    assert biomass[50] > 1.1 * exact[50]


def test_halving_the_step_quarters_the_error():
    coarse, fine, finest = (pool.simulate_t(ALL_YEARS, 0.5, 1000.0, 10, steps)[-1] for steps in (10, 20, 320))
    assert (coarse - finest) / (fine - finest) == approx(4, rel=0.05)


@pytest.mark.parametrize(
    ("ricker", "loss", "why"),
    [(Ricker(2, -0.01), 0.5, "level off"), (ALL_YEARS, 0.0, "outweighs"), (Ricker(0.3, 0.1), 0.5, "replace")],
)
def test_no_equilibrium_has_a_reason(ricker, loss, why):
    with pytest.raises(NoEstimate, match=why):
        pool.carrying_capacity(ricker, loss)


def test_cycles_and_extrapolation_are_reported():
    cycling = pool_estimate(RickerFit(YearClasses.ALL, Ricker(60.0, 0.1)), WARE, Loss.AS_DESCRIBED, 1e6)
    assert "does not settle" in cycling["status"]
    distant = pool_estimate(RickerFit(YearClasses.ALL, Ricker(3.0, 0.1)), WARE, Loss.AS_DESCRIBED, 1e4)
    assert "beyond the largest" in distant["status"]
    assert cycling["state"] == distant["state"] == "doubtful"


HALVING = Schedule(np.full(9, np.log(2)), np.array([0.0, *[1] * 8]), np.full(9, 100.0))
TONNES_PER_RECRUIT = 2 * 100 * 0.5**0.95  # 1 + 1/2 + 1/4 + … fish


def test_level_recruitment_keeps_the_stock_level():
    assert bootstrap_unfished(np.full(20, 30.0), HALVING, 100, 0) == approx([30 * TONNES_PER_RECRUIT] * 6)


def test_each_age_dies_at_its_own_rate():
    numbers = numbers_per_recruit(np.log([4, 2, 5, 1, 1, 1, 1, 2, 1.25]))
    assert numbers == approx([4, 1, 0.5, 0.1, 0.1, 0.1, 0.1, 0.1, 0.25])


def test_the_interval_is_that_of_mean_recruitment():
    recruits = np.random.default_rng(3).gamma(4, 25, 200)
    result = bootstrap_unfished(recruits, HALVING, 4000, 1)
    half_width = 1.96 * recruits.std() / np.sqrt(200) * TONNES_PER_RECRUIT
    assert result.unfished_biomass_t == approx(recruits.mean() * TONNES_PER_RECRUIT, rel=2e-3)
    *_, lower, upper, year_lower, year_upper = result
    assert (upper - lower) / 2 == approx(half_width, rel=0.05)
    assert year_lower < lower < upper < year_upper
    assert result == bootstrap_unfished(recruits, HALVING, 4000, 1)
    assert result != bootstrap_unfished(recruits, HALVING, 4000, 2)
