"""What a run redoes, judged by the results alone. Each test has a copy of one run, less `.snakemake`."""

import copy
import os
import re
import shutil
from collections import Counter

import pandas as pd
import pytest

from tests.assessment import FITS, SMALL, Assessment
from tests.slurm.cluster import wait_for
from tests.support import ROOT, bundled_tables

pytestmark = pytest.mark.workflow
TARGETS = FITS, "results/tables/advice.parquet"
BASE_FIT = "fits/base/HG/peel0_spawn100_catch100.parquet"
PEEL = "fits/base/HG/peel1_spawn100_catch100.parquet"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    shutil.copytree(bundled_tables(), folder / "tables")
    grid = SMALL | {"regions": ["HG"], "spawn_weights": [100]}
    run = Assessment(folder, **grid, data={"assessment": "tables", "survey": None})
    assert "changed during the run" not in run.run(*TARGETS)
    return run


@pytest.fixture
def run(first, tmp_path):
    run = copy.deepcopy(first)
    run.folder, run.results = tmp_path / "copy", tmp_path / "copy" / "results"
    shutil.copytree(first.folder, run.folder, ignore=shutil.ignore_patterns(".snakemake"))
    return run


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A copy of herring's code, which runs will use."""
    for name in ("herring", "workflow"):
        shutil.copytree(ROOT / name, tmp_path / "source" / name)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "source"))
    return tmp_path / "source" / "herring"


def planned(run):
    """The jobs of a dry run, by rule. It must leave every result as it was."""
    before = run.written("**/*")
    jobs = Counter(re.findall(r"(?m)^ *(?:local)?rule (\w+):", run.run(*TARGETS, "--dry-run")))
    assert run.written("**/*") == before
    return jobs


def append(path, text="# An edit.\n"):
    path.write_text(path.read_text() + text)


def test_dates_count_for_nothing(run):
    stages = ("results/tables/*", "results/fits/**/*", "results/inputs/**/*", "tables/*")
    for place, pattern in enumerate(stages):  # Each is older than what it was made from.
        for path in run.folder.glob(pattern):
            os.utime(path, (1e9 + place, 1e9 + place))
    assert planned(run) == {}


def test_a_new_harvest_rate_changes_the_advice_and_refits_nothing(run):
    fits = run.written()
    run.change(advice={"harvest_rate": 0.1, "cutoffs_t": {"HG": 0}})
    run.run(*TARGETS)
    advice = run.table("advice").query("region == 'HG'")
    assert list(advice.harvest_t) == pytest.approx(list(0.1 * advice.forecast_t)) and len(advice)
    assert run.written() == fits


def test_a_new_threshold_for_m_refits_nothing(run):
    run.change(diagnostics={"lowest_plausible_m": 1.5})
    assert planned(run) == {"gather": 1, "advice": 1}


def test_the_data_are_judged_again_for_the_dive_year_of_a_new_advising_scenario(run):
    run.change(scenarios={"late": {"dive_from_year": 1995}})
    run.run("results/tables/notes.parquet")
    run.change(advice={"scenario": "late"})
    assert planned(run)["inputs"] == 1


def test_a_change_that_is_undone_after_part_of_a_run(run, first):
    """Snakemake's records, and the tables, are of the first settings, but one fit is of the second."""
    run.change(model={"pool_from_age": 5})
    assert planned(run) == {"fit": 2, "gather": 1, "advice": 1}
    run.run(f"results/{BASE_FIT}")
    shutil.rmtree(run.folder / ".snakemake")
    shutil.copytree(first.folder / ".snakemake", run.folder / ".snakemake")
    run.changes.pop("model")
    run.change()
    assert planned(run) == {"fit": 1, "gather": 1, "advice": 1}


def test_damaged_and_edited_results_are_made_again(run, first):
    fit = bytearray((run.results / PEEL).read_bytes())
    fit[4:400] = bytes(396)  # The stamp is at the other end, and still reads well.
    (run.results / PEEL).write_bytes(fit)
    append(run.results / "tables" / "advice.csv", "HG,good,1\n")
    (run.results / "inputs" / "regions" / "HG.parquet").write_bytes(b"PAR1")
    base = run.written(BASE_FIT)
    run.run(*TARGETS)
    for name in (PEEL, "tables/advice.csv", "tables/fits.parquet", "inputs/regions/HG.parquet"):
        assert (run.results / name).read_bytes() == (first.results / name).read_bytes()
    assert run.written(BASE_FIT) == base


def test_a_dry_run_foresees_which_fits_new_data_reach(run):
    index = pd.read_csv(run.folder / "tables" / "index.csv")
    index.loc[(index.region == "HG") & (index.year == 2003), "spawn_index_t"] *= 2
    index.to_csv(run.folder / "tables" / "index.csv", index=False)
    assert planned(run) == {"inputs": 1, "fit": 1, "gather": 1, "advice": 1}  # The peel ends in 2002.


def test_only_the_models_code_refits(run, source):
    append(source / "report" / "text.py")
    append(source / "advice" / "harvest.py")
    assert planned(run) == {"advice": 1}
    append(source / "models" / "population" / "dynamics.py")
    assert planned(run)["fit"] == 2


def test_what_changes_during_a_run_is_named_and_no_doubtful_fit_is_kept(run, source):
    run.change(model={"pool_from_age": 5})
    before = run.written()
    driver = run.start(*TARGETS)
    wait_for(lambda: not before.items() <= run.written().items(), "the first fit to start", pause=0.01)
    for path in (source / "models/population/dynamics.py", run.folder / "changes.yaml"):
        append(path)
    append(run.folder / "tables" / "catch.csv", "\n")
    output = run.finish(driver, succeeds=False)
    for name in ("changes.yaml", "tables/catch.csv", "herring's code"):
        assert f"Warning: {name} changed during the run" in output
    assert not run.written() and not (run.folder / FITS).exists()
