"""Whole estimations with the balanced model, and fits of either model from an earlier one."""

from dataclasses import replace

import numpy as np
import pytest

import herring
from herring.config.model import Model
from herring.engine.code import code_of
from herring.models.balanced import search
from herring.models.balanced.estimator import UNSETTLED, judge, starting_point
from herring.models.balanced.objective import Differentiable, Objective
from herring.models.estimator import ESTIMATORS, fit
from herring.models.fit import Outcome
from herring.models.fit_file import fit_table, restore_fit, series_of
from herring.models.optimum import reopen
from herring.stock.data import one_more_year, peel
from herring.stock.reading import region_data
from tests.asm.simulator import simulate
from tests.asm.variants import SCHEDULE, without

BALANCED = Model(kind="balanced")
DATA, TRUE_BIOMASS_T = simulate(3, sd=0.2)


@pytest.fixture(scope="module")
def fitted():
    return fit(DATA, BALANCED)


def assert_same_stock(one, other, rtol=3e-3):
    np.testing.assert_allclose(one.stock.spawning_biomass_t, other.stock.spawning_biomass_t, rtol=rtol)


def test_a_synthetic_stock_is_recovered_within_its_intervals(fitted):
    errors = np.log(fitted.stock.spawning_biomass_t / TRUE_BIOMASS_T)
    assert (np.abs(errors) < 1.96 * fitted.spawning_biomass_cv).mean() > 0.85
    assert fitted.spawning_biomass_cv.max() < 0.25
    for name, true in {
        "surface_sd": 0.2,
        "dive_sd": 0.2,
        "recruitment_sd": 0.7,
        "availability_sd": 0.25,
    }.items():
        assert fitted.variances[name] == pytest.approx(true, rel=0.35)


@pytest.mark.parametrize(("region", "years_removed"), [("HG", 0), ("WCVI", 8), ("CC", 7)])
def test_the_quick_search_ends_where_the_plain_iteration_does(data_2003, region, years_removed):
    """The plain iteration all but stalls on this peel of WCVI, and that of CC has two fixed points."""
    data = peel(data_2003[region], years_removed)
    function = Differentiable(Objective(data, BALANCED, {}))
    plain = judge(function, *search.alternate(function, starting_point(function.objective), 1000))
    quick = fit(data, BALANCED)
    assert quick.variances == pytest.approx(plain.variances, rel=0.01)
    assert_same_stock(quick, plain)
    assert quick.steps < plain.steps / 3


def test_every_peel_of_the_2003_data_converges(data_2003):
    assert all(
        fit(peel(data, years), BALANCED).converged for data in data_2003.values() for years in range(11)
    )


@pytest.mark.parametrize(
    ("region", "biomass_t", "cv", "sds", "mortality"),
    [
        ("HG", 14_680, 0.28, (0.65, 0.38), (0.29, 0.90)),
        ("PRD", 25_680, 0.20, (0.46, 0.25), (0.33, 0.63)),
        ("CC", 42_900, 0.18, (0.50, 0.23), (0.24, 0.97)),
        ("SoG", 92_770, 0.20, (0.29, 0.25), (0.50, 1.16)),
        ("WCVI", 17_710, 0.29, (0.43, 0.39), (0.30, 1.29)),
    ],
)
def test_the_2020_files_give_what_an_independent_prototype_did(
    files_2020, region, biomass_t, cv, sds, mortality
):
    """The prototype stopped when no variance moved by 0.2%, and its figures are rounded."""
    result = fit(region_data(files_2020, region), BALANCED)
    stock, found = result.stock, result.variances
    assert stock.spawning_biomass_t[-1] == pytest.approx(biomass_t, rel=2e-3)
    assert (result.spawning_biomass_cv[-1], found["surface_sd"], found["dive_sd"]) == pytest.approx(
        (cv, *sds), abs=0.01
    )
    assert (stock.mortality.min(), stock.mortality.max()) == pytest.approx(mortality, abs=0.01)


@pytest.fixture(scope="module")
def files_2020(dfo_data):
    with pytest.warns(herring.HerringWarning):
        return herring.read(dfo_data / "dfo" / "iscam_2020")


@pytest.mark.parametrize("region", ["A27", "A2W"])
def test_the_minor_stocks_converge(files_2020, region):
    assert fit(region_data(files_2020, region), BALANCED).converged


@pytest.mark.parametrize(("table", "factor"), [("catch_t", 1e3), ("spawn_index_t", 1e-3)])
def test_a_slip_that_calls_for_an_enormous_f_converges_with_a_caution(files_2020, table, factor):
    data = region_data(files_2020, "SoG")
    getattr(data, table)[..., -1] *= factor
    result = fit(data, BALANCED)
    assert result.converged
    assert "gillnet F in 2020" in result.at_limit


@pytest.mark.parametrize("max_steps", [0, 3, 8])
def test_too_few_steps_give_a_named_status_and_no_estimates(max_steps):
    result = fit(DATA, replace(BALANCED, max_steps=max_steps))
    assert (result.outcome, result.stock, result.variances) == (Outcome.NOT_CONVERGED, None, {})
    assert result.steps == max_steps


def test_variances_that_never_settle_give_no_estimates(monkeypatch):
    monkeypatch.setattr(search, "SETTLED", 0.0)
    result = fit(peel(DATA, 30), replace(BALANCED, max_steps=130))
    assert (result.reason, result.stock) == (UNSETTLED, None)


