"""The sampler draws from the right distribution, keeps to its budget, and says what that bought."""

import numpy as np
import pytest
from scipy import stats

from herring.config.sections import Posterior
from herring.diagnostics import posterior, tables
from herring.diagnostics.chains import Chains
from herring.diagnostics.states import Sampling
from herring.models.estimator import fit
from herring.models.optimum import reopen
from tests.asm.simulator import simulate

SHAPES = np.array([1.0, 2.0, 30.0])


def log_gammas(z):
    """The logs of gamma variables, which are skewed and differ sevenfold in spread."""
    logs = z + np.log(SHAPES)
    return logs @ SHAPES - np.exp(logs).sum(axis=1), SHAPES - np.exp(logs)


def normal(z):
    return -np.vecdot(z, z) / 2, -z


@pytest.fixture(scope="module")
def optimum():
    return reopen(fit(simulate(21, years=25, first_year=1975, closed=())[0]))


def sample(optimum, **settings):
    """Sample a standard normal in place of the density, which is quick, and count its evaluations."""
    calls = []
    density = optimum.density()._replace(log_and_gradient=lambda z: calls.extend(z) or normal(z))
    row, sampled = posterior.sample(optimum, density, Posterior(**{"tune": 30} | settings))
    return row, sampled and sampled[0], len(calls)


def test_the_chains_find_a_skewed_distribution():
    chains = Chains(log_gammas, 3, chains=4, budget=10**6, seed=1)
    chains.tune(200)
    gammas = SHAPES * np.exp(chains.draw(2500)[0])
    for chance in (0.025, 0.5, 0.975):
        below = (gammas < stats.gamma.ppf(chance, SHAPES)).mean(axis=(0, 1))
        assert below == pytest.approx(chance, abs=4 * np.sqrt(chance * (1 - chance) / 4000))


def test_chains_that_move_in_step_are_not_correlated():
    z = Chains(normal, 1, chains=4, budget=10**6, seed=1).draw(1000)[0][:, :, 0]
    for values in (z, z**2):
        assert np.abs(np.corrcoef(values) - np.eye(4)).max() < 0.12


def test_tuning_learns_the_spread():
    sd = np.array([0.2, 1.0, 4.0])
    chains = Chains(lambda z: (normal(z / sd)[0], -z / sd**2), 3, chains=4, budget=10**6, seed=1)
    chains.tune(1500)
    assert np.linalg.norm(chains.scale, axis=1) == pytest.approx(sd, rel=0.1)


def test_a_path_that_breaks_down_is_counted_and_not_followed():
    def cut_off(z):
        return np.where(z[:, 0] < 2, normal(z)[0], np.nan), -z

    chains = Chains(cut_off, 1, chains=2, budget=10**6, seed=1)
    z, diverged = chains.draw(200)
    assert z.max() < 2 and diverged.any() and (np.diff(z[:, :, 0])[diverged[:, 1:]] == 0).all()
    assert (diverged[0] != diverged[1]).any() and np.isfinite(z).all()


@pytest.mark.parametrize(("draws", "tune"), [(20, 30), (5000, 20_000)])
def test_the_budget_bounds_tuning_and_every_extension(optimum, draws, tune):
    row, found, calls = sample(optimum, draws=draws, tune=tune, chains=2, most_evaluations=1000)
    assert 950 < calls == row["evaluations"] <= row["most_evaluations"] == 1000
    assert 0 < row["tuning_evaluations"] <= 250 and found.diverging.shape[1] > 20
    assert row["state"] is Sampling.OUT_OF_BUDGET and row["budget_ran_out"]


def test_chains_go_on_to_most_draws_and_keep_what_they_had(optimum):
    _, first, _ = sample(optimum, draws=20, most_draws=0)
    row, longer, _ = sample(optimum, draws=20, most_draws=50)
    assert longer.diverging.shape == (4, 50) and row["state"] is Sampling.NOT_MIXED
    assert not row["budget_ran_out"]
    np.testing.assert_array_equal(longer.parameters[:, :20], first.parameters)
    assert longer.values["q"][3, 45] == pytest.approx(optimum.reconstruct(longer.parameters[3, 45]).q)
    assert not np.array_equal(sample(optimum, draws=20, most_draws=0, seed=2)[1].parameters, first.parameters)


def test_chains_that_have_mixed_stop_and_may_mix_on_a_spent_budget(optimum):
    row, found, calls = sample(optimum, draws=800)
    assert (row["state"], row["budget_ran_out"], found.diverging.shape) == (Sampling.MIXED, False, (4, 800))
    row, found, _ = sample(optimum, draws=800, most_evaluations=calls - 1)
    assert (row["state"], row["budget_ran_out"], found.diverging.shape) == (Sampling.MIXED, True, (4, 799))


def test_a_budget_that_buys_too_few_draws_gives_no_risks(optimum):
    found = posterior.posterior_tables(optimum.fit, Posterior(chains=16, most_evaluations=1000))
    (row,) = found.pop(tables.SAMPLER)
    assert row["state"] is Sampling.BUDGET_TOO_SMALL and row["evaluations"] <= 1000 and not found
