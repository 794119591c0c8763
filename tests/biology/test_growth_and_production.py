"""Growth, surplus energy and the production budget, against the printed tables and worked cases."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from herring.biology import growth
from herring.biology.bootstrap import long_term_schedule
from herring.biology.production import Rates, adult_mortality, production_budget, recruit_biomass_t
from tests.support import printed


def test_growth_factors_are_wares_table_1():
    table = printed("ware_growth")
    weights = table.mean_weight_g.to_numpy()
    factors = growth.growth_factor(weights[:-1], weights[1:])
    assert factors == approx(table.growth_factor[:-1], abs=5e-4)
    weighted = growth.weighted_growth_factor(factors[1:], table.pct_at_age[1:-1].to_numpy())
    assert weighted == approx(1.506, abs=5e-4)
    assert np.log(weighted) == approx(0.41, abs=5e-3)


def test_yearly_growth_follows_cohorts_and_needs_a_sample():
    weights = np.array([np.full(9, 100.0), [1, 1, 1, 120, 150, 999, 1, 1, 1], np.full(9, 100.0)])
    shares = np.array([[5, 5, 3, 1, 0, 5, 5, 5, 5], [np.nan] * 9, [1] * 9])
    spent = 100 - 21.389  # 0.049 × 100^1.32
    factors = growth.yearly_growth_factor(weights, shares)
    assert factors == approx([(3 * 120 + 150) / 4 / spent, np.nan], rel=1e-4, nan_ok=True)


@pytest.mark.parametrize("sex", ["female", "male"])
def test_surplus_energy_is_tanasichuks_table_3(sex):
    table = printed("tanasichuk_surplus_energy").query("sex == @sex")
    mass = table.total_mass_g.to_numpy()
    schedule = growth.surplus_energy(mass, table.gonad_mass_g.to_numpy())
    for name, values in schedule._asdict().items():
        assert values == approx(table[name].to_numpy(), abs=0.00501, nan_ok=True), name
    assert growth.gonad_weight_g(mass, sex) == approx(table.gonad_mass_g.to_numpy(), abs=2)


def test_wares_rates_give_the_coefficients_of_equations_1_to_3():
    rates = Rates(0.41, 0.46, 0.23)
    assert rates.dying == approx(0.37, abs=0.005)
    assert rates.mean_to_initial == approx(0.97, abs=0.006)  # 0.9754, which he cut short.
    assert rates.net_production == approx(-0.05, abs=0.005)
    assert Rates(0.4, 0.4, 0.23).mean_to_initial == 1


def test_a_worked_budget():
    halving = Rates(0.0, np.log(2), 0.25)
    budget = production_budget(np.array([800.0, 400]), np.array([9.0, 50]), np.array([9.0, 200]), halving)
    assert {name: values.item() for name, values in budget._asdict().items()} == approx(
        {
            "initial_biomass_t": 600,
            "mean_biomass_t": 300 / np.log(2),
            "adult_mortality_t": 150 / np.log(2),
            "net_production_t": -300,
            "recruitment_t": 200,
            "new_biomass_t": -100,
            "prefishery_biomass_t": 450,
            "catch_t": 50,
            "spawning_biomass_t": 400,
            "spawn_t": 100,
            "next_initial_biomass_t": 350,
            "unexplained_t": -50,
        }
    )


def test_the_1951_and_1977_year_classes_are_the_largest_as_ware_found(base_fits):
    stock = base_fits["HG"].stock
    recruits = recruit_biomass_t(stock)
    assert set(stock.data.years[np.argsort(recruits)[-2:]] - 4) == {1951, 1977}
    earlier = recruit_biomass_t(stock, at_season_start=True)
    assert recruits / earlier == approx(np.exp(-0.95 * stock.natural_mortality))


def test_adult_mortality_leaves_out_the_young(base_fits):
    stock = replace(base_fits["HG"].stock, mortality=np.array([[9, 9, 9, *[0.5] * 6]]))
    assert adult_mortality(stock) == approx(0.5)


def test_m_by_year_is_averaged_for_the_long_term_and_kept_for_each_years_recruits(base_fits):
    by_year = np.linspace(0.2, 0.6, len(base_fits["HG"].data.years))
    stock = replace(base_fits["HG"].stock, mortality=np.outer(by_year, np.ones(9)))
    assert adult_mortality(stock) == approx(0.4)
    assert long_term_schedule(stock).mortality == approx([0.4] * 9)
    survival = recruit_biomass_t(stock) / recruit_biomass_t(stock, at_season_start=True)
    assert survival == approx(np.exp(-0.95 * by_year))
