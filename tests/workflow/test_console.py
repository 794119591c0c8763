"""The order of the jobs, what a run shows while it works, and how a failed one ends."""

import errno
import logging
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from herring.engine import display, failures
from herring.engine.display import Display
from herring.engine.progress import Progress, Run, Started
from herring.engine.slurm.failures import REASONS, SlurmFailure
from herring.engine.workers import FAILED_MARK
from tests.assessment import BIN, FITS, Assessment, fill_the_disk_at_peel_1
from tests.support import ROOT

RELEASED_PROFILE = "scheduler: herring\nrerun-incomplete: true\nkeep-going: true\n"
TOY = """
from snakemake.logging import logger
from herring.engine import display, internals

rule all:
    input: "long", expand("short{n}", n=range(40))
rule short:
    output: "short{n}"
    resources: work_ms=10
    priority: lambda wildcards: int(wildcards.n == "27")
    shell: "echo {output} >> order; touch {output}"
rule long:
    input: "short27"
    output: "long"
    resources: work_ms=60000
    priority: 1
    shell: "echo long >> order; sleep 1; touch long"

onstart:
    display.LOG_EVERY_S = 0.05
    internals.adjust(workflow, logger, *config.values())
"""


def snakemake(folder, *arguments, **variables):
    env = os.environ | {"SLURM_CONF": os.devnull} | variables
    command = [BIN / "snakemake", "--cores", "1", *arguments]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=300)
    return done.returncode, done.stdout + done.stderr


@pytest.mark.workflow
@pytest.mark.parametrize("case", ["today", "released folder", "unknown Snakemake"])
def test_the_long_job_and_its_input_start_first_and_a_log_says_what_is_running(tmp_path, case):
    (tmp_path / "Snakefile").write_text(TOY)
    shutil.copytree(ROOT / "profiles", tmp_path / "profiles")
    if case == "released folder":
        (tmp_path / "profiles/default/config.yaml").write_text(RELEASED_PROFILE)
    status, output = snakemake(tmp_path, *["--config", "version=v10"] * (case == "unknown Snakemake"))
    order = (tmp_path / "order").read_text().split()
    assert status == 0 and len(order) == 41 and order[:2] == ["short27", "long"]
    assert re.search(r"1 of 42 jobs done, about \d+ s left. Running: long\n", output)
    assert ("may be slower" in output) == (case == "unknown Snakemake")
    assert "rule short" not in output


@pytest.mark.workflow
def test_a_snakemake_whose_insides_have_changed_still_finishes_the_run(tmp_path):
    changed = TOY.replace("adjust(workflow,", "adjust(object(),").replace("sleep 1; ", "")
    (tmp_path / "Snakefile").write_text(changed)
    status, output = snakemake(tmp_path, "--scheduler", "greedy")
    assert status == 0 and len((tmp_path / "order").read_text().split()) == 41
    assert "may be slower" in output and "42 of 42 steps" in output


def test_the_time_left_weighs_jobs_by_their_cost_and_the_machines_pace():
    unfinished = Counter(fit=200, posterior=2, report=1)
    run = Run(unfinished + Counter(fit=4000), {"fit": 0.25, "posterior": 60, "report": 20}, cores=2)
    progress = Progress(run, 0)
    assert progress.left_s(unfinished, 0) == (200 * 0.25 + 2 * 60) / 2 + 20
    for number in range(4000):  # Each takes twice as long as expected.
        progress.running[number] = Started("fit", {}, number / 4)
        progress.finish(number, number / 4 + 0.5)
    progress.running[0] = Started("posterior", {"region": "HG"}, 960)
    assert progress.left_s(unfinished, 1000) == pytest.approx((100 + 80 + 120) / 2 + 40, rel=0.01)
    assert progress.line(1000) == "[16:40] 4,000 of 4,203 jobs done, about 3 min left. Running: posterior HG"


def send(console, level=logging.ERROR, **fields):
    console.handle(logging.makeLogRecord({"levelno": level} | fields))


def started_console():
    console = Display(logging.LogRecord.getMessage)
    send(console, run=Run(Counter(fit=4), {"fit": 0.25}, cores=None))
    return console


