"""The workflow on a real Slurm, and its faults."""

import os
import re
import tarfile
from contextlib import suppress

import pandas as pd
import psutil
import pytest

from herring.files.parquet import read_table
from herring.models import tables
from tests.assessment import FITS, SMALL, Assessment
from tests.release.paths import RECORDED
from tests.slurm.cluster import USER, wait_for
from tests.support import small_results

pytestmark = pytest.mark.slurm
FAULTS = SMALL | {"regions": ["HG"], "spawn_weights": [20, 100, 200], "data": {"survey": None}}
"""Six fits."""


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
    tune = {"tune": {"rule": "ramp_30_60_10", "rates": [0.05, 0.2]}}
    local.change(evaluation=tune)
    remote.change(evaluation=tune | {"replicates_per_job": 2})
    local.run()
    local.run("evaluate")
    output = remote.run("all", "evaluate")

    names = sorted(path.stem for path in (local.results / "tables").glob("*.parquet"))
    assert {"fits", "series", "advice", "posterior", "productivity", "evaluation"} <= set(names)
    for name in names:
        pd.testing.assert_frame_equal(remote.table(name), local.table(name), check_exact=True, obj=name)
    assert list(remote.table("rule_tuning").rate) == [0.05, 0.2]
    assert len(list(remote.results.glob("evaluation/HG/depensatory/rate*/*.parquet"))) == 2 * 2
    for run in (local, remote):
        assert 'href="evaluation.html"' in (run.results / "report" / "index.html").read_text(encoding="utf-8")

    fits = remote.table("fits")
    assert list(fits.converged) == list(fits.scenario != "cut_short")
    assert "HG “cut_short”, peel 1" in output
    assert {job["state"] for job in jobs_of(remote)} == {"COMPLETED"}


def edit_profile(run, old, new):
    profile = run.folder / "slurm" / "config.yaml"
    assert old in profile.read_text()
    profile.write_text(profile.read_text().replace(old, new))


def two_jobs(folder, cluster):
    run = Assessment(folder, cluster=cluster, **FAULTS)
    edit_profile(run, "=500", "=3")
    return run


def running_job(run, after=0):
    def found():
        return [job for job in jobs_of(run) if job["state"] == "RUNNING" and int(job["id"]) > int(after)]

    return wait_for(found, "a running job", pause=0.2)[0]


def submit_driver(run, *options):
    words = (FITS, *options, "--seconds-between-status-checks", "1", "--configfile", "changes.yaml")
    sbatch = ("sbatch", "--parsable", "--partition=urgent", "--account=fish", f"--chdir={run.folder}")
    return run.cluster.command(*sbatch, run.folder / "slurm" / "driver.sh", *words).strip()


def test_a_driver_hands_on_its_account_and_flags_and_a_plain_scancel_ends_all(tmp_path, cluster):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    edit_profile(run, "# slurm_account: my-account", "slurm_extra: \"'--hold'\"")
    edit_profile(run, "retries:", "slurm-reservation: later\nretries:")
    later = ("ReservationName=later", "StartTime=now+300days", "Duration=10", "Nodes=node", f"Users={USER}")
    cluster.command("scontrol", "create", "reservation", *later)
    driver = submit_driver(run, "--slurm-qos", "brief", "--slurm-requeue")
    log = run.folder / f"herring-{driver}.log"
    wait_for(lambda: log.exists() and "the reason JobHeld" in log.read_text(), "a held job", 90, 0.2)
    held = jobs_of(run)[-1]
    assert (held["account"], held["qos"], held["reservation"]) == ("fish", "brief", "later")
    assert "Warning: `executor: herring` does not use --slurm-requeue." in log.read_text()
    assert list(run.folder.glob(".snakemake/locks/*"))

    cluster.command("scancel", driver)
    wait_for(lambda: not cluster.active(), "the driver", 60, 0.5)
    cluster.command("scontrol", "delete", later[0])
    assert {job["state"] for job in jobs_of(run)} == {"CANCELLED"}
    assert "SIGTERM" in log.read_text()
    assert not list(run.folder.glob(".snakemake/locks/*"))


