"""Programs written against a release keep working: its names, signatures, attributes and flags."""

import dataclasses
from copy import deepcopy
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
import yaml

import herring
from herring.files.bundle import bundled
from herring.spawn import equations
from tests.release.paths import FIRST, INTERFACES, ROOT, recorded
from tests.release.surface import command, flags, signatures

NAMES = "HerringWarning InputError Model Results fit forecast open_results read series spawn_index"


@pytest.fixture(scope="module")
def index():
    return herring.spawn_index(ROOT / "data/example_survey", years=(2002, 2003), regions=["HG"])


@pytest.fixture(scope="module")
def data(released):
    return herring.read(released / "results/prepared")


@pytest.fixture(scope="module")
def fit(data):
    with pytest.warns(herring.HerringWarning, match="times the last survey"):
        return herring.fit(data, "Haida Gwaii", peel=1)


def test_the_names_and_the_bundle():
    assert set(herring.__all__) >= set(NAMES.split()) and herring.__version__
    assert (bundled("workflow") / "assessment.smk").is_file()


@pytest.mark.parametrize(("version", "name"), recorded("signatures"))
def test_each_released_call_is_still_valid(index, version, name):
    old, new = INTERFACES[version]["signatures"][name], signatures(index)[name]
    in_order = [each for each in old if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert new[: len(in_order)] == in_order
    assert [each for each in old if each not in new] == []
    assert [each for each in new if each not in old and each[2] == "required"] == []


@pytest.mark.parametrize(("version", "name"), recorded("flags"))
def test_each_released_flag_is_still_taken(version, name):
    old, new = INTERFACES[version]["flags"][name], flags(name)
    assert command(name, "--help")[0] == 0
    for flag, was in old.items():
        assert new[flag]["values"] == was["values"], flag
    needed = {flag for flag in new if not new[flag]["optional"]}
    assert needed <= {flag for flag in old if not old[flag]["optional"]}


def test_the_version_flag():
    assert command("--version") == (0, f"herring {herring.__version__}\n")


def test_what_read_returns_is_also_a_tuple(data):
    catch, ages, weights, index, notes, first_dive_years, files = data
    assert catch is data.catch and ages is data.ages and weights is data.weights and index is data[3]
    assert index is data.index and data._replace(notes=("mine",)).notes == ("mine",)
    assert (notes, first_dive_years, files) == (data.notes, {}, data.files) and len(files) == 4
    by_age = [f"age_{age}" for age in range(1, 10)]
    assert list(catch) == ["region", "year", "fishery", "catch_t", "catch_millions"]
    assert list(ages) == ["region", "year", "fishery", *by_age]
    assert list(weights) == ["region", "year", *by_age]
    assert list(index) == ["region", "year", "spawn_index_t"]


def test_a_model_keeps_its_options():
    model = herring.Model(sample_cap=300)
    for name, _, default in INTERFACES[FIRST]["signatures"]["Model"]:
        assert repr(getattr(model, name)) == ("300.0" if name == "sample_cap" else default)
    assert dataclasses.replace(model, sample_cap=None) == herring.Model()
    assert hash(model) == hash(herring.Model(sample_cap=300.0))


def test_a_fit_and_its_stock(fit, released):
    row, by_year = (pd.read_parquet(released / "fit" / f"{name}.parquet") for name in ("fit", "series"))
    stock = fit.stock
    assert fit.converged is True and fit.status == "converged" and isinstance(fit.status, str)
    assert fit.positive_definite and fit.max_gradient < 1e-3 and fit.at_limit == ()
    assert fit.model == herring.Model() and fit.components._fields == ("ages", "catch", "spawn", "priors")
    found = fit.objective, sum(fit.components), stock.natural_mortality, stock.q
    np.testing.assert_allclose(
        found, row.loc[0, ["objective", "objective", "natural_mortality", "q"]].tolist(), 1e-6
    )
    series = herring.series(fit)
    for name in ("spawning_biomass_t", "prefishery_biomass_t", "recruits_millions"):
        np.testing.assert_allclose(getattr(stock, name), by_year[name], 1e-6)
    for name in ("year", "spawning_biomass_t", "prefishery_biomass_t", "recruits_millions", "spawn_index_t"):
        np.testing.assert_allclose(series[name], by_year[name], 1e-6)
    for name in ("numbers_millions", "availability", "selectivity"):
        assert getattr(stock, name).shape == (len(by_year), 9)


@pytest.mark.filterwarnings("ignore:HG's fit did not converge:herring.HerringWarning")
def test_a_fit_that_did_not_converge(data):
    hasty = herring.fit(data, "HG", herring.Model(max_steps=2), peel=3)
    assert (hasty.converged, hasty.stock) == (False, None) and hasty.status.startswith("not converged")
    assert herring.series(hasty).spawning_biomass_t.isna().all()
    assert herring.forecast(hasty, 10_700).no_advice.notna().tolist() == [True]


@pytest.mark.filterwarnings("ignore:HG's fit is .* times the last survey:herring.HerringWarning")
def test_a_forecast_has_the_columns_of_the_advice_table(fit, released):
    columns = [*pd.read_parquet(released / "results/tables/advice.parquet"), "forecast_from_age_1_t"]
    forecast = herring.forecast(fit, 10_700, harvest_rate=0.1, recruitment="good")
    assert [name for name in forecast if name in columns] == columns
    assert forecast.recruitment[forecast.selected].tolist() == ["good"]


def test_a_spawn_index(index, released):
    for name in ("by_spawn", "by_year", "audit"):
        columns = list(pd.read_parquet(released / "results/spawn" / f"{name}.parquet"))
        assert [each for each in getattr(index, name) if each in columns] == columns
    stored = pd.read_parquet(released / "results/spawn/by_year.parquet")
    np.testing.assert_allclose(
        index.by_year.total_t, stored.query("region == 'HG' and year >= 2002").total_t, 1e-6
    )
    tables = (
        index.all_spawn,
        index.year_summary,
        index.intervals(100),
        index.sensitivity(),
        *index.workings().values(),
    )
    assert all(isinstance(table, pd.DataFrame) for table in tables)
    assert index.synthetic is True and index.settings["method"] == "script" and "HG" in index.summary()


def test_the_equations():
    assert equations.eggs_per_tonne() == 1e8
    assert equations.surface_egg_density(2) == pytest.approx(14.698 + 2 * 212.218)
    assert equations.macrocystis_eggs_per_plant(1, 1, 1) == pytest.approx(73)
    assert equations.substrate_egg_density(2, 0.5) == pytest.approx(340)
    assert equations.algae_egg_density(1, 1, 1, 1) == pytest.approx(600.567)
    assert equations.spawn_index_t(100, 1000, 10) == pytest.approx(10)


def test_bad_input_lists_its_problems(tmp_path):
    with pytest.raises(herring.InputError) as raised:
        herring.read(tmp_path / "absent")
    problem = raised.value.problems[0]
    assert isinstance(raised.value, ValueError) and problem.cause
    assert "absent" in problem.file and (problem.row, problem.column) == (None, None)
    assert command("fit", tmp_path / "absent", "--region", "HG", "--out", tmp_path)[0] == 2


def test_a_model_is_still_plain_data_and_a_copy_leaves_its_dive_year_open():
    assert yaml.safe_load(yaml.safe_dump(asdict(herring.Model())))["dive_from_year"] == 1988
    assert deepcopy(herring.Model()).for_data(1995).dive_from_year == 1995
