"""What a run redoes, judged by the results alone. Each test has a copy of one run, less `.snakemake`."""

import copy
import os
import re
import shutil
import signal
from collections import Counter

import pandas as pd
import psutil
import pytest

from herring.files.parquet import CODE, read_table
from tests.assessment import FITS, SMALL, Assessment
from tests.slurm.cluster import wait_for
from tests.support import ROOT, bundled_tables

pytestmark = pytest.mark.workflow
ADVICE = "parts/advice.parquet"
TARGETS = FITS, f"results/{ADVICE}"
BASE_FIT = "fits/base/HG/peel0_spawn100_catch100.parquet"
RELEASED_TRIGGERS = "rerun-triggers: [mtime, params, input]  # herring hashes its own code, where Snakemake\n"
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


def planned(run, targets=TARGETS):
    """The jobs of a dry run, by rule. It must leave every result as it was."""
    before = run.written("**/*")
    jobs = Counter(re.findall(r"(?m)^ *(?:local)?rule (\w+):", run.run(*targets, "--dry-run")))
    assert run.written("**/*") == before
    return jobs


def append(path, text="# An edit.\n"):
    path.write_text(path.read_text() + text)


def test_every_file_has_the_hash_of_its_code(first):
    hashes = {path.name: read_table(path)[1].settings[CODE] for path in first.results.rglob("*.parquet")}
    assert hashes["HG.parquet"] == hashes["notes.parquet"] != hashes["fits.parquet"]


def test_dates_count_for_nothing_and_a_forced_refit_still_reaches_the_advice(run):
    stages = ("results/tables/*", "results/parts/*", "results/fits/**/*", "results/inputs/**/*", "tables/*")
    for place, pattern in enumerate(stages):  # Each is older than what it was made from.
        for path in run.folder.glob(pattern):
            os.utime(path, (1e9 + place, 1e9 + place))
    assert planned(run) == {}
    assert planned(run, [*TARGETS, "--forcerun", "fit"]) == {"fit": 2, "gather": 1, "advice": 1}


def test_a_users_rule_runs_again_when_its_command_changes(run):
    """The profile is a released one, which left out Snakemake's `code` trigger."""
    append(run.folder / "profiles/default/config.yaml", RELEASED_TRIGGERS)
    snakefile = run.folder / "Snakefile"
    append(
        snakefile,
        f'\nrule mine:\n    input: "{FITS}"\n    output: "mine.txt"\n    shell: "echo one > {{output}}"\n',
    )
    run.run("mine.txt")
    snakefile.write_text(snakefile.read_text().replace("echo one", "echo two"))
    fits = run.written()
    run.run("mine.txt")
    assert (run.folder / "mine.txt").read_text() == "two\n" and run.written() == fits


def test_touch_says_that_the_results_are_still_stale(run):
    run.change(advice={"harvest_rate": 0.1})
    assert "Warning: this run did not renew advice, so" in run.run(*TARGETS, "--touch")


def test_a_new_harvest_rate_changes_the_advice_and_refits_nothing(run):
    fits = run.written()
    run.change(advice={"harvest_rate": 0.1, "cutoffs_t": {"HG": 0}})
    run.run(*TARGETS)
    advice = pd.read_parquet(run.results / ADVICE).query("region == 'HG'")
    assert list(advice.harvest_t) == pytest.approx(list(0.1 * advice.forecast_t)) and len(advice)
    assert run.written() == fits


def test_a_new_threshold_for_m_refits_nothing(run):
    run.change(diagnostics={"lowest_plausible_m": 1.5})
    assert planned(run) == {"gather": 1, "status": 1, "advice": 1}
    assert "reason: Settings changed: lowest_plausible_m" in run.output and "orced" not in run.output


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
    append(run.results / "tables" / "fits.csv", "HG,good,1\n")
    (run.results / "inputs" / "regions" / "HG.parquet").write_bytes(b"PAR1")
    base = run.written(BASE_FIT)
    run.run(*TARGETS)
    for name in (PEEL, ADVICE, "tables/fits.csv", "tables/fits.parquet", "inputs/regions/HG.parquet"):
        assert (run.results / name).read_bytes() == (first.results / name).read_bytes()
    assert run.written(BASE_FIT) == base


