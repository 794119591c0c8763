"""`herring export`, the index's survey column, and a run's own tables as input."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import herring
from herring.cli import main
from herring.steps.sources import check_paths
from herring.stock.reading import read_assessment, region_data
from herring.stock.surveys import SurveyWarning
from tests.support import ROOT, bundled_tables, small_results

NAMES = ("catch", "ages", "weights", "index")


def export(*arguments):
    return main(["export", *map(str, arguments)])


def assert_same_data(found, expected):
    expected = expected._replace(catch=expected.catch_with_closures)
    for name in NAMES:
        pd.testing.assert_frame_equal(getattr(found, name), getattr(expected, name), check_exact=True)
    assert found.first_dive_years == expected.first_dive_years


def labelled(folder, survey):
    """The 2003 tables, with `survey(year)` in HG's rows of the index."""
    shutil.copytree(bundled_tables(), folder)
    index = pd.read_csv(folder / "index.csv")
    index["spawn_index_t"] /= 0.9  # So that the numbers need all of their digits.
    index["survey"] = index.year.map(survey).where(index.region == "HG")
    index.to_csv(folder / "index.csv", index=False)
    return folder


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export") / "tables"
    return labelled(folder, lambda year: "Dive" if year >= 1992 else "Surface")


@pytest.fixture(scope="module")
def run(source):
    data = {"assessment": str(source), "survey": None}
    return small_results(source.parent, regions=["HG"], peels=[0], data=data, model={"dive_from_year": None})


@pytest.mark.parametrize("name", ["out", "out.xlsx"])
def test_an_export_reads_back_to_the_last_digit(source, tmp_path, name):
    assert export(source, "--out", tmp_path / name) == 0
    assert (tmp_path / name).is_dir() == (name == "out")
    assert_same_data(herring.read(tmp_path / name), herring.read(source))
    assert herring.read(tmp_path / name).first_dive_years == {"HG": 1992}


@pytest.mark.parametrize(("folder", "name"), [("iscam_2020", "out"), ("iscam_2010", "out.xlsx")])
def test_dfos_files_read_back(dfo_data, tmp_path, folder, name):
    assert export(dfo_data / "dfo" / folder, "--out", tmp_path / name) == 0
    exported, original = read_assessment(tmp_path / name), read_assessment(dfo_data / "dfo" / folder)
    assert_same_data(exported, original)
    assert [each.kind for each in exported.warnings] == [each.kind for each in original.warnings]


@pytest.mark.parametrize("part", ["", "inputs"])
def test_a_run_is_an_input_and_gives_its_own_fit(source, run, tmp_path, part):
    results = run.config.folder
    assert export(results / part, "--out", tmp_path / "out") == 0
    assert_same_data(herring.read(tmp_path / "out"), herring.read(source))
    assert_same_data(herring.read(results / part), herring.read(source))
    assert main(["fit", str(results / part), "--region", "HG", "--out", str(tmp_path)]) == 0
    fit, stored = herring.open_results(tmp_path)["fit"], herring.open_results(results)["fits"]
    assert fit.dive_from_year.item() == 1992
    assert fit.forecast_adults_t.item() == pytest.approx(stored.forecast_adults_t.item(), rel=1e-9)


def test_the_export_of_a_run_repeats_its_warnings(tmp_path, capsys):
    job = small_results(tmp_path, regions=["HG"], peels=[0])
    assert export(job.config.folder, "--out", tmp_path / "out") == 0
    assert "Caveat: Weights at age are estimated" in capsys.readouterr().out


def test_twins_that_differ_are_refused_and_a_resaved_one_is_not(run, tmp_path):
    folder = shutil.copytree(run.config.folder / "inputs", tmp_path / "inputs")
    index = pd.read_csv(folder / "index.csv")
    index.to_csv(folder / "index.csv", index=False, float_format="%.15g", lineterminator="\r\n")
    assert len(herring.read(folder).index) == len(index)
    index.loc[3, "spawn_index_t"] = 5
    index.to_csv(folder / "index.csv", index=False)
    with pytest.raises(
        herring.InputError, match=r"index.csv, row 5, column spawn_index_t: differs from index.p"
    ):
        herring.read(folder)
    index[1:].to_csv(folder / "index.csv", index=False)
    with pytest.raises(herring.InputError, match=f"{len(index) - 1} rows, not {len(index)}"):
        herring.read(folder)


