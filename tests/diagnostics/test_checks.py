"""Each diagnostic on a worked case or a simulated truth."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from herring.config.model import Model
from herring.diagnostics import residuals, retrospective, sensitivity
from herring.diagnostics.flags import judged
from herring.diagnostics.hindcast import hindcasts, mase
from herring.diagnostics.refits import COMPARED, jitter, self_test
from herring.diagnostics.states import Diagnostic
from herring.models.estimator import fit
from herring.models.optimum import reopen
from herring.stock.data import peel
from tests.asm.simulator import simulate

RUN = {"scenario": "base", "region": "X", "spawn_weight": 100.0, "catch_weight": 100.0}


@pytest.fixture(scope="module")
def optimum():
    return reopen(fit(simulate(11)[0]))


def test_mohns_rho_worked_case():
    """Peel 1 is 20% high and peel 2 is 10% low, so rho is 0.05. Peel 3 failed, and must not count."""
    biomass_t = {0: [100, 200, 400, 500], 1: [999, 999, 480], 2: [999, 180], 3: [np.nan]}
    series = pd.DataFrame(
        RUN | {"peel": years, "year": 2000 + place, "spawning_biomass_t": value}
        for years, values in biomass_t.items()
        for place, value in enumerate(values)
    )
    series = series.assign(recruits_millions=series.spawning_biomass_t**2, prefishery_biomass_t=1000.0)
    fits = pd.DataFrame(RUN | {"peel": range(4), "last_year": range(2003, 1999, -1)})
    fits = fits.assign(converged=[True, True, True, False], forecast_from_age_1_t=[1, 1500, 1100, np.nan])
    fits["plausible"] = fits.converged
    (row,) = retrospective.mohn_rho(fits, retrospective.peel_errors(fits, series)).itertuples()
    assert (row.mohn_rho, row.peels_used) == (pytest.approx(0.05), 2)
    assert row.mohn_rho_recruits == pytest.approx((0.44 - 0.19) / 2)
    assert row.mohn_rho_forecast == pytest.approx((0.5 + 0.1) / 2)


def test_a_fall_in_the_objective_is_found():
    grid = pd.DataFrame(
        {
            "spawn_weight": [2, 2, 20, 20],
            "catch_weight": [2, 20, 2, 20],
            "objective": [10.0, 12.0, 11.0, 11.5],
        }
    ).assign(region="X", peel=0, converged=True, plausible=True)
    (fall,) = sensitivity.objective_falls(grid).itertuples()
    assert (fall.spawn_weight, fall.catch_weight, fall.raised) == (2, 20, "spawn_weight")


@pytest.mark.parametrize("signs", ["++++-----", "++--++---", "+-+-+-+--", "+++----++--"])
def test_the_runs_test_matches_a_count_of_every_order(signs):
    def runs(places):
        return 1 + sum((place in places) != (place + 1 in places) for place in range(len(signs) - 1))

    seen = runs({place for place, sign in enumerate(signs) if sign == "+"})
    orders = [runs(set(places)) for places in combinations(range(len(signs)), signs.count("+"))]
    values = np.array([float(f"{sign}1") for sign in signs])
    assert residuals.runs_p_value(values) == (seen, pytest.approx(np.mean(np.array(orders) <= seen)))


def test_the_runs_test_on_short_and_one_sided_series():
    assert np.isnan(residuals.runs_p_value(np.array([1.0, -1.0]))[1])
    assert residuals.runs_p_value(np.ones(12)) == (1, 0.0)


def test_residuals_add_up_to_the_objective(optimum):
    table, parts = residuals.log_residuals(optimum.fit.data, optimum.residuals()), optimum.fit.components
    half_squares = (table.standardised**2 / 2).groupby(table.series == "index").sum()
    assert (half_squares[True], half_squares[False]) == pytest.approx((parts.spawn, parts.catch))
    assert residuals.age_lack_of_fit(
        optimum.fit.data, optimum.age_samples()
    ).lack_of_fit.sum() == pytest.approx(parts.ages)
    index = table[table.series == "index"]
    np.testing.assert_allclose(index.predicted, optimum.stock.catchability * optimum.stock.spawning_biomass_t)
    np.testing.assert_allclose(table.residual, np.log(table.observed / table.predicted), atol=1e-12)


def test_age_residuals_of_a_true_model_are_no_larger_than_standard_normal(optimum):
    assert 0.6 < residuals.age_residuals(optimum.fit.data, optimum.age_samples()).residual.std() < 1.0


def test_a_drifting_survey_fails_the_runs_test(optimum):
    data = optimum.fit.data
    drifting = data._replace(spawn_index_t=data.spawn_index_t * np.exp(0.6 * np.sin(np.arange(45) / 2)))
    tests = [
        residuals.runs_tests(residuals.log_residuals(each.fit.data, each.residuals()))
        for each in (optimum, reopen(fit(drifting)))
    ]
    assert tests[0].p_value[0] > 0.05 > tests[1].p_value[0]


def test_jitter_finds_the_optimum_again_and_is_seeded(optimum):
    table = jitter(optimum, starts=4, sd=0.5, seed=1)
    assert table.reached_best.all() and table.change.abs().max() < 1e-6
    pd.testing.assert_frame_equal(table, jitter(optimum, starts=4, sd=0.5, seed=1), check_exact=True)


def test_jitter_exposes_a_fit_that_stopped_early(optimum):
    early = reopen(optimum.fit)
    early.components = early.function.evaluate(optimum.parameters + 0.01).components
    assert (jitter(early, starts=2, sd=0.5, seed=1).change < -0.1).all()


def test_the_self_test_of_a_true_model_shows_scatter_and_no_bias(optimum):
    errors = self_test(optimum, replicates=20, seed=1)[list(COMPARED)]
    assert (errors.median().abs() < 0.03).all() and (errors.std() > 0.005).all()


def test_a_q_that_is_not_estimated_has_no_self_test_error():
    table = self_test(reopen(fit(simulate(11, years=20, first_year=1990)[0])), replicates=1, seed=1)
    assert table.q_error.isna().all() and table.natural_mortality_error.notna().all()


def test_mase_worked_case():
    table = pd.DataFrame(
        {
            "observed_t": [100, 200, 300, np.nan],
            "predicted_t": [110, 170, np.nan, 5],
            "naive_t": [150, 170, 1, 9],
        }
    )
    assert mase(table) == pytest.approx((10 + 30) / (50 + 30))
    assert np.isnan(mase(table[2:]))


def test_a_true_model_hindcasts_better_than_last_years_index():
    data = simulate(12, sample=3000, sd=0.02)[0]
    fits = [fit(peel(data, years), Model(max_steps=1 if years == 3 else 500)) for years in range(12)]
    table = hindcasts(data, fits)
    assert list(table.year) == list(range(2004, 1993, -1))
    np.testing.assert_array_equal(table.naive_t, data.spawn_index_t[-2:-13:-1])
    assert list(table.peel[table.predicted_t.isna()]) == [3]
    assert mase(table) < 1


@pytest.mark.parametrize(("value", "verdict"), [(0.2, "pass"), (-0.21, "look"), (np.nan, "not available")])
def test_verdicts(value, verdict):
    assert judged("retrospective", Diagnostic.RHO, value, "within ±", 0.2)["verdict"] == verdict
