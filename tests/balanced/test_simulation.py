"""Observations of a true stock have the errors that the balanced model assumes."""

import numpy as np
import pytest

from herring.models.balanced.simulation import Luck, Precision, Truth, observe, simulate
from herring.models.estimator import fit
from tests.asm import simulator

SHARES = np.array([0.0, 0.1, 0.3, 0.6])
TRUTH = Truth(1000.0, np.outer([2.0, 0.0], SHARES), np.outer([7.0, 1e-9], SHARES), np.full(4, 100.0))
SAMPLING = Precision(0.3, 0.07, np.array([400.0, 50.0]), np.array([80.0, 12.5]))


def test_errors_have_the_stated_sizes_and_a_closed_fishery_is_still_sampled():
    luck = Luck.draw(np.random.default_rng(1), 2, 4000, 4)
    years = [observe(TRUTH, SAMPLING, luck.of_year(year)) for year in range(4000)]
    index_t, catch_t, millions, aged = map(np.array, zip(*years, strict=True))
    for values, median, sd in (index_t, 1000, 0.3), (catch_t[:, 0], 200, 0.07), (millions[:, 0], 2, 0.07):
        assert np.log(values / median).mean() == pytest.approx(0, abs=0.05 * sd)
        assert np.log(values).std() == pytest.approx(sd, rel=0.05)
    assert not catch_t[:, 1].any() and np.isnan(millions[:, 1]).all()
    shares = aged / [[400], [50]]
    np.testing.assert_allclose(shares.mean(axis=0), [SHARES, SHARES], rtol=0.04)
    np.testing.assert_allclose(shares.var(axis=0), SHARES * (1 - SHARES) / [[80], [12.5]], rtol=0.1)


def test_a_fitted_stock_is_observed_with_its_own_gaps():
    data = simulator.simulate(2, years=25, first_year=1975, closed=(15,))[0]
    data.spawn_index_t[3] = np.nan
    stock, sizes = fit(data).stock, data.fish_aged.sum(axis=2)
    errors = {"index_sd": np.zeros(25), "catch_sd": 0.0, "effective_size": sizes / 4}
    synthetic = simulate(stock, stock.catch_millions, np.random.default_rng(1), **errors)
    np.testing.assert_allclose(synthetic.spawn_index_t, stock.predicted_index_t + 0 * data.spawn_index_t)
    np.testing.assert_array_equal(synthetic.catch_t > 0, data.catch_t > 0)
    np.testing.assert_array_equal(np.isnan(synthetic.catch_millions), np.isnan(data.catch_millions))
    np.testing.assert_allclose(synthetic.fish_aged.sum(axis=2), sizes)