def test_a_full_submit_limit_is_waited_out_and_a_refused_job_does_not_ask_for_more(
    tmp_path, cluster, monkeypatch
):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    unrelated = cluster.submit("--qos=single", "--hold")
    driver = run.start(FITS, "--slurm-qos", "single")
    wait_for(lambda: "waits for room" in run.output or driver.poll(), "the run to wait")
    assert driver.poll() is None, run.output

    refusing = cluster.folder / "bin" / "sbatch"
    refusing.write_text('#!/bin/sh\necho "$@" >> asked; echo "sbatch: error: no credit left" >&2; exit 1\n')
    refusing.chmod(0o755)
    try:
        cluster.command("scancel", unrelated)
        output = run.finish(driver, succeeds=False)
    finally:
        refusing.unlink()
    assert "Slurm refused the job: sbatch: error: no credit left" in output
    assert set(re.findall(r"--time=\d+", (run.folder / "asked").read_text())) == {"--time=2"}


STALL = """
import sys, time
from pathlib import Path
def stall(event, arguments):
    if event == "os.rename" and "herring.engine.workers" in sys.orig_argv:
        while Path("stall").exists() and len(list(Path("results/fits").rglob("*.parquet"))) >= 3:
            time.sleep(0.1)
sys.addaudithook(stall)
"""


@pytest.fixture
def stall(tmp_path, monkeypatch):
    """While this file exists, the fourth fit does not finish, so a test can catch its job running."""
    (tmp_path / "hook").mkdir()
    (tmp_path / "hook" / "sitecustomize.py").write_text(STALL)
    (tmp_path / "stall").touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "hook"), prepend=os.pathsep)
    return tmp_path / "stall"


def wait_until_stalled(run):
    """Wait until the fourth fit has written its scratch file, which it leaves behind if it is killed."""
    wait_for(lambda: len(run.written()) == 3 and run.written("fits/**/.*.tmp"), "the fourth fit", 90)


@pytest.mark.parametrize("stopped", ["the driver", "the group"])
def test_a_group_that_is_stopped_halfway_keeps_its_fits(tmp_path, cluster, stall, expected_fits, stopped):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    driver = submit_driver(run, "--retries", "0")
    wait_until_stalled(run)
    finished = run.written()
    if stopped == "the driver":
        cluster.command("scancel", "--batch", "--signal=INT", driver)
    else:
        cluster.command("scancel", jobs_of(run)[1]["id"])
    wait_for(lambda: not cluster.active(), "the driver", 60, 0.5)
    assert run.written() == finished

    stall.unlink()
    run.cluster = None  # The rest is cheaper to run locally.
    run.run(FITS)
    assert run.written().keys() > finished.keys()
    assert {path: run.written()[path] for path in finished} == finished
    assert_complete(run, expected_fits)


def test_the_driver_as_a_job_rides_out_preemption_and_a_cancelled_job(
    tmp_path, cluster, stall, expected_fits
):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    edit_profile(run, "# slurm_partition: my-partition", "slurm_partition: short")
    edit_profile(run, "# slurm_account: my-account", "slurm_account: fish")
    # One retry is enough only if preemption costs none.
    driver = submit_driver(run, "--retries", "1")
    preempted = running_job(run, after=driver)
    cluster.command("sbatch", "--partition=urgent", "--mem=10", "--output=/dev/null", "--wrap=true")
    cluster.command("scancel", running_job(run, after=preempted["id"])["id"])
    stall.unlink()
    wait_for(lambda: not cluster.active(), "the driver", pause=0.5)

    output = (run.folder / f"herring-{driver}.log").read_text()
    own, *jobs = jobs_of(run)
    assert own["state"] == "COMPLETED", output
    # Six fits ask for 2 minutes, not 6. The retry's 4 are cut to the partition's 3.
    assert [(job["state"], job["memory"], job["minutes"]) for job in jobs] == [
        ("PREEMPTED", "600M", "2:00"),
        ("CANCELLED", "600M", "2:00"),
        ("COMPLETED", "1200M", "3:00"),
    ]
    assert {(job["partition"], job["account"], job["cpus"]) for job in jobs} == {("short", "fish", "1")}
    assert f"Slurm job {preempted['id']} ended as PREEMPTED" in output
    assert_complete(run, expected_fits)


