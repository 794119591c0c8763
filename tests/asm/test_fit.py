"""Fits to synthetic data with a known truth, to awkward data, and to the 2003 assessment's."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from herring.config.model import Model
from herring.errors import InputError
from herring.models.estimator import fit
from herring.stock.data import peel
from tests.asm.simulator import simulate
from tests.asm.variants import SCHEDULE, without
from tests.support import REGIONS, printed


@pytest.mark.parametrize(("m", "q"), [(0.2, 1.5), (0.35, 0.6), (0.55, 0.9)])
def test_simulated_m_q_and_biomass_are_recovered(m, q):
    errors = []
    for seed in range(10):
        data, biomass_t = simulate(seed, m=m, q=q)
        stock = fit(data).stock
        errors.append([stock.natural_mortality / m, stock.q / q, *(stock.spawning_biomass_t / biomass_t)])
    errors = np.log(errors)
    assert np.abs(errors[:, :2].mean(axis=0)).max() < 0.04
    assert np.median(np.abs(errors[:, 2:])) < 0.05


def test_nearly_exact_data_give_nearly_exact_estimates():
    data, biomass_t = simulate(3, sample=10**7, sd=1e-4, closed=())
    stock = fit(data, Model(spawn_weight=1e6, catch_weight=1e6)).stock
    assert (stock.natural_mortality, stock.q) == pytest.approx((0.35, 0.6), rel=2e-3)
    np.testing.assert_allclose(stock.spawning_biomass_t, biomass_t, rtol=5e-3)


@pytest.mark.parametrize("estimated", [True, False])
def test_m_by_age_is_recovered(estimated):
    data, biomass_t = simulate(4, m=SCHEDULE, sample=5000, sd=0.02)
    given = tuple(np.multiply(SCHEDULE, 3.0 if estimated else 1.0))
    stock = fit(data, Model(mortality_at_age=given, estimate_mortality=estimated)).stock
    np.testing.assert_allclose(stock.mortality_at_age, SCHEDULE, rtol=0.04 if estimated else 1e-12)
    assert np.median(np.abs(stock.spawning_biomass_t / biomass_t - 1)) < 0.03


def test_francis_weights_find_overstated_sample_sizes():
    data = simulate(5, years=60, sample=100)[0]
    scale = fit(data._replace(fish_aged=20 * data.fish_aged), Model(francis=True)).sample_scale
    # The free parameters take up some of the scatter, so the factor is above 1/20, but far below 1.
    assert (scale > 1 / 40).all() and (scale < 1 / 2).all()


@pytest.mark.parametrize("years", [[10, 11, 12], [-1], [0], [-3, -2, -1]], ids=str)
@pytest.mark.parametrize(
    "kinds", [["catch"], ["ages"], ["survey"], ["catch", "ages", "survey"]], ids="+".join
)
def test_years_with_gaps_are_ordinary(years, kinds):
    data, biomass_t = simulate(6, closed=np.arange(45)[years] if "catch" in kinds else ())
    result = fit(without(data, **dict.fromkeys(kinds, years)))
    unaged = "ages" in kinds or "catch" in kinds
    assert result.converged and len(result.cautions) == (unaged and -1 in years)
    assert np.median(np.abs(result.stock.spawning_biomass_t / biomass_t - 1)) < 0.08
    assert np.isfinite(result.stock.forecast.by_recruitment_t).all()


@pytest.mark.parametrize(
    ("kind", "reason"), [("survey", "no spawn index"), ("ages", "no age sample"), ("catch", "from a catch")]
)
def test_data_that_cannot_be_fitted_give_a_reason_and_no_number(kind, reason):
    result = fit(without(simulate(7)[0], **{kind: range(45)}), Model(samples_without_catch="none"))
    assert result.status.startswith("failed") and reason in result.status
    assert (result.converged, result.stock, result.objective) == (False, None, None)


def test_a_fit_cut_short_says_so_and_gives_no_stock():
    result = fit(simulate(7)[0], Model(max_steps=2))
    assert result.status.startswith("not converged: the step limit was reached")
    assert result.max_gradient > 1e-3 and result.stock is None


def test_absurd_data_do_not_crash():
    data = simulate(7)[0]
    data.catch_t[0, 3] = data.spawn_index_t[5] = 1e300
    result = fit(data, Model(max_steps=50))
    assert not result.converged and result.status.startswith(("failed", "not converged"))


@pytest.mark.parametrize(
    ("years_removed", "cause"), [(36, "leaves 9 of Synthetic's 45 years"), (-1, "cannot be -1")]
)
def test_an_impossible_peel_is_refused(years_removed, cause):
    with pytest.raises(InputError, match=cause):
        peel(simulate(7)[0], years_removed)


def test_a_peel_before_the_dive_surveys_still_fits():
    result = fit(peel(simulate(8)[0], 25))
    assert result.converged and result.data.last_year == 1979
    assert result.stock.forecast.adults_t > 0


@pytest.mark.parametrize("region", REGIONS)
def test_the_2003_fit_is_close_to_appendix_2(base_fits, region):
    stock = base_fits[region].stock
    parameters = printed("parameters").set_index("region").loc[region]
    biomass_t = printed("reconstruction").query("region == @region").set_index("year").spawning_biomass_t
    error = (pd.Series(stock.spawning_biomass_t, stock.data.years) / biomass_t - 1).abs()
    assert base_fits[region].status == "converged" and base_fits[region].positive_definite
    assert stock.natural_mortality == pytest.approx(parameters.natural_mortality, abs=0.05)
    assert stock.q == pytest.approx(parameters.q, rel=0.2)
    assert error.median() <= 0.12 and error[2003] <= 0.2


@pytest.mark.parametrize("region", ["HG", "PRD", "CC"])
def test_m_falls_to_zero_at_a_catch_weight_of_two_as_printed(data_2003, region):
    row = printed("penalty_weights").query("region == @region and catch_weight == 2")
    assert row.natural_mortality.max() < 0.01
    assert "M near zero" in fit(data_2003[region], Model(catch_weight=2)).at_limit


@pytest.mark.parametrize("region", REGIONS)
@pytest.mark.parametrize("years_removed", [0, 9])
def test_the_objective_never_falls_as_a_weight_rises(data_2003, region, years_removed):
    data, weights = peel(data_2003[region], years_removed), [2, 20, 100, 200, 1000]
    fits = [
        fit(data, Model(spawn_weight=spawn, catch_weight=catch)) for spawn, catch in product(weights, weights)
    ]
    assert all(each.converged for each in fits)
    objective = np.reshape([each.objective for each in fits], (5, 5))
    assert (np.diff(objective, axis=0) > 0).all() and (np.diff(objective, axis=1) > 0).all()
