"""The cheap refit that simulations use, against ordinary fits."""

from dataclasses import replace

import numpy as np
import pytest

from herring.config.model import Model
from herring.models.balanced import search
from herring.models.balanced.estimator import fit_holding
from herring.models.estimator import fit, refit
from herring.models.fit import Outcome
from herring.stock.data import peel
from tests.asm.simulator import simulate

DATA = simulate(3, sd=0.2)[0]


@pytest.fixture(scope="module")
def last_year():
    return fit(peel(DATA, 1), Model(kind="balanced"))


def assert_same_stock(one, other, rtol):
    np.testing.assert_allclose(one.stock.spawning_biomass_t, other.stock.spawning_biomass_t, rtol=rtol)
    assert one.stock.forecast.from_age_1_t == pytest.approx(other.stock.forecast.from_age_1_t, rel=rtol)


@pytest.mark.parametrize("bfgs_steps", [search.BFGS_STEPS, 1])
def test_with_the_variances_held_it_finds_what_newtons_method_finds_from_cold(
    last_year, bfgs_steps, monkeypatch
):
    monkeypatch.setattr(search, "BFGS_STEPS", bfgs_steps)
    held = refit(DATA, last_year, hold_variances=True)
    assert held.variances == last_year.variances
    assert held.steps < 15
    assert_same_stock(held, fit_holding(DATA, last_year.model, last_year.variances), 2e-4)


def test_otherwise_it_estimates_the_variances_again(last_year):
    again, cold = refit(DATA, last_year), fit(DATA, last_year.model)
    assert again.variances == pytest.approx(cold.variances, rel=5e-3)
    assert again.variances != pytest.approx(last_year.variances, rel=5e-3)
    assert_same_stock(again, cold, 3e-3)


def test_a_refit_that_fails_says_so(last_year):
    hurried = replace(last_year, model=replace(last_year.model, max_steps=1))
    assert refit(DATA, hurried, hold_variances=True).outcome is Outcome.NOT_CONVERGED
    unsurveyed = DATA._replace(spawn_index_t=np.full(len(DATA.years), np.nan))
    assert refit(unsurveyed, last_year, hold_variances=True).outcome is Outcome.FAILED


def test_the_asm_has_no_variances_to_hold():
    earlier = fit(peel(DATA, 1))
    assert_same_stock(refit(DATA, earlier, hold_variances=True), fit(DATA, start=earlier), 1e-12)