def test_slurms_reason_is_shown_before_any_job_runs(tmp_path, cluster):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    edit_profile(run, "# slurm_partition: my-partition", "slurm_partition: closed")
    output = run.run(FITS, succeeds=False)
    assert "Slurm would refuse the jobs of fit" in output and "Required partition not available" in output
    assert "Traceback" not in output and not run.written("**/*.parquet")


def test_a_users_own_rule_runs_beside_the_steps(tmp_path, cluster):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    with (tmp_path / "Snakefile").open("a") as file:
        file.write(f'rule mine:\n  input: "{FITS}"\n  output: "job"\n  shell: "echo $SLURM_JOB_ID > job"\n')
    edit_profile(run, "# slurm_partition: my-partition", "slurm_partition: short")
    output = run.run("mine")
    assert "Warning: the `runtime` of mine comes to 10 minutes, and partition short allows 3" in output
    assert output.count("the `runtime` of") == 1
    assert [job["state"] for job in jobs_of(run)] == ["COMPLETED"] * 2
    assert (tmp_path / "job").read_text().strip() == jobs_of(run)[1]["id"]


def test_the_released_profile_runs_with_a_warning(tmp_path, cluster, expected_fits):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    with tarfile.open(RECORDED / "0.1.0.tar.xz") as archive:
        profile = archive.extractfile("assessment/slurm/config.yaml").read()
    (run.folder / "slurm" / "config.yaml").write_bytes(profile)
    output = run.run(FITS, "--slurm-init-seconds-before-status-checks", "1")
    assert "Warning: with `executor: slurm` the run can hang" in output
    assert [(job["state"], job["minutes"]) for job in jobs_of(run)] == [("COMPLETED", "3:00")] * 2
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
            if process.cmdline()[-1:] == ["herring.engine.workers"]:
                process.kill()
                return True
    return False


def test_a_killed_fit_is_retried_and_finished_jobs_are_kept(tmp_path, cluster, stall, expected_fits):
    run = two_jobs(tmp_path, cluster)
    driver, finished = first_job_done(run)
    wait_until_stalled(run)
    wait_for(lambda: kill_a_fit(cluster), "a fit to kill", pause=0.01)
    stall.unlink()
    run.finish(driver)
    assert [job["state"] for job in jobs_of(run)] == ["COMPLETED", "FAILED", "COMPLETED"]
    assert finished.items() <= run.written().items()
    assert_complete(run, expected_fits)


def test_the_documented_resume_after_the_driver_is_killed(tmp_path, cluster, stall, expected_fits):
    run = two_jobs(tmp_path, cluster)
    driver, finished = first_job_done(run)
    driver.kill()
    driver.wait()
    # What a node that died while writing would leave.
    (run.results / "fits" / "base" / "HG" / ".peel0_spawn20_catch100.parquet.123.tmp").write_bytes(b"PAR1")
    assert "cannot be locked" in run.run(FITS, succeeds=False)

    cluster.cancel_all()
    stall.unlink()
    run.run("--unlock")
    run.run(FITS)
    assert finished.items() <= run.written().items()
    assert_complete(run, expected_fits)


def test_truncated_and_stale_fits_are_made_again(tmp_path, cluster, expected_fits):
    run = Assessment(tmp_path, cluster=cluster, **FAULTS)
    run.run(FITS)
    folder = run.results / "fits" / "base" / "HG"
    truncated, stale = folder / "peel0_spawn20_catch100.parquet", folder / "peel0_spawn200_catch100.parquet"
    truncated.write_bytes(truncated.read_bytes()[:-100])
    stale.write_bytes((folder / "peel1_spawn200_catch100.parquet").read_bytes())

    run.run(FITS)
    assert_complete(run, expected_fits)
