"""Diagnostics see only the interface of an optimum, and make do with whatever part of it a model offers."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from herring.config.sections import Diagnostics, Posterior
from herring.diagnostics import posterior, tables
from herring.diagnostics.examination import examine
from herring.diagnostics.states import Sampling
from herring.models.asm.optimum import AgeStructuredOptimum
from herring.models.estimator import fit
from herring.models.optimum import OPTIMA, Optimum, reopen
from tests.asm.simulator import simulate


@pytest.fixture(scope="module")
def fitted():
    return fit(simulate(21, years=25, first_year=1975, closed=())[0])


def sampler_of(fitted, **settings):
    (row,) = posterior.posterior_tables(fitted, Posterior(**settings))[tables.SAMPLER]
    return row["state"], row["status"]


def test_diagnostics_import_no_model():
    modules = "herring.steps.diagnose, herring.steps.posterior, herring.steps.review, herring.steps.summarise"
    code = f"import sys, {modules}; assert 'herring.models.asm' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_model_that_only_fits_gets_its_numbers_at_age(fitted, monkeypatch):
    monkeypatch.delitem(OPTIMA, "asm")
    found = examine(reopen(fitted), Diagnostics())
    assert [table for table, rows in found.items() if len(rows)] == [tables.AT_AGE]
    assert sampler_of(fitted)[0] is Sampling.NOT_OFFERED


def test_a_model_without_a_density_has_risks_from_its_normal_approximation(fitted, monkeypatch):
    """A tenth of the forecasts fall short of a level that is 1.28 standard errors below the estimate."""
    monkeypatch.setattr(AgeStructuredOptimum, "density", Optimum.density)
    log_error = reopen(fitted).covariance().log_errors["forecast_from_age_1_t"]
    level_t = fitted.stock.forecast.from_age_1_t * np.exp(-1.2816 * log_error)
    found = posterior.posterior_tables(fitted, Posterior(chains=2, draws=1000))
    assert found[tables.SAMPLER][0]["state"] is Sampling.NORMAL
    assert (found[tables.POSTERIOR_DRAWS].forecast_from_age_1_t < level_t).mean() == pytest.approx(
        0.1, abs=0.03
    )


def test_each_reason_for_no_draws_has_its_state(fitted, monkeypatch):
    def fail(*_):
        raise RuntimeError("no start\nmore")

    monkeypatch.setattr(posterior, "sample", fail)
    assert sampler_of(fitted) == ("failed", "not sampled: the sampler failed (no start)")
    assert sampler_of(fitted, draws=0) == ("switched_off", "not sampled: `posterior.draws` is 0")
    assert sampler_of(replace(fitted, positive_definite=False))[0] == "no_optimum"
