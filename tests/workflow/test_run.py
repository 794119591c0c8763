"""A small grid through Snakemake: its results, and what a second run redoes."""

import doctest
import json
import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from tests.assessment import FITS, SMALL, Assessment
from tests.support import ROOT, bundled_tables, printed

pytestmark = pytest.mark.workflow
EXAMPLES = ROOT / "docs" / "python.md"
KEY = "scenario region peel spawn_weight catch_weight"
CONTRACT = {
    "spawn/by_spawn": "region year location_code spawn_number surface_t macrocystis_t understory_t",
    "spawn/by_year": "region year surface_t macrocystis_t understory_t total_t",
    "tables/fits": f"{KEY} last_year objective natural_mortality q current_biomass_t forecast_adults_t "
    "max_gradient converged status",
    "tables/series": f"{KEY} year spawning_biomass_t prefishery_biomass_t recruits_millions spawn_index_t",
    "tables/retrospective": "scenario region spawn_weight catch_weight mohn_rho peels_used",
    "tables/advice": "region recruitment forecast_t cutoff_t harvest_t selected",
    "tables/productivity": "region method unfished_biomass_t cutoff_t",
    "tables/mortality": "region year age natural_mortality",
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    assessment = Assessment(tmp_path_factory.mktemp("an assessment"), base=["config/test.yaml"])
    assessment.first_output = assessment.run()
    return assessment


@pytest.mark.parametrize("name", CONTRACT)
def test_the_promised_tables(run, name):
    table = pd.read_parquet(run.results / f"{name}.parquet")
    assert len(table) and set(CONTRACT[name].split()) <= set(table)


def test_every_fit_is_a_row_and_is_fed_by_the_example_survey(run):
    fits = run.table("fits")
    assert len(fits) == len(run.written()) == 2 * 2 * (2 + 2)
    assert fits.converged.all() and not fits.duplicated(KEY.split()).any()
    index = run.table("series").merge(printed("reconstruction"), on=["region", "year"])
    np.testing.assert_allclose(index.spawn_index_t_x, index.spawn_index_t_y, rtol=1e-3)
    assert (run.table("retrospective").peels_used == 1).all()


def test_every_file_says_how_it_was_made_and_each_table_has_a_twin(run):
    for path in run.results.rglob("*.parquet"):
        stamp = json.loads(pq.read_metadata(path).metadata[b"herring"])
        assert stamp["format_version"] == 1 and all(
            stamp[key] for key in ("package_version", "settings", "inputs")
        )
        if path.parent.name == "tables":
            assert pd.read_csv(path.with_suffix(".csv")).shape == pd.read_parquet(path).shape


def test_the_run_ends_with_the_advice_and_where_the_results_are(run):
    ending = run.first_output.split("16 of 16 fits converged.")[1]
    for row in run.table("advice").query("selected").itertuples():
        assert any(
            line.startswith(row.region) and f"{row.harvest_t:,.0f}" in line for line in ending.splitlines()
        )
    assert "synthetic" in ending
    for line in ending.strip().splitlines()[-3:]:
        assert (run.folder / line.split()[-1]).exists()


@pytest.mark.filterwarnings("ignore::herring.HerringWarning")  # The 2003 data have caveats.
def test_the_python_examples(run, monkeypatch):
    monkeypatch.chdir(run.folder)
    outcome = doctest.testfile(str(EXAMPLES), module_relative=False, encoding="utf-8")
    assert outcome.failed == 0 and outcome.attempted > 10


@pytest.mark.parity
def test_the_r_example(run):
    if not shutil.which("Rscript"):
        pytest.skip("needs R")
    script = EXAMPLES.read_text(encoding="utf-8").split("```r\n")[1].split("```")[0]
    script += 'cat("\\n", nrow(base), sum(advice$harvest_t))'
    printed_by_r = subprocess.check_output(["Rscript", "-"], input=script, text=True, cwd=run.folder).split()
    harvest_t = run.table("advice").query("selected").harvest_t.sum()
    assert list(map(float, printed_by_r[-2:])) == pytest.approx([53, harvest_t])


def test_a_second_run_does_nothing(run):
    before = run.written("**/*")
    assert "Nothing to be done" in run.run()
    assert run.written("**/*") == before


def test_a_new_region_or_a_deleted_table_is_planned_and_old_fits_are_not(run):
    twin = run.results / "tables" / "fits.csv"
    aside = twin.rename(run.folder / "fits.csv")
    assert "rule gather:" in run.run("--dry-run")
    aside.rename(twin)
    plan = run.run("--dry-run", "--config", "regions=[HG,SoG,CC]")
    assert plan.count("rule fit:") == 8 and "region=HG, peel" not in plan


def test_an_added_region_is_fitted_and_changing_its_data_reruns_only_it(tmp_path):
    data = shutil.copytree(bundled_tables(), tmp_path / "tables")
    few = {"jitter_starts": 1, "self_test_replicates": 1}
    run = Assessment(tmp_path, **SMALL | {"regions": ["HG"]}, data={"assessment": "tables"}, diagnostics=few)
    targets = FITS, "results/parts/HG/jitter.parquet"
    run.run(*targets)
    run.change(regions=["HG", "SoG"])
    run.run(*targets)
    assert set(run.table("fits").region) == {"HG", "SoG"}
    before, fits = run.written() | run.written("parts/*/*"), run.table("fits")
    assert "example survey is not used" in " ".join(run.table("notes").text)

    index = pd.read_csv(data / "index.csv")
    index.loc[(index.region == "SoG") & (index.year == 1990), "spawn_index_t"] *= 2
    index.to_csv(data / "index.csv", index=False)
    os.utime(data / "index.csv", (1e9, 1e9))  # An old date, as after unzipping.
    run.run(*targets)
    redone = {path for path, _ in (run.written() | run.written("parts/*/*")).items() - before.items()}
    assert redone == {path for path in before if "SoG" in path.parts} != set()
    assert list(run.table("fits").objective != fits.objective) == list(fits.region == "SoG")


def test_every_problem_is_reported_before_any_job_starts(tmp_path):
    data = shutil.copytree(bundled_tables(), tmp_path / "tables")
    catch = pd.read_csv(data / "catch.csv")
    catch.loc[3, "catch_t"] = -5
    catch.to_csv(data / "catch.csv", index=False)
    run = Assessment(tmp_path, **SMALL | {"peels": [0, 45]}, data={"assessment": "tables"})
    for changes, count in (({}, 3), ({"spawn_wieghts": [1]}, 4)):
        run.change(**changes)
        for output in (run.run(succeeds=False), run.run("check", program="herring", succeeds=False)):
            assert f"{count} problems" in output and "Traceback" not in output
            assert (
                "catch.csv, row 5, column catch_t" in output and "peel 45 leaves 8 of HG's 53 years" in output
            )
            assert ("did you mean `spawn_weights`?" in output) == bool(changes)
        assert not run.written("**/*.parquet")


def test_the_default_grid_has_a_job_for_each_fit(tmp_path):
    run = Assessment(tmp_path, scenarios=None)
    assert run.run("--dry-run").count("rule fit:") == 5 * 10 * 25


def test_dfos_2020_files_run_with_a_config_change_alone(tmp_path, dfo_data):
    data = {"assessment": str(dfo_data / "dfo" / "iscam_2020")}
    run = Assessment(tmp_path, base=["config/test.yaml"], regions=["WCVI"], data=data)
    output = run.run()
    assert run.table("fits").converged.all() and run.table("fits").last_year.max() == 2020
    assert "synthetic" not in output and "Weights at age are estimated" not in output
    assert (run.results / "report" / "index.html").stat().st_size > 0
