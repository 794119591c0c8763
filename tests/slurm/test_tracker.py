"""Jobs followed to their end on a real Slurm, with shell commands for work."""

import os
import shutil
import time

import pytest

from herring.engine.slurm import client
from herring.engine.slurm.failures import LOST, REFUSED, failure_of
from herring.engine.slurm.site import Allowance
from herring.engine.slurm.tracker import MOST_REFUSALS, PATIENCE_S, Submission, Tracker
from tests.slurm.cluster import wait_for

pytestmark = pytest.mark.slurm
SHORT = {"mem_mb": 10, "slurm_partition": "short"}
TIMED_OUT = "echo 'sbatch: error: Socket timed out on send/recv operation' >&2; exit 1"


@pytest.fixture
def tracker(on_cluster, tmp_path, monkeypatch):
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


def test_a_job_that_times_out_says_so(tracker, cluster):
    (job,) = submitted(tracker, "sleep 100")
    wait_for(lambda: cluster.jobs("RUNNING"), "the job to start")
    cluster.command("scontrol", "update", f"JobId={job.id.number}", "EndTime=now+1")
    assert ends(tracker, [job]) == ["TIMEOUT"]
    assert "timed out" in str(job.failure)
    assert failure_of("a log under another executor", job.id.number) == job.failure._replace(log=None)


def test_a_lasting_refusal_ends_with_sbatchs_words(tracker):
    jobs = submitted(tracker, "true", slurm_partition="absent")
    assert ends(tracker, jobs) == [REFUSED]
    assert "invalid partition specified: absent" in str(jobs[0].failure)


def test_a_silent_controller_fails_no_job(tracker, tmp_path, monkeypatch):
    jobs = submitted(tracker, "sleep 1")
    broken = stand_in("squeue", "echo 'Socket timed out' >&2; exit 1", tmp_path, monkeypatch)
    tracker.poll(jobs)
    assert not jobs[0].ended and "Socket timed out" in tracker.warnings[0]
    broken.unlink()
    assert ends(tracker, jobs) == [None]


def polled_until_said(tracker, jobs, words):
    wait_for(lambda: tracker.poll(jobs) or words in " ".join(tracker.warnings), words, 60, 0.2)


def test_jobs_that_slurm_has_forgotten_still_end(tracker, cluster, tmp_path, monkeypatch):
    with cluster.forgetful():
        jobs = submitted(tracker, *["true", "echo why; false", "kill -9 $$"] * 2)
        wait_for(lambda: not {job.id for job in jobs} & set(client.queue()), "Slurm to forget", pause=0.5)
    assert ends(tracker, jobs[:3]) == [None, "FAILED", "FAILED"]
    stand_in("sacct", "echo 'Slurm accounting storage is disabled' >&2; exit 1", tmp_path, monkeypatch)
    assert ends(tracker, jobs[3:]) == [None, "FAILED", LOST]
    assert jobs[4].failure.log.read_text() == "why\n"


def test_a_job_on_another_cluster_is_never_taken_for_the_local_one_of_its_number(
    tracker, cluster, monkeypatch
):
    with cluster.neighbour() as other:
        # The new cluster is made to give its next job the number of an unrelated local one.
        unrelated = cluster.submit("--hold")
        while int(other.submit("--hold")) < int(unrelated) - 1:
            pass
        while int(unrelated) <= int(other.jobs()[-1]["id"]):
            unrelated = cluster.submit("--hold")
        held = submitted(tracker, "true", slurm_extra="--clusters=other --hold")
        assert held[0].id == (unrelated, "other")
        tracker.cancel()
        assert other.jobs()[-1]["state"] == "CANCELLED" and cluster.jobs()[-1]["state"] == "PENDING"
        assert ends(tracker, held) == ["CANCELLED"]

        jobs = [*submitted(tracker, "true", clusters="other"), *submitted(tracker, "false")]
        monkeypatch.setenv("SLURM_CLUSTERS", "other")
        jobs += submitted(tracker, "false")
        assert ends(tracker, jobs) == [None, "FAILED", "FAILED"]
        assert [job.id.cluster for job in jobs] == ["other", "", "other"]
        wait_for(lambda: client.accounted_end(jobs[0].id) == "COMPLETED", "the other's accounts", 30, 0.2)


def stuck(tracker, partitions, monkeypatch):
    """Submit a job of 5 minutes, as if the site hid its limits from us."""
    monkeypatch.setattr("herring.engine.slurm.requests.limits_of", lambda place: Allowance())
    (job,) = submitted(tracker, "true", slurm_partition=partitions, runtime=5)
    wait_for(lambda: tracker.poll([job]) or job.doubted_at, "a hopeless reason", 60, 0.2)
    return job


