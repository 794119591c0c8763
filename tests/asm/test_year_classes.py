"""Year classes that no sample has seen, and samples from years with no catch."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import herring
from herring.cli import main
from herring.config.model import Model
from herring.config.sections import Diagnostics
from herring.diagnostics import tables
from herring.diagnostics.examination import examine
from herring.models.asm.objective import Objective
from herring.models.cautions import Caution
from herring.models.estimator import fit
from herring.models.fit_file import fit_table, restore_fit
from herring.models.optimum import reopen
from herring.models.year_classes import YearClass
from herring.stock.data import peel
from herring.stock.reading import read_assessment, region_data
from herring.stock.samples import fitted_samples
from tests.asm.simulator import simulate
from tests.asm.variants import arbitrary, closed_then_unaged, without
from tests.support import REGIONS, ROOT

CASES = ROOT / "tests" / "data" / "cases"


@pytest.fixture(scope="module")
def held():
    """A synthetic stock of 1975-2004, with no catch in 1999-2003 and no ages from 2002."""
    data = simulate(1, years=30, first_year=1975, closed=range(24, 29), tested=True)[0]
    return fit(closed_then_unaged(data))


def kinds(result):
    return [state.kind for state in result.cautions]


@pytest.mark.parametrize(
    ("case", "true_t", "years"),
    [("last_survey_missed", 16_994, "2009-2010"), ("last_ages_missing", 27_169, "2010")],
)
def test_a_stock_whose_last_ages_are_missing_is_forecast_near_the_truth(
    case, true_t, years, tmp_path, capsys
):
    main(["fit", str(CASES / case / "data"), "--region", "Bay", "--out", str(tmp_path)])
    row = herring.open_results(tmp_path)["fit"].iloc[0]
    assert row.forecast_adults_t == pytest.approx(true_t, rel=0.3)
    assert row.severity == 2
    assert re.search(rf"^Warning: .* fish of {years} are not estimated", capsys.readouterr().out, re.M)


def test_unseen_classes_are_the_geometric_mean_of_the_others(held):
    entrants = held.stock.numbers_millions[:, 0]
    np.testing.assert_allclose(entrants[-3:], entrants[:-3].prod() ** (1 / 27))
    (caution,) = held.cautions
    assert (caution.kind, caution.table) == (YearClass.HELD, "ages")
    assert "after 2001" in caution.text and "of 2002-2004" in caution.text
    assert restore_fit(fit_table(held, "base", 0).to_pylist()[0], held.data, Model()).cautions == [caution]


def test_a_peel_decides_from_its_own_years(held):
    assert fit(peel(held.data, 3)).status == "converged"
    assert [state.year for state in fit(peel(held.data, 2)).cautions] == [2002]


@pytest.mark.parametrize(
    ("setting", "closed_years_fitted"),
    [("recent", [1999, 2000, 2001]), ("all", [1978, 1999, 2000, 2001]), ("none", [])],
)
def test_the_setting_chooses_the_samples(held, setting, closed_years_fitted):
    data = held.data
    sizes = Objective(data, Model(samples_without_catch=setting)).sample_size
    assert data.years[((sizes > 0) & (data.catch_t == 0)).any(axis=0)].tolist() == closed_years_fitted
    assert (sizes[data.catch_t > 0] == data.fish_aged.sum(axis=2)[data.catch_t > 0]).all()


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ([], ["are not fitted: 1995", "are fitted as test fishing: 2009"]),
        (["--samples-without-catch", "all"], ["are fitted as test fishing: 1995, 2009"]),
        (["--samples-without-catch", "none"], ["are not fitted: 1995, 2009"]),
    ],
)
def test_what_is_said_of_samples_without_catch_follows_the_setting(flags, said, tmp_path, capsys):
    folder = shutil.copytree(CASES / "last_ages_missing" / "data", tmp_path / "data")
    catch = pd.read_csv(folder / "catch.csv")
    catch[~catch.year.isin([1995, 2009])].to_csv(folder / "catch.csv", index=False)
    main(["fit", str(folder), "--region", "Bay", "--out", str(tmp_path / "out"), *flags])
    printed = capsys.readouterr().out
    assert re.findall(r"Note: Bay: seine age samples .* catch (.*) \(", printed) == said
    assert f"no ages are fitted after {2008 if 'none' in flags else 2009}" in printed


def test_a_closures_samples_count_as_recent_until_a_later_catch_is_sampled():
    data = simulate(1, closed=(42, 43), tested=True)[0]
    assert not fitted_samples(data, Model())[:, 42:44].any()
    assert fitted_samples(without(data, ages=[44]), Model())[1:, 42:44].all()


def test_a_closed_fishery_is_the_limit_of_a_tiny_one():
    data, model = simulate(2, closed=())[0], Model(mortality_at_age=tuple(np.linspace(0.2, 1, 9)))
    is_open, closed = Objective(data, model), Objective(without(data, catch=[18]), model)
    vector = arbitrary(is_open)
    tiny = np.array([name.startswith("log_f") and name.endswith("[1978]") for name in is_open.layout.names()])
    vector[tiny] = -30.0
    expected, found = is_open.evaluate(vector), closed.evaluate(vector[~tiny])
    np.testing.assert_allclose(found.catch_shares[:, 18], expected.catch_shares[:, 18], rtol=1e-10)
    assert tiny.sum() == 3 and not found.stock.catch_millions[:, 18].any()


def test_a_stock_that_was_never_fished_is_recovered():
    data, biomass_t = simulate(3, closed=range(45), tested=True)
    result = fit(data)
    assert not data.catch_t.any() and result.status == "converged"
    assert (result.stock.natural_mortality, result.stock.q) == pytest.approx((0.35, 0.6), rel=0.1)
    assert np.median(np.abs(result.stock.spawning_biomass_t / biomass_t - 1)) < 0.08
    assert kinds(fit(data, Model(dive_from_year=2100))) == [Caution.UNSCALED]


@pytest.mark.parametrize(("fisheries", "kept"), [(slice(0, 2), 0.0), (slice(None), 0.02)])
def test_last_samples_from_gillnets_alone_or_of_few_fish_are_named(fisheries, kept):
    data = simulate(4)[0]
    data.fish_aged[fisheries, -2:] *= kept
    caution = fit(data).cautions[0]
    assert caution.kind is YearClass.BARELY_SEEN and "in 2003-2004" in caution.text


@pytest.mark.parametrize(
    ("year", "factor", "said"),
    [(1980, 40, "far above"), (1998, 0.004, "far below"), (1980, 0.004, None), (1980, 8, None)],
)
def test_a_class_far_outside_the_others_is_flagged(held, year, factor, said):
    numbers = held.stock.numbers_millions.copy()
    numbers[:, 0] = np.resize([100.0, 70.0, 140.0], 30)
    numbers[year - 1975, 0] = 100.0 * factor
    flags = replace(held, stock=replace(held.stock, numbers_millions=numbers)).cautions[1:]
    assert [(flag.kind, flag.year) for flag in flags] == (
        [(YearClass[said.upper().replace(" ", "_")], year)] if said else []
    )
    assert all(said in flag.text and f" {factor} times" in flag.text for flag in flags)


def test_an_index_in_kilograms_makes_outlying_classes():
    data = simulate(4)[0]
    data.spawn_index_t[-1] *= 1000
    assert YearClass.FAR_ABOVE in kinds(fit(data))


def test_the_diagnostics_of_a_fit_with_held_classes(held):
    found = examine(reopen(held), Diagnostics(jitter_starts=3, self_test_replicates=5))
    assert found[tables.JITTER].reached_best.all()
    assert found[tables.SELF_TEST].spawning_biomass_error.abs().max(skipna=False) < 0.1
    assert found[tables.AGE_LACK_OF_FIT].year.max() == 2001
    errors = found[tables.STANDARD_ERRORS]
    assert (errors.standard_error > 0).all()
    # The objective is nearly quadratic, so a profile's limits are close to those from the curvature.
    limits = found[tables.PROFILE_LIMITS].merge(errors, on="quantity")
    assert len(limits)
    for end in ("lower_95", "upper_95"):
        np.testing.assert_allclose(limits[f"{end}_x"], limits[f"{end}_y"], rtol=0.05)


def test_the_samplers_gradient_with_held_classes(held):
    log_and_gradient, size = reopen(held).density().log_and_gradient, len(held.parameters)
    z = np.random.default_rng(1).normal(0, 0.5, size)
    expected = [(log_and_gradient(z + h)[0] - log_and_gradient(z - h)[0]) / 2e-5 for h in 1e-5 * np.eye(size)]
    np.testing.assert_allclose(log_and_gradient(z)[1], expected, atol=1e-5)


def test_dfos_2020_stocks_converge_with_every_year_class_seen(dfo_data):
    read = read_assessment(dfo_data / "dfo" / "iscam_2020", regions=REGIONS)
    for region in REGIONS:
        result = fit(region_data(read, region))
        assert result.converged and set(kinds(result)) <= {Caution.AT_LIMIT}
    # Without its last survey, PRD's forecast should stay within the error of one survey, a cv of about 0.3.
    data = region_data(read, "PRD")
    whole, cut = (fit(each).stock.forecast.adults_t for each in (data, without(data, survey=[-1])))
    assert cut == pytest.approx(whole, rel=0.3)