def test_data_without_ages_fail_by_name():
    assert fit(without(DATA, ages=range(45)), BALANCED).outcome is Outcome.FAILED


def test_a_variance_without_data_is_not_reported():
    assert {"dive_sd", "cap_gillnet"}.isdisjoint(fit(peel(DATA, 30), BALANCED).variances)


def test_which_settings_apply(fitted):
    of_the_asm = {"spawn_weight": 2, "catch_weight": 2, "pool_from_age": 3, "sample_cap": 5, "francis": True}
    assert_same_stock(
        fit(DATA, replace(BALANCED, samples_without_catch="none", **of_the_asm)), fitted, rtol=0
    )
    fixed = fit(DATA, replace(BALANCED, mortality_at_age=SCHEDULE, estimate_mortality=False))
    np.testing.assert_allclose(fixed.stock.mortality, np.tile(SCHEDULE, (45, 1)))
    assert "mortality_sd" not in fixed.variances
    assert "natural_mortality" in reopen(fixed).fixed


def test_the_forecast_is_next_years_survivors_at_the_last_m(fitted):
    stock, named = fitted.stock, dict(zip(reopen(fitted).parameter_names(), fitted.parameters, strict=True))
    survivors = stock.numbers_millions[-1] * np.exp(stock.log_survival[-1])
    numbers = np.r_[np.exp(named["level[2004]"]), survivors[:-2], survivors[-2:].sum()]
    available = np.r_[
        1 / (1 + np.exp(-np.exp(named["log_slope"]) * (np.arange(1, 6) - named["mean_inflection"]))), [1] * 4
    ]
    tonnes = numbers * available * np.exp(-0.95 * stock.natural_mortality) * DATA.weight_g[-1]
    assert stock.reported()["forecast_t"] == pytest.approx(tonnes.sum(), rel=1e-5)
    advice = herring.forecast(fitted, cutoff_t=0.25 * tonnes.sum())
    assert advice.adults_t.tolist() == pytest.approx([tonnes[2:].sum()] * 3, rel=1e-5)
    assert advice.forecast_t.is_monotonic_increasing


def test_the_next_index_is_the_forecast_less_the_catch_with_the_surveys_error(fitted):
    optimum, forecast_t = reopen(fitted), fitted.stock.reported()["forecast_t"]
    unfished = optimum.next_index(np.zeros(3))
    assert unfished.median_t == pytest.approx(
        forecast_t * np.exp(-0.05 * fitted.stock.natural_mortality), rel=1e-5
    )
    assert unfished.log_sd == pytest.approx(
        np.hypot(fitted.forecast_cv, fitted.variances["dive_sd"]), rel=0.01
    )
    fished = optimum.next_index(np.array([0.0, 0.1, 0.2]) * forecast_t)
    assert fished.median_t == pytest.approx(unfished.median_t - 0.3 * forecast_t, rel=0.01)
    assert fished.log_sd > unfished.log_sd


def test_a_stored_fit_is_restored_whole(fitted):
    table = fit_table(fitted, "balanced", 0)
    restored = restore_fit(table.to_pylist()[0], DATA, BALANCED)
    assert (restored.variances, restored.forecast_cv) == (fitted.variances, fitted.forecast_cv)
    assert fit_table(restored, "balanced", 0).to_pylist() == table.to_pylist()
    assert reopen(restored).point.value == pytest.approx(fitted.objective)
    np.testing.assert_allclose(series_of(table)["natural_mortality"], fitted.stock.mortality[:, 0])


def test_a_jittered_start_and_synthetic_data_lead_back(fitted):
    optimum, random = reopen(fitted), np.random.default_rng(0)
    assert_same_stock(optimum.jittered(random, 0.3), fitted, rtol=1e-5)
    assert_same_stock(fit(*optimum.simulate(random)), fitted, rtol=0.5)
    assert optimum.residuals().spawn == pytest.approx(
        np.log(DATA.spawn_index_t / fitted.stock.predicted_index_t)
    )
    assert optimum.age_samples().fish.shape == DATA.fish_aged.shape


@pytest.mark.parametrize("model", [Model(), BALANCED], ids=lambda model: model.kind)
class TestStart:
    @pytest.mark.parametrize(("earlier", "now"), [(1, 0), (0, 1)])
    def test_saves_steps_and_changes_nothing(self, data_2003, model, earlier, now):
        data = data_2003["PRD"]
        warm = fit(peel(data, now), model, start=fit(peel(data, earlier), model))
        cold = fit(peel(data, now), model)
        assert_same_stock(warm, cold)
        assert warm.steps < 0.65 * cold.steps

    def test_may_be_any_fit(self, model, fitted):
        cold = fit(DATA, model)
        unconverged, other_years = fit(DATA, Model(max_steps=0)), fit(DATA._replace(years=DATA.years + 5))
        for start in (unconverged, other_years, fitted, fit(one_more_year(DATA))):
            assert_same_stock(fit(DATA, model, start), cold)


def test_a_fit_depends_on_the_shared_equations_and_not_on_the_other_model():
    for kind, other in (("asm", "balanced"), ("balanced", "asm")):
        files = code_of("herring.steps.fit", unused={ESTIMATORS[other]}).files
        assert {"models/population/dynamics.py", f"models/{kind}/objective.py"} <= {*files}
        assert not any(name.startswith(f"models/{other}/") for name in files)