def test_a_dry_run_foresees_which_fits_new_data_reach(run):
    index = pd.read_csv(run.folder / "tables" / "index.csv")
    index.loc[(index.region == "HG") & (index.year == 2003), "spawn_index_t"] *= 2
    index.to_csv(run.folder / "tables" / "index.csv", index=False)
    assert planned(run) == {"inputs": 1, "fit": 1, "gather": 1, "advice": 1}  # The peel ends in 2002.
    assert "reason: Inputs changed or will be made again: tables/index.csv" in run.output


def test_a_stale_job_runs_though_it_follows_a_current_one_that_follows_a_stale_one(run):
    """Snakemake does not look at any job downstream of one that must run, and expects to reach it later."""
    append(run.folder / "tables" / "catch.csv", "\n")
    targets = "results/tables/notes.parquet", "results/tables/retrospective.parquet"
    assert planned(run, targets) == {"inputs": 1, "summarise": 1}


def test_only_the_models_code_refits(run, source):
    append(source / "report" / "text.py")
    append(source / "advice" / "harvest.py")
    assert planned(run) == {"advice": 1}
    append(source / "models" / "population" / "dynamics.py")
    assert planned(run)["fit"] == 2 and "reason: The code changed" in run.output


def test_a_model_that_is_edited_while_fits_wait_and_then_restored_leaves_no_wrong_result(run, first, source):
    model = source / "models" / "reconstruction.py"
    text, snakefile = model.read_text(), (run.folder / "Snakefile").read_text()
    edited = text.replace("WINTER_SHARE = 0.95", "WINTER_SHARE = 0.55")
    assert edited != text
    append(run.folder / "Snakefile", f"\nPath({str(model)!r}).write_text({edited!r})\n")
    (run.results / BASE_FIT).unlink()
    assert "Cause: herring's code changed during the run" in run.run(*TARGETS, succeeds=False)
    model.write_text(text)
    (run.folder / "Snakefile").write_text(snakefile)
    run.run(*TARGETS)
    for name in (BASE_FIT, ADVICE):
        assert (run.results / name).read_bytes() == (first.results / name).read_bytes()


def test_what_changes_during_a_run_is_named(run, source):
    edits = f"echo >> changes.yaml; echo >> tables/catch.csv; echo >> '{source}/steps/gather.py'"
    append(run.folder / "Snakefile", f'\nrule edit:\n    input: "{FITS}"\n    shell: "{edits}"\n')
    output = run.run("edit")
    for name in ("changes.yaml", "tables/catch.csv", "herring's code"):
        assert f"Warning: {name} changed during the run" in output


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_is_acknowledged_and_leaves_no_worker_and_no_lock(run, source, number):
    append(source / "steps/gather.py", "\nimport time\nprint('waiting')\ntime.sleep(600)\n")
    log = run.results / "logs/gather.log"
    log.unlink()
    driver = run.start(FITS)
    wait_for(lambda: log.exists() and "waiting" in log.read_text(), "the job", pause=0.1)
    workers = psutil.Process(driver.pid).children()
    driver.send_signal(number)
    output = run.finish(driver, succeeds=False, seconds=120)
    assert f"herring got {number.name}" in output and "Traceback" not in output and "Failed" not in output
    assert workers and not any(worker.is_running() for worker in workers)
    assert not list(run.folder.glob(".snakemake/locks/*")) and len(run.written()) == 2


def test_new_spawn_parameters_reach_the_fits(tmp_path):
    """Eggs become tonnes of fish through the share of females, so the index varies inversely with it."""
    spawn = {"intervals": None, "sensitivity": None}
    run = Assessment(
        tmp_path, **SMALL | {"regions": ["HG"], "peels": [0], "spawn_weights": [100]}, spawn=spawn
    )
    indices = []
    for share in (0.5, 0.4):
        run.change(spawn=spawn | {"parameters": {"proportion_female": share}})
        run.run(FITS)
        indices.append(run.table("series").spawn_index_t.sum())
    assert indices[1] / indices[0] == pytest.approx(1.25)
