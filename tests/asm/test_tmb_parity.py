"""The model against its TMB reference."""

import numpy as np
import pytest

from herring.diagnostics.intervals import standard_errors
from herring.models.asm.hessian import Differentiable
from herring.models.asm.objective import Objective
from herring.models.asm.start import starting_point
from herring.models.estimator import fit
from herring.models.optimum import reopen
from tests.asm import tmb
from tests.asm.variants import MODELS, arbitrary, closed_then_unaged, without
from tests.support import REGIONS

pytestmark = pytest.mark.parity


@pytest.fixture(autouse=True)
def r():
    pytest.importorskip("rpy2", reason="needs R and rpy2")
    return tmb.r()


def differences(data, model, reference_model=None):
    """The relative differences in objective and gradient at arbitrary parameters."""
    function = Differentiable(Objective(data, model))
    vector = arbitrary(function.objective)
    point, reference = function.evaluate(vector), tmb.tmb_object(data, reference_model or model, vector)
    value, gradient = (np.ravel(reference.rx2(name)(tmb.to_r(vector))) for name in ("fn", "gr"))
    return abs(point.value / value[0] - 1), np.abs(function.slopes(point).gradient / gradient - 1).max()


@pytest.mark.parametrize("region", REGIONS)
@pytest.mark.parametrize("variant", MODELS)
def test_objective_and_gradient_agree(data_2003, region, variant):
    assert max(differences(data_2003[region], MODELS[variant])) < 1e-8


def test_they_agree_on_data_with_gaps(data_2003):
    data = without(data_2003["CC"], catch=[0, 30, -1], ages=[5, -2], survey=[1, 40, -1])
    assert max(differences(data, MODELS["base"])) < 1e-8


@pytest.mark.parametrize("variant", ["base", "shape of M", "all samples", "samples of catch"])
def test_they_agree_on_held_classes_and_samples_without_catch(data_2003, variant):
    assert max(differences(closed_then_unaged(data_2003["PRD"]), MODELS[variant])) < 1e-8


def test_they_agree_on_a_stock_that_was_never_fished(data_2003):
    assert max(differences(without(data_2003["PRD"], catch=range(53)), MODELS["base"])) < 1e-8


def test_the_comparison_can_fail(data_2003):
    assert min(differences(data_2003["HG"], MODELS["base"], MODELS["weights"])) > 1e-3


@pytest.mark.parametrize("region", REGIONS)
@pytest.mark.parametrize("variant", ["base", "shape of M", "fixed M", "closed"])
def test_optima_and_standard_errors_agree(r, data_2003, region, variant):
    data, model = data_2003[region], MODELS.get(variant, MODELS["base"])
    if variant == "closed":
        data = closed_then_unaged(data)
    ours = fit(data, model)
    # With the shape of M, WCVI has two optima 0.08 apart, and the two optimisers find one each. So only the
    # base model is searched from cold; for the others TMB starts near our optimum.
    start = starting_point(Objective(data, model))
    if variant != "base":
        start = ours.parameters + np.random.default_rng(1).normal(0, 0.05, len(start))
    reference = tmb.tmb_object(data, model, start)
    theirs = r["asm_fit"](reference, 1e-6)
    assert ours.objective == pytest.approx(theirs.rx2("objective")[0], rel=1e-10)
    np.testing.assert_allclose(ours.parameters, theirs.rx2("par"), atol=1e-3)

    report = r["sdreport"](reference, theirs.rx2("par"))
    names = np.array(report.rx2("value").names)
    errors = standard_errors(ours.stock, reopen(ours).covariance())
    compared = set(names) & set(errors.quantity)
    assert len(compared) == 6
    for name in compared:
        own = errors[errors.quantity == name]
        np.testing.assert_allclose(own.estimate, np.array(report.rx2("value"))[names == name], rtol=1e-3)
        np.testing.assert_allclose(own.standard_error, np.array(report.rx2("sd"))[names == name], rtol=1e-3)
