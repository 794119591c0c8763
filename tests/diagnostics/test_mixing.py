"""R-hat and effective sample sizes, against ArviZ's."""

import warnings

import numpy as np
import pytest
from scipy.signal import lfilter

from herring.diagnostics.mixing import bulk_ess, mixing

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # ArviZ announces its next version on import.
    import arviz


@pytest.mark.parametrize(("chains", "length"), [(2, 20), (2, 23), (4, 500), (3, 333)])
def test_the_checks_are_arvizs(chains, length):
    random = np.random.default_rng(length)
    noise = random.normal(size=(chains, length, 4))
    runs = [lfilter([1.0], [1.0, -memory], noise, axis=1) for memory in (-0.7, 0.0, 0.5, 0.95, 1.0)]
    apart, tied, skewed = noise + np.arange(chains)[:, None, None], runs[2].round(), np.exp(3 * runs[2])
    draws = np.dstack([*runs, apart, tied, skewed])
    expected = [
        (arviz.rhat(each), arviz.ess(each, method="bulk"), arviz.ess(each, method="tail"))
        for each in np.moveaxis(draws, -1, 0)
    ]
    np.testing.assert_allclose(mixing(draws), expected, rtol=1e-9)
    np.testing.assert_allclose(bulk_ess(draws), np.array(expected)[:, 1], rtol=1e-9)


def test_chains_that_disagree_are_caught_and_a_fixed_quantity_is_not_judged():
    draws = np.random.default_rng(1).normal(size=(4, 500, 3))
    draws[0, :, 1] += 1.0
    draws[:, :, 2] = 7.0
    found = mixing(draws)
    assert found.r_hat[0] < 1.01 < found.r_hat[1] and found.loc[2].isna().all()
