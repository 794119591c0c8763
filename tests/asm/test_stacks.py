"""A stack of parameter vectors gives what each gives alone."""

from dataclasses import replace

import numpy as np
import pytest

from herring.models.estimator import fit
from herring.models.optimum import reopen
from herring.models.population.optimum import STACK
from tests.asm.simulator import simulate
from tests.asm.variants import MODELS, without

DATA = without(simulate(21, years=25, first_year=1975, closed=())[0], catch=[3], ages=[5, -1], survey=[7])


@pytest.mark.parametrize("name", ["base", "exponent", "fixed M"])
@pytest.mark.parametrize("chains", [3, 25])
def test_the_density_of_a_stack(name, chains):
    """There are as many chains as fisheries, or as years, so that a wrong axis would raise no error."""
    optimum = reopen(fit(DATA, MODELS[name]))
    density = optimum.density()
    z = np.random.default_rng(1).normal(0.0, 0.5, (chains, len(optimum.parameters)))
    values, gradients = zip(*map(density.log_and_gradient, z), strict=True)
    together = density.log_and_gradient(z)
    np.testing.assert_allclose(together[0], values, rtol=1e-8, equal_nan=False)
    np.testing.assert_allclose(together[1], gradients, atol=1e-7, equal_nan=False)


@pytest.mark.parametrize("kind", ["asm", "balanced"])
def test_the_stocks_of_a_stack(kind):
    optimum = reopen(fit(DATA, replace(MODELS["base"], kind=kind)))
    draws = optimum.parameters + np.random.default_rng(1).normal(0, 0.1, (STACK + 1, len(optimum.parameters)))
    for stock, alone in zip(optimum.reconstruct_each(draws), map(optimum.reconstruct, draws), strict=True):
        assert type(stock) is type(alone) and stock.held_classes == alone.held_classes
        np.testing.assert_allclose(stock.catch_millions, alone.catch_millions, rtol=1e-12)
        for name, value in alone.reported().items():
            np.testing.assert_allclose(stock.reported()[name], value, rtol=1e-12)
