"""Standard errors, profiles, the posterior and the decision table."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from herring.config.model import Model
from herring.config.rules import HarvestRule
from herring.config.sections import Posterior
from herring.diagnostics import posterior, profiles
from herring.diagnostics.decision import ForecastDraws, decision_table, round_catches_t
from herring.diagnostics.intervals import standard_errors
from herring.models.asm.whitening import Whitening
from herring.models.estimator import fit
from herring.models.optimum import reopen
from tests.asm.simulator import simulate
from tests.asm.variants import SCHEDULE


@pytest.fixture(scope="module")
def optimum():
    return reopen(fit(simulate(21, years=25, first_year=1975, closed=())[0]))


@pytest.fixture(scope="module")
def errors(optimum):
    return standard_errors(optimum.stock, optimum.covariance()).set_index("quantity")


def test_intervals_cover_a_simulated_truth():
    covered = []
    for seed in range(40):
        data, biomass_t = simulate(seed, years=30, first_year=1970, closed=())
        optimum = reopen(fit(data))
        table = standard_errors(optimum.stock, optimum.covariance()).set_index("quantity")
        table = table.loc[["natural_mortality", "q", "spawning_biomass_t"]]
        truth = [0.35, 0.6, *biomass_t]
        covered.append((table.lower_95 < truth) & (truth < table.upper_95))
    assert 0.9 < np.mean(covered) < 0.99


def test_a_profile_point_is_the_minimum_with_m_fixed(optimum):
    """scipy minimises over the other parameters, in whitened coordinates so that it can."""
    point = profiles.profile(optimum, "natural_mortality").iloc[0]
    place = optimum.objective.layout.names().index("log_m")
    others = np.arange(len(optimum.point.vector)) != place
    hessian = optimum.function.hessian(optimum.point, optimum.function.slopes(optimum.point))
    root = np.linalg.inv(np.linalg.cholesky(hessian[np.ix_(others, others)])).T

    def objective(z):
        vector = optimum.point.vector.copy()
        vector[place], vector[others] = np.log(point.value), vector[others] + root @ z
        found = optimum.function.evaluate(vector)
        return found.value, optimum.function.slopes(found).gradient[others] @ root

    best = minimize(objective, np.zeros(len(root)), jac=True, method="L-BFGS-B", options={"ftol": 1e-14})
    assert point.change == pytest.approx(best.fun - optimum.point.value, abs=1e-3)
    assert point.change > profiles.RISE_95
    assert point[profiles.CHANGES[1:]].sum() == pytest.approx(point.change)


@pytest.mark.parametrize("quantity", profiles.PROFILED)
def test_profile_limits_are_near_the_delta_methods_when_data_are_rich(optimum, errors, quantity):
    row = errors.loc[quantity]
    limits = profiles.limits_95(profiles.profile(optimum, quantity), row.estimate)
    assert limits == pytest.approx((row.lower_95, row.upper_95), abs=0.25 * row.standard_error)


def test_limits_of_a_known_profile_and_of_one_that_stays_flat():
    value = np.exp(np.linspace(-3, 3, 13))
    normal = pd.DataFrame({"value": value, "change": np.log(value) ** 2 / 2})
    assert profiles.limits_95(normal, 1.0) == pytest.approx(np.exp([-1.96, 1.96]), rel=1e-4)
    lower, upper = profiles.limits_95(normal.assign(change=normal.change.where(value < 1, 0.1)), 1.0)
    assert lower < 1 and np.isnan(upper)


def test_a_fixed_m_has_no_error_and_no_profile():
    fixed = reopen(
        fit(simulate(21, m=SCHEDULE)[0], Model(mortality_at_age=SCHEDULE, estimate_mortality=False))
    )
    assert standard_errors(fixed.stock, fixed.covariance()).standard_error[0] == 0
    assert profiles.profile(fixed, "natural_mortality").empty


def test_the_samplers_coordinates_keep_the_density(base_fits):
    """The log volume and the gradient, against a Jacobian by central differences."""
    optimum = reopen(base_fits["WCVI"])
    whitening = Whitening(optimum.objective, optimum.point, optimum.covariance().root)
    random = np.random.default_rng(1)
    assert [block.stop > block.start for block, _ in whitening.blocks] == [True] * 4
    size = len(whitening.centre)
    np.testing.assert_allclose(whitening(np.zeros(size))[0], whitening.centre, atol=1e-12)
    offsets = []
    for z in random.normal(size=(3, size)):
        pairs = [(whitening(z + step), whitening(z - step)) for step in 1e-5 * np.eye(size)]
        jacobian, d_log_volume = (np.array([(up[i] - down[i]) / 2e-5 for up, down in pairs]) for i in (0, 1))
        _, log_volume, by_z = whitening(z)
        by_x = random.normal(size=size)
        np.testing.assert_allclose(by_z(by_x), jacobian @ by_x + d_log_volume, atol=1e-6)
        offsets.append(np.linalg.slogdet(jacobian)[1] - log_volume)
    assert np.ptp(offsets) < 1e-5


def test_the_posterior_of_rich_data_is_near_the_normal_approximation(optimum, errors):
    settings = Posterior(chains=2, tune=150, draws=1200, most_draws=1200, seed=1)
    _, (draws, summary) = posterior.sample(optimum, optimum.density(), settings)
    summary = summary.set_index("quantity")
    names = ["natural_mortality", "q", "current_biomass_t", "forecast_adults_t"]
    ends = ["lower_95", "upper_95"]
    distance = (summary.loc[names, ends] - errors.loc[names, ends]).div(errors.standard_error[names], axis=0)
    assert distance.abs().max(axis=None) < 0.6
    assert summary.r_hat.max() < 1.05 and summary.ess_bulk[names].min() > 400
    assert not draws.diverging.any()


def test_decision_table_worked_case():
    """Two draws of adults, 900 and 1,400 t, and year classes worth 100, 200 and 600 t."""
    draws = ForecastDraws.from_tables(
        pd.DataFrame({"forecast_adults_t": [900.0, 1400], "forecast_from_age_1_t": [1300.0, 1700]}),
        pd.DataFrame({"recruits_t": [600.0, 100, 200] * 2}),
    )
    rule = HarvestRule("cutoff", rate=0.2).for_stock("cutoff", cutoff_t=1050)
    table = pd.DataFrame(decision_table(draws, rule, [0, 250]))
    assert list(table.p_below_cutoff) == pytest.approx([0.5, 0.5, 0, 0.5, 0, 0, 1 / 6, 1 / 3, 0, 0])
    assert list(table.p_above_harvest_rate) == pytest.approx([0, 0.5, 0, 0.5, 0, 0, 0, 1 / 3, 0, 0])


def test_round_catches():
    assert list(round_catches_t(12_500)) == list(range(0, 5001, 500))