def test_a_terminal_gets_one_line_that_is_cleared_for_warnings_and_at_the_end(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    turns = iter([False, True])
    monkeypatch.setattr(display.threading, "Thread", lambda target, daemon: SimpleNamespace(start=target))
    console = Display(logging.LogRecord.getMessage)
    monkeypatch.setattr(console.over, "wait", lambda seconds: next(turns))
    send(console, run=Run(Counter(fit=4), {"fit": 0.25}, cores=None))
    send(console, logging.INFO, msg="routine")
    send(console, logging.WARNING, msg="mind")
    console.close()
    assert capsys.readouterr().err.split("\r\033[K") == ["", "[0:00] 0 of 4 jobs done.\r", "mind\n", ""]


def test_records_of_an_unknown_shape_are_printed_as_they_come(capsys):
    console = started_console()
    send(console, event="job_error", msg="a job failed")
    send(console, logging.INFO, msg="what follows")
    assert capsys.readouterr().err == "a job failed\nwhat follows\n"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_gets_one_line_and_no_traceback(capsys):
    console, log_file = started_console(), logging.FileHandler("/dev/full")
    for _ in range(3):
        for handler in (console, log_file):
            send(
                handler, msg=f"Error recording metadata ({OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))})"
            )
    console.close()
    with suppress(OSError):
        log_file.close()
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("herring: The disk is full")


def fail_a_group(console, logs):
    """The records that Snakemake sends as a Slurm job of four fits starts and fails."""
    jobs = []
    for peel, text in enumerate(logs):
        each = {"scenario": "base", "region": "HG", "peel": peel, "spawn_weight": 20, "catch_weight": 100}
        jobs.append({"jobid": peel, "rule_name": "fit", "log": [f"{peel}.log"], "indent": True, "aux": {}})
        send(console, logging.INFO, event="job_info", wildcards=each, resources={}, **jobs[-1])
        Path(f"{peel}.log").write_text(text)
    send(console, event="group_error", job_error_info=jobs, external_jobid="17")
    for job in jobs:
        send(console, event="job_error", **job)


@pytest.mark.parametrize(
    ("log", "state", "expected"),
    [
        (
            'Traceback (most recent call last):\n  File "fit.py"\nValueError: no fish\n' + FAILED_MARK,
            "FAILED",
            "Failed: fit base HG peel 2, weights 20/100\n  Slurm job 17: FAILED.\n"
            "  Cause: ValueError: no fish\n  Log: 2.log\n",
        ),
        (
            "Its process was killed.\n" + FAILED_MARK,
            "FAILED",
            "Cause: Its process was killed.\n  Log: 2.log\n",
        ),
        ("", "TIMEOUT", "and 3 more in one Slurm job\n  Slurm job 17: TIMEOUT. It timed out"),
    ],
)
def test_a_failed_group_blames_only_the_fit_at_fault(tmp_path, monkeypatch, capsys, log, state, expected):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        failures, "failure_of", lambda _, id: SlurmFailure(id, state, None, REASONS.get(state, ""))
    )
    console = started_console()
    for attempt in ("OSError: an earlier attempt\n" + FAILED_MARK, log):
        fail_a_group(console, ["converged\n", "converged\n", attempt, "converged\n"])
    send(console, run_failed=True, msg="The end.")
    shown = capsys.readouterr().err
    assert expected in shown and shown.count("Failed:") == 1 and len(shown.splitlines()) <= 6


@pytest.mark.workflow
@pytest.mark.parametrize("released", [False, True])
def test_a_failed_run_ends_with_the_job_its_cause_and_its_log(tmp_path, monkeypatch, released):
    run = Assessment(tmp_path, regions=["HG"], peels=[0, 1], scenarios=None, data={"survey": None})
    run.change(spawn_weights=[100], catch_weights=[100])
    if released:
        (tmp_path / "profiles/default/config.yaml").write_text(RELEASED_PROFILE)
    else:  # Nor can the cache be written. A file in the way stops root too.
        (tmp_path / "cache").touch()
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    fill_the_disk_at_peel_1(tmp_path, monkeypatch)
    output = run.run(FITS, succeeds=False)
    job, cause, log, _ = output.splitlines()[-4:]
    assert job == "Failed: fit base HG peel 1, weights 100/100" and "the disk is full" in cause
    assert (tmp_path / log.split()[-1]).read_text().endswith(FAILED_MARK)
    assert "Traceback" not in output and "Error in rule" not in output and "peel0" not in output


@pytest.mark.workflow
@pytest.mark.parametrize("name", ["config/config.yaml", "changes.yaml"])
def test_a_config_that_is_not_utf8_is_named(tmp_path, name):
    run = Assessment(tmp_path)
    (tmp_path / name).write_bytes("regions: [HG]\ntitle: Pêches\n".encode("cp1252"))
    output = run.run(succeeds=False)
    assert f"{name}, row 2: is not plain UTF-8" in output and "Traceback" not in output


@pytest.mark.workflow
def test_a_name_that_the_terminal_cannot_show_is_escaped(tmp_path, monkeypatch):
    data = shutil.copytree(ROOT / "data/tutorial", tmp_path / "renamed")
    for table in data.iterdir():
        table.write_text(table.read_text().replace("Synthetic Bay", "Baie Synthétique"), "utf-8")
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    monkeypatch.setenv("SLURM_CONF", os.devnull)

    def printed(program, *words):
        done = subprocess.run([BIN / program, *words], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    printed("herring", "init", ".", "--data", data)
    assert r"Baie Synth\xe9tique: 1976-2015" in printed("herring", "check")
    advice = printed("snakemake", "--cores", "2", "--configfile", "config/quick.yaml")
    assert re.search(r"Baie Synth\\xe9tique +2016", advice)
