"""Warm workers: what they share, how their jobs fail, and that none outlives its run."""

import errno
import os
import py_compile
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from herring.engine.workers import FAILED_MARK, JobFailed, Workers
from tests.slurm.cluster import wait_for
from tests.support import ROOT

PID = "import os; print(os.getpid(), flush=True)\n"
LONG = PID + "import time; time.sleep(120)"


@pytest.fixture
def call(tmp_path):
    """Run Python text as a job, and return the words of its log."""
    workers = Workers()

    def call(text, log="job.log"):
        workers.call(partial(exec, text, {}), str(tmp_path / log))
        return (tmp_path / log).read_text().split()

    call.stop = workers.stop
    yield call
    workers.stop()


def pid_in(log):
    return int(wait_for(lambda: log.exists() and log.read_text().split(), "a job to start", pause=0.01)[0])


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_jobs_share_a_process_with_one_thread_and_each_has_its_own_log(call, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    first = call(PID + "os.system('echo $OPENBLAS_NUM_THREADS >&2; cat')", "first.log")
    second = call(PID + "print('second')")
    assert first[:2] == [second[0], "1"] and second[1] == "second" and int(first[0]) != os.getpid()


def test_a_log_is_utf8_whatever_the_terminal_takes(call, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert call("print('Détroit')")[0] == "Détroit"


@pytest.mark.parametrize(
    ("text", "cause", "traceback"),
    [
        ("1 / 0", "ZeroDivisionError: division by zero", True),
        ("import herring; raise herring.InputError('no fish')", "no fish", False),
        (f"raise OSError({errno.ENOSPC}, '')", "The disk is full", False),
        ("import os; os.kill(os.getpid(), 9)", "killed, as happens when memory runs out", False),
        ("import os; os.kill(os.getpid(), 2)", "ended by a signal: Interrupt", False),
        ("import sys; sys.exit(0)", "ended early, with status 0", False),
    ],
)
def test_a_failure_has_a_cause_and_costs_no_other_job(call, tmp_path, text, cause, traceback):
    done = tmp_path / "done"
    waiting = PID + f"import time\nwhile not os.path.exists({str(done)!r}): time.sleep(0.01)"
    with ThreadPoolExecutor() as threads:
        other = threads.submit(call, waiting, "other.log")
        pid_in(tmp_path / "other.log")
        try:
            with pytest.raises(JobFailed, match=cause):
                call(text)
        finally:
            done.touch()
        assert other.result()
    log = (tmp_path / "job.log").read_text()
    assert cause in log and log.endswith(FAILED_MARK) and ("Traceback" in log) == traceback
    assert call("print('next')")[0] == "next"


def test_a_worker_that_dies_between_jobs_is_replaced(call):
    pid = int(call(PID)[0])
    os.kill(pid, signal.SIGKILL)
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    assert int(call(PID)[0]) != pid


def test_stopping_ends_a_running_job_and_starts_no_other(call, tmp_path):
    with ThreadPoolExecutor() as threads:
        job = threads.submit(call, LONG)
        pid = pid_in(tmp_path / "job.log")
        call.stop()
        assert isinstance(job.exception(60), JobFailed) and gone(pid)
    with pytest.raises(JobFailed, match="stopped"):
        call(PID)


def test_a_busy_worker_does_not_outlive_a_killed_parent(tmp_path):
    script = "from functools import partial; from herring.engine.workers import Workers\n"
    parent = subprocess.Popen(
        [sys.executable, "-c", f"{script}Workers().call(partial(exec, {LONG!r}), 'job.log')"], cwd=tmp_path
    )
    pid = pid_in(tmp_path / "job.log")
    parent.kill()
    parent.wait()
    wait_for(lambda: gone(pid), "the worker to end", 30, 0.05)


def test_a_worker_runs_the_source_that_it_read_and_neither_a_later_edit_nor_old_bytecode(
    call, tmp_path, monkeypatch
):
    package = shutil.copytree(ROOT / "herring", tmp_path / "herring")
    monkeypatch.chdir(tmp_path)
    for value in (1, 2):  # An edit within the second, and of the same length, passes Python's own check.
        (package / "trial.py").write_text(f"M = {value}")
        os.utime(package / "trial.py", (1e9, 1e9))
        if value == 1:
            py_compile.compile(package / "trial.py")
    call(PID)
    (package / "trial.py").write_text("M = 30")
    assert call("from herring.trial import M; print(M)")[0] == "2"
