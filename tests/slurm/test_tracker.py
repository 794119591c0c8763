"""Requests, and jobs followed to their end, on a real Slurm with shell commands for work."""

import os
import shutil
from types import SimpleNamespace

import pytest

from herring.config.reading import check_config
from herring.engine.slurm import client, work
from herring.engine.slurm.failures import LOST, REFUSED, failure_of
from herring.engine.slurm.requests import options_for, resources_for
from herring.engine.slurm.tracker import Submission, Tracker
from tests.slurm.cluster import wait_for

pytestmark = pytest.mark.slurm
SHORT = {"mem_mb": 10, "slurm_partition": "short"}


@pytest.fixture
def tracker(cluster, tmp_path, monkeypatch):
    for name, value in cluster.env.items():
        monkeypatch.setenv(name, value)
    monkeypatch.chdir(tmp_path)
    warnings = []
    tracker = Tracker(tmp_path, 0, warnings.append)
    tracker.warnings = warnings
    return tracker


def submitted(tracker, *commands, **resources):
    jobs = [Submission("test", command, [SHORT | resources]) for command in commands]
    for job in jobs:
        tracker.submit(job)
    return jobs


def ends(tracker, jobs):
    def over():
        tracker.poll([job for job in jobs if not job.ended])
        return all(job.ended for job in jobs)

    wait_for(over, "the jobs to end", 60, 0.2)
    return [job.failure and job.failure.state for job in jobs]


def stand_in(name, first_line, tmp_path, monkeypatch):
    """One of Slurm's commands with a line of shell before it, for faults that are dear to bring about."""
    path = tmp_path / name
    path.write_text(f'#!/bin/sh\n{first_line}\nexec {shutil.which(name)} "$@"\n')
    path.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    return path


def test_jobs_that_slurm_has_forgotten_still_end(tracker, cluster):
    with cluster.forgetful():
        jobs = submitted(tracker, "true", "echo why; false", "kill -9 $$")
        wait_for(lambda: not {job.id for job in jobs} & set(client.queue()), "Slurm to forget", pause=0.5)
    assert ends(tracker, jobs) == [None, "FAILED", LOST]
    assert jobs[1].failure.log.read_text() == "why\n"


def test_a_job_that_times_out_says_so(tracker, cluster):
    (job,) = submitted(tracker, "sleep 100")
    wait_for(lambda: cluster.jobs("RUNNING"), "the job to start")
    cluster.command("scontrol", "update", f"JobId={job.id}", "EndTime=now+1")
    assert ends(tracker, [job]) == ["TIMEOUT"]
    assert "timed out" in str(job.failure)
    assert failure_of("a log under another executor", job.id) == job.failure


def test_a_job_that_could_never_start_is_cancelled(tracker, cluster):
    jobs = submitted(tracker, "true", slurm_extra="--time=10")
    assert ends(tracker, jobs) == [REFUSED]
    assert "reason Partition" in str(jobs[0].failure) and not cluster.active()


def test_a_lasting_refusal_ends_with_sbatchs_words(tracker):
    jobs = submitted(tracker, "true", slurm_partition="absent")
    assert ends(tracker, jobs) == [REFUSED]
    assert "invalid partition specified: absent" in str(jobs[0].failure)


def test_a_submit_limit_is_shown_and_waited_out(tracker, tmp_path, monkeypatch):
    limit = '[ -z "$(squeue -h)" ] || { echo "sbatch: error: AssocMaxSubmitJobLimit" >&2; exit 1; }'
    stand_in("sbatch", limit, tmp_path, monkeypatch)
    assert ends(tracker, submitted(tracker, "sleep 2", "true")) == [None, None]
    assert len(tracker.warnings) == 1 and "AssocMaxSubmitJobLimit" in tracker.warnings[0]


def test_a_silent_controller_fails_no_job(tracker, tmp_path, monkeypatch):
    jobs = submitted(tracker, "sleep 1")
    broken = stand_in("squeue", "echo 'Socket timed out' >&2; exit 1", tmp_path, monkeypatch)
    tracker.poll(jobs)
    assert not jobs[0].ended and "Socket timed out" in tracker.warnings[0]
    broken.unlink()
    assert ends(tracker, jobs) == [None]


def test_requests_are_held_within_the_partition_or_refused(tracker):
    fit = {"mem_mb": 500, "runtime": 0, "work_ms": 300}
    # 90 s to start, and five times 200 x 0.3 s.
    assert options_for([fit] * 200) == ["--ntasks=1", "--time=7", "--mem=500"]
    assert "--time=10" in options_for([fit | {"runtime": 5}] * 2)
    assert "--time=3" in options_for([fit | SHORT] * 200)
    assert "--mem=16000" in options_for([fit | {"mem_mb": 20_000}], attempt=2)
    for members, hold, reason in [
        ([fit | SHORT] * 500, True, "4 minutes, and partition short allows 3"),
        ([fit | SHORT | {"runtime": 1}] * 29, False, "29 minutes.*executor: herring"),
        ([fit | {"mem_mb": 20_000}], True, "20000 MB.*have 16000"),
    ]:
        with pytest.raises(client.SlurmError, match=reason):
            options_for(members, hold=hold)


def test_time_limits_are_read_in_each_of_slurms_forms():
    limits = ["20:00", "2:30:00", "1-12:00:00", "infinite"]
    assert list(map(client.minutes_of, limits)) == [20, 150, 2160, float("inf")]


def test_requests_follow_the_work():
    def request(step, years=70, **settings):
        resources = resources_for(
            lambda wildcards: step(check_config({"regions": ["HG"], **settings}), years)
        )
        return SimpleNamespace(**{name: resources[name](None, 1) for name in ("runtime", "mem_mb")})

    # Half a millisecond for each is 10 minutes, and the margin is fivefold.
    assert 50 <= request(work.posterior, posterior={"most_evaluations": 1_200_000}).runtime <= 55
    assert request(work.posterior, posterior={"most_evaluations": 1_200_000, "draws": 0}).runtime == 2
    assert request(work.diagnose).mem_mb >= 1.5 * 534  # Its peak on the 2020 files, under the Slurm plugin.
    assert (
        request(work.diagnose, diagnostics={"jitter_starts": 2000}).runtime > request(work.diagnose).runtime
    )
    assert request(work.diagnose, years=140).runtime > request(work.diagnose).runtime