def test_another_index_replaces_the_values_and_keeps_the_dive_year(source, tmp_path):
    assert export(source, "--index", bundled_tables() / "index.csv", "--out", tmp_path / "out") == 0
    found = herring.read(tmp_path / "out")
    np.testing.assert_allclose(found.index.spawn_index_t, 0.9 * herring.read(source).index.spawn_index_t)
    assert found.first_dive_years == {"HG": 1992}


@pytest.mark.parametrize(("name", "file"), [("out", "out/ages.csv"), ("out.xlsx", "out.xlsx")])
def test_nothing_is_replaced_unasked(source, tmp_path, capsys, name, file):
    (tmp_path / "out").mkdir()
    (tmp_path / file).write_text("mine")
    assert export(source, "--out", tmp_path / name) == 2
    assert "--force" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.rglob("*.*")] == ["mine"]
    assert export(source, "--out", tmp_path / name, "--force") == 0
    assert_same_data(herring.read(tmp_path / name), herring.read(source))


def test_a_runs_tables_are_not_replaced_even_by_force(source, run):
    assert export(source, "--out", run.config.folder / "inputs", "--force") == 2


def test_a_config_may_not_name_a_results_folder(run):
    config = replace(run.config, data=replace(run.config.data, assessment=run.config.results))
    with pytest.raises(herring.InputError, match="herring export"):
        check_paths(config)


def test_a_name_that_a_spreadsheet_would_run_reads_back(tmp_path):
    for name in NAMES:
        table = pd.read_csv(bundled_tables() / f"{name}.csv").query("region == 'HG'")
        table.assign(region="@Bay").to_csv(tmp_path / f"{name}.csv", index=False)
    assert export(tmp_path, "--out", tmp_path / "out") == 0
    assert "'@Bay" in (tmp_path / "out/catch.csv").read_text()
    assert_same_data(herring.read(tmp_path / "out"), herring.read(tmp_path))


@pytest.mark.filterwarnings("ignore::herring.HerringWarning")
@pytest.mark.parametrize(
    ("survey", "first", "said"),
    [
        (lambda year: "surface", 2005, [(SurveyWarning.ONE_KIND, None)]),
        (lambda year: "dive", 1951, [(SurveyWarning.ONE_KIND, None)]),
        (lambda year: {1989: "surface", 1990: "plongée"}.get(year), 1990, []),
        (
            lambda year: {1989: "surface", 1990: "dvie", 1991: "dive"}.get(year),
            1991,
            [(SurveyWarning.UNSTATED, 1990)],
        ),
        (
            lambda year: "dive" if 1990 <= year < 2003 else "surface",
            1990,
            [(SurveyWarning.LATE_SURFACE, 2003)],
        ),
        (lambda year: "spring cruise", None, [(SurveyWarning.UNUSED, None)]),
    ],
)
def test_the_survey_column_as_people_fill_it(tmp_path, survey, first, said):
    data = herring.read(labelled(tmp_path / "tables", survey))
    assert [region_data(data, region).first_dive_year for region in ("HG", "SoG")] == [first, None]
    assert [(each.kind, each.year) for each in data.states if isinstance(each.kind, SurveyWarning)] == said


@pytest.mark.parametrize("name", ["out", "out.xlsx"])
def test_a_dat_file_of_surface_surveys_gives_the_same_fit_once_exported(tmp_path, name):
    dat = ROOT / "tests/data/cases/dat_surface_only/Bay.dat"
    assert export(dat, "--region", "Cove", "--out", tmp_path / name) == 0
    original, exported = herring.read({"Cove": dat}), herring.read(tmp_path / name)
    assert_same_data(exported, original)
    assert herring.fit(exported, "Cove").stock.q == pytest.approx(0.87, abs=0.005)
