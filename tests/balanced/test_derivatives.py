"""The balanced model's analytic derivatives against central differences, and against whole matrices."""

from dataclasses import replace

import numpy as np
import pytest

from herring.config.model import Model
from herring.models.balanced.estimator import starting_point
from herring.models.balanced.objective import Differentiable, Objective
from herring.models.balanced.stock import covariance, without_last_year
from herring.models.balanced.variances import leverages
from tests.asm.simulator import simulate
from tests.asm.test_derivatives import differences
from tests.asm.variants import MODELS, without

DATA = without(simulate(1, years=12, first_year=1967, closed=())[0], catch=[3, -1], ages=[5], survey=[7])
DATA = DATA._replace(catch_t=DATA.catch_t + [[0], [0], [300]] * (DATA.years > 1973))
DATA.fish_aged[2, 8:] = DATA.fish_aged[0, 8:, ::-1]
FOUR = [0, 1, 1, 2]
CASES = {name: (DATA, MODELS[name]) for name in ("base", "exponent", "shape of M", "fixed M")} | {
    "seven ages, four fisheries": (
        DATA._replace(
            weight_g=DATA.weight_g[:, :7],
            catch_t=DATA.catch_t[FOUR],
            catch_millions=DATA.catch_millions[FOUR],
            fish_aged=DATA.fish_aged[FOUR, :, :7],
        ),
        Model(),
    )
}


@pytest.fixture(scope="module", params=CASES)
def at(request):
    """A function, and a point and its slopes away from the optimum."""
    data, model = CASES[request.param]
    function = Differentiable(Objective(data, replace(model, kind="balanced", dive_from_year=1973), {}))
    start = starting_point(function.objective)
    point = function.evaluate(start + np.random.default_rng(1).normal(0, 0.1, len(start)))
    return function, point, function.slopes(point)


def test_gradient(at):
    function, point, slopes = at
    expected = differences(lambda x: function.evaluate(x).value, point.vector)
    np.testing.assert_allclose(slopes.gradient, expected, rtol=1e-6, atol=1e-8 * np.abs(expected).max())


def test_newtons_step_is_that_of_the_differenced_hessian(at):
    function, point, slopes = at
    hessian = differences(lambda x: function.slopes(function.evaluate(x)).gradient, point.vector)
    for lowest in (-1.0, 1.0):
        damping = lowest - np.linalg.eigvalsh(hessian)[0]
        step = function.newton(point, slopes, damping, expected=False)
        whole = -np.linalg.solve(hessian + damping * np.eye(len(hessian)), slopes.gradient)
        np.testing.assert_allclose(step.direction, whole, atol=1e-4 * np.abs(whole).max())
        assert step.positive_definite == (lowest > 0)


def test_covariance_and_leverages_are_those_of_the_whole_information_matrix(at):
    """The information is Jᵀ J, with J the derivative of every standardised prediction."""
    function, point, slopes = at
    objective, priors = function.objective, function.objective.priors
    age = np.arange(point.catch_shares.shape[2])
    age_variance = point.catch_shares @ age**2 - (point.catch_shares @ age) ** 2

    def jacobian(of):
        return differences(lambda x: of(function.evaluate(x)).ravel(), point.vector)

    surveys = jacobian(lambda p: p.spawn_residual * np.sqrt(2 * objective.spawn_weight))
    terms = jacobian(lambda p: priors.residuals(p.vector) * np.sqrt(priors.precision))
    catches = jacobian(lambda p: p.catch_residual / 0.07)
    ages = jacobian(lambda p: 2 * np.sqrt(p.catch_shares * objective.sample_size[:, :, None]))
    mean_ages = jacobian(lambda p: p.catch_shares @ age * np.sqrt(objective.sample_size / age_variance))
    whole = np.vstack([surveys, terms, catches, ages])
    expected = np.linalg.inv(whole.T @ whole)

    found = covariance(function, point, slopes)
    np.testing.assert_allclose(found.root @ found.root.T, expected, atol=1e-5 * expected.max())
    information, tangents = function.eliminate(point, slopes)
    leverage = leverages(objective, point, slopes, tangents, information.covariances())
    for own, j in zip(
        leverage._replace(surveys=leverage.surveys * objective.surveyed),
        (surveys, terms, mean_ages),
        strict=True,
    ):
        np.testing.assert_allclose(own.ravel(), np.vecdot(j @ expected, j), atol=1e-5)

    reported = jacobian(
        lambda p: np.log(np.hstack([*without_last_year(p.stock, objective.given).reported().values()]))
    )
    errors = np.sqrt(np.vecdot(reported @ expected, reported))
    np.testing.assert_allclose(np.hstack([*found.log_errors.values()]), errors, rtol=1e-4, atol=1e-9)


def test_one_factorisation_solves_for_any_gradient(at):
    function, point, slopes = at
    other = np.random.default_rng(2).normal(size=len(point.vector))
    root = covariance(function, point, slopes).root
    found = function.eliminate(point, slopes)[0].solve(other)
    np.testing.assert_allclose(found, root @ root.T @ other, atol=1e-8 * np.abs(found).max())
