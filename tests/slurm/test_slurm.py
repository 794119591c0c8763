"""The workflow on a real Slurm, and its faults."""

from contextlib import suppress

import pandas as pd
import psutil
import pytest

from herring.files.parquet import read_table
from herring.models import tables
from tests.assessment import FITS, SMALL, Assessment
from tests.slurm.cluster import missing_programs, running_cluster, wait_for
from tests.support import small_results

pytestmark = pytest.mark.slurm
FAULTS = SMALL | {"regions": ["HG"], "spawn_weights": [20, 100, 200], "data": {"survey": None}}
"""Two Slurm jobs of three fits each."""


@pytest.fixture(scope="module")
def started_cluster():
    if missing := missing_programs():
        pytest.skip(f"Slurm is not installed: no {', '.join(missing)}")
    with running_cluster() as cluster:
        yield cluster


@pytest.fixture
def cluster(started_cluster):
    yield started_cluster
    started_cluster.cancel_all()


@pytest.fixture(scope="module")
def expected_fits(tmp_path_factory):
    changes = {key: value for key, value in FAULTS.items() if key != "data"}
    return small_results(tmp_path_factory.mktemp("expected"), **changes).read(tables.FITS)


def jobs_of(run):
    return [job for job in run.cluster.jobs() if job["folder"] == str(run.folder)]


def assert_complete(run, expected_fits):
    pd.testing.assert_frame_equal(run.table("fits"), expected_fits, check_exact=True)
    for path in run.results.rglob("*"):
        assert path.suffix != ".tmp"
        if path.suffix == ".parquet":
            read_table(path)


def test_the_tables_equal_a_local_runs_and_an_unconverged_fit_costs_its_group_nothing(tmp_path, cluster):
    settings = {"base": ["config/test.yaml"], "regions": ["HG"], "scenarios": {"cut_short": {"max_steps": 2}}}
    local = Assessment(tmp_path / "local", **settings)
    remote = Assessment(tmp_path / "slurm", cluster=cluster, **settings)
    local.run()
    output = remote.run()

    names = sorted(path.stem for path in (local.results / "tables").glob("*.parquet"))
    assert {"fits", "series", "advice", "posterior", "productivity"} <= set(names)
    for name in names:
        pd.testing.assert_frame_equal(remote.table(name), local.table(name), check_exact=True, obj=name)
    assert (remote.results / "report" / "index.html").stat().st_size > 0

    fits = remote.table("fits")
    assert list(fits.converged) == list(fits.scenario != "cut_short")
    assert "cut_short HG peel 1, weights 100/100: not converged" in output
    assert {job["state"] for job in jobs_of(remote)} == {"COMPLETED"}


def test_one_region_and_peel_share_a_job_on_the_chosen_partition(tmp_path, cluster, expected_fits):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    profile = run.folder / "slurm" / "config.yaml"
    profile.write_text(
        profile.read_text().replace("# slurm_partition: my-partition", "slurm_partition: other")
    )
    run.run(FITS)
    assert [(job["partition"], job["cpus"], job["minutes"]) for job in jobs_of(run)] == [
        ("other", "1", "3:00")
    ] * 2
    assert len(run.written("logs/fit/**/*.log")) == len(expected_fits) == 6
    assert_complete(run, expected_fits)


def test_a_cancelled_job_is_retried_with_larger_requests(tmp_path, cluster, expected_fits):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    driver = run.start(FITS)
    victim = wait_for(lambda: cluster.jobs("RUNNING"), "a running job")[0]
    cluster.command("scancel", victim["id"])
    run.finish(driver)

    jobs = jobs_of(run)
    assert sorted(job["state"] for job in jobs) == ["CANCELLED", "COMPLETED", "COMPLETED"]
    assert (victim["memory"], victim["minutes"]) == ("500M", "3:00")
    assert (jobs[-1]["memory"], jobs[-1]["minutes"]) == ("1000M", "6:00")
    assert_complete(run, expected_fits)


def first_job_done(run):
    """Start the two jobs one after the other; return when the first one's fits are in and the second runs."""
    driver = run.start(FITS, "--jobs", "1")
    wait_for(lambda: [job["state"] for job in jobs_of(run)] == ["COMPLETED", "RUNNING"], "the second job")
    finished = dict(sorted(run.written().items(), key=lambda item: item[1])[:3])
    assert len(finished) == 3
    return driver, finished


def kill_a_fit(cluster):
    for process in cluster.processes():
        with suppress(psutil.Error):
            if process.cmdline()[1:3] == ["-m", "herring.steps.fit"]:
                process.kill()
                return True
    return False


def test_a_killed_fit_is_retried_and_finished_jobs_are_kept(tmp_path, cluster, expected_fits):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    driver, finished = first_job_done(run)
    wait_for(lambda: kill_a_fit(cluster), "a fit to kill", pause=0.01)
    run.finish(driver)
    assert [job["state"] for job in jobs_of(run)] == ["COMPLETED", "FAILED", "COMPLETED"]
    assert finished.items() <= run.written().items()
    assert_complete(run, expected_fits)


def test_the_documented_resume_after_the_driver_is_killed(tmp_path, cluster, expected_fits):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    driver, finished = first_job_done(run)
    driver.kill()
    driver.wait()
    # What a node that died while writing would leave.
    (run.results / "fits" / "base" / "HG" / ".peel0_spawn20_catch100.parquet.123.tmp").write_bytes(b"PAR1")
    assert "cannot be locked" in run.run(FITS, succeeds=False)

    cluster.cancel_all()
    run.run("--unlock")
    run.run(FITS)
    assert finished.items() <= run.written().items()
    assert_complete(run, expected_fits)


def test_truncated_and_stale_fits_are_named_and_never_gathered(tmp_path, cluster, expected_fits):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    run.run(FITS)
    folder = run.results / "fits" / "base" / "HG"
    truncated, stale = folder / "peel0_spawn20_catch100.parquet", folder / "peel0_spawn200_catch100.parquet"
    truncated.write_bytes(truncated.read_bytes()[:-100])
    stale.write_bytes((folder / "peel1_spawn200_catch100.parquet").read_bytes())

    output = run.run(FITS, "--retries", "0", succeeds=False)
    assert f"{truncated.name}: truncated or damaged" in output
    assert f"{stale.name}: left from other input data" in output
    assert not (run.folder / FITS).exists()

    truncated.unlink()
    stale.unlink()
    run.run(FITS)
    assert_complete(run, expected_fits)
