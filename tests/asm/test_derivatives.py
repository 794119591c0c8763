"""Analytic derivatives against central differences."""

import numpy as np
import pytest

from herring.models.asm.derived import derivatives
from herring.models.asm.hessian import Differentiable
from herring.models.asm.objective import Objective
from tests.asm.simulator import simulate
from tests.asm.variants import MODELS, arbitrary, closed_then_unaged, without

STEP = 1e-5


def differences(of, vector):
    steps = STEP * np.eye(len(vector))
    return np.array([(of(vector + step) - of(vector - step)) / (2 * STEP) for step in steps]).T


@pytest.fixture(params=[*MODELS, "none held"])
def function(request):
    data = simulate(1, years=24, first_year=1975, closed=())[0]
    data = closed_then_unaged(data) if request.param in MODELS else without(data, catch=[3, -1], ages=[5])
    return Differentiable(Objective(data, MODELS.get(request.param, MODELS["base"])))


def test_gradient(function):
    vector = arbitrary(function.objective)
    expected = differences(lambda x: function.evaluate(x).value, vector)
    gradient = function.slopes(function.evaluate(vector)).gradient
    np.testing.assert_allclose(gradient, expected, rtol=1e-6, atol=1e-8 * np.abs(expected).max())


def test_hessian(function):
    vector = arbitrary(function.objective)
    expected = differences(lambda x: function.slopes(function.evaluate(x)).gradient, vector)
    point = function.evaluate(vector)
    hessian = function.hessian(point, function.slopes(point))
    np.testing.assert_allclose(hessian, expected, rtol=1e-6, atol=1e-8 * np.abs(expected).max())


def test_the_information_matrix_is_positive_definite_far_from_the_optimum(function):
    point = function.evaluate(arbitrary(function.objective))
    information = function.hessian(point, function.slopes(point), expected=True)
    assert np.linalg.eigvalsh(information).min() > -1e-8


@pytest.mark.parametrize("expected", [True, False])
def test_the_step_found_year_by_year_is_that_of_the_whole_matrix(function, expected):
    """Damping that just lifts the lowest eigenvalue past 0, or just fails to, tests the verdict as well."""
    point = function.evaluate(arbitrary(function.objective))
    slopes = function.slopes(point)
    hessian = function.hessian(point, slopes, expected=expected)
    for lowest in (-0.01, 0.01, 1.0):
        damping = lowest - np.linalg.eigvalsh(hessian)[0]
        step = function.newton(point, slopes, damping, expected=expected)
        whole = -np.linalg.solve(hessian + damping * np.eye(len(hessian)), slopes.gradient)
        np.testing.assert_allclose(step.direction, whole, atol=1e-7 * np.abs(whole).max())
        assert step.positive_definite == (lowest > 0)


def test_reported_quantities(function):
    def logs(vector):
        return np.log(np.hstack(list(function.evaluate(vector).stock.reported().values())))

    vector = arbitrary(function.objective)
    point = function.evaluate(vector)
    sums = derivatives(function, point.stock, function.slopes(point)).values()
    np.testing.assert_allclose(
        np.log(np.hstack([each.terms.sum(axis=-1) for each in sums])), logs(vector), atol=1e-12
    )
    np.testing.assert_allclose(np.vstack([each.d_log for each in sums]), differences(logs, vector), atol=1e-7)