def test_a_hopeless_reason_must_last_before_the_job_is_cancelled(tracker, cluster, monkeypatch):
    job = stuck(tracker, "capped", monkeypatch)
    job.doubted_at = time.monotonic() - 120
    tracker.poll([job])
    assert not job.ended and cluster.active()

    # Another reason in between starts the clock again.
    job.doubted_at -= PATIENCE_S
    cluster.command("scontrol", "hold", job.id.number)
    tracker.poll([job])
    cluster.command("scontrol", "release", job.id.number)
    wait_for(lambda: tracker.poll([job]) or job.doubted_at, "a hopeless reason", 60, 0.2)
    assert not job.ended

    job.doubted_at -= PATIENCE_S
    assert ends(tracker, [job]) == [REFUSED]
    assert "reason QOSMaxWallDurationPerJobLimit" in str(job.failure) and not cluster.active()


def test_each_partition_of_a_list_is_tried_before_the_job_is_cancelled(tracker, cluster, monkeypatch):
    job = stuck(tracker, "capped,short", monkeypatch)
    monkeypatch.setattr("herring.engine.slurm.tracker.PATIENCE_S", 0)
    assert ends(tracker, [job]) == [REFUSED]
    assert cluster.jobs()[-1]["partition"] == "short" and not cluster.active()

    # This list has a partition that would take the job, were it not busy.
    (job,) = submitted(tracker, "true", slurm_partition="capped,usual", slurm_extra="--time=5 --begin=now+99")
    tracker.update(job, job.id, client.QueueStatus("PENDING", "capped,usual", "PartitionTimeLimit", job.tag))
    cluster.command("scontrol", "update", f"JobId={job.id.number}", "StartTime=now")
    assert ends(tracker, [job]) == [None] and cluster.jobs()[-1]["partition"] == "usual"


def test_a_submit_limit_that_other_jobs_fill_is_explained_and_waited_out(tracker, cluster):
    unrelated = cluster.submit("--qos=single", "--hold")
    jobs = submitted(tracker, "true", "true", qos="single")
    for _ in range(2 * MOST_REFUSALS):
        tracker.poll(jobs)
    assert not any(job.ended or job.id for job in jobs)
    assert "waits for room: sbatch: error: QOSMaxSubmitJobPerUserLimit" in tracker.warnings[0]
    cluster.command("scancel", unrelated)
    assert ends(tracker, jobs) == [None, None]


def test_a_submit_limit_that_the_driver_itself_fills_is_a_refusal(tracker, cluster, monkeypatch):
    monkeypatch.setenv("SLURM_JOB_ID", cluster.submit("--qos=single", "--hold"))
    assert ends(tracker, submitted(tracker, "true", qos="single")) == [REFUSED]


def test_drained_nodes_are_explained_and_waited_out(tracker, cluster, monkeypatch):
    monkeypatch.setattr("herring.engine.slurm.tracker.PATIENCE_S", 0)
    with cluster.drained():
        client.rehearse(["--mem=10"])
        assert not cluster.active()
        with pytest.raises(client.SlurmError, match="configuration is not available"):
            client.rehearse(["--mem=10", "--cpus-per-task=64"])
        jobs = submitted(tracker, "true")
        polled_until_said(tracker, jobs, "its nodes are down, drained or reserved")
    assert ends(tracker, jobs) == [None]


@pytest.mark.parametrize("found_in", ["the queue", "its record", "neither, as it arrives late"])
def test_an_sbatch_that_times_out_never_runs_the_job_twice(tracker, cluster, tmp_path, monkeypatch, found_in):
    real, late = shutil.which("sbatch"), found_in.endswith("late")
    hold = "--hold" if late else ""
    faulty = stand_in("sbatch", f'{real} {hold} "$@" > first; {TIMED_OUT}', tmp_path, monkeypatch)
    (job,) = submitted(tracker, "echo ran >> runs")
    first = (tmp_path / "first").read_text().strip()
    faulty.unlink()
    assert job.id is None and "Socket timed out" in tracker.warnings[0]
    if found_in != "the queue":
        wait_for(lambda: late or not cluster.active(), "the job to end")
        blind = stand_in("squeue", "exit 0", tmp_path, monkeypatch)
        tracker.poll([job])
        blind.unlink()
        cluster.command("scontrol", "release", first)
    assert ends(tracker, [job]) == [None]
    wait_for(lambda: not cluster.active(), "the queue to empty", pause=0.2)
    assert (tmp_path / "runs").read_text() == "ran\n"
    assert (job.id.number == first) != late


def test_an_interrupt_cancels_a_job_whose_sbatch_never_answered(tracker, cluster, tmp_path, monkeypatch):
    stand_in("sbatch", f'{shutil.which("sbatch")} --hold "$@"; exec sleep 9', tmp_path, monkeypatch)
    monkeypatch.setattr(client, "ANSWER_WITHIN_S", 3)
    submitted(tracker, "true")
    assert "no answer in 3 seconds" in tracker.warnings[0] and cluster.active()
    tracker.cancel()
    assert not cluster.active()


def test_resources_reach_slurm(tracker, cluster):
    jobs = submitted(tracker, "true", gres="scratch:2", cpus_per_task=2, qos="brief", slurm_account="fish")
    assert ends(tracker, jobs) == [None]
    asked = {"cpus": "2", "qos": "brief", "account": "fish"}
    assert asked.items() <= cluster.jobs()[-1].items() and cluster.jobs()[-1]["gres"].endswith("scratch:2")
