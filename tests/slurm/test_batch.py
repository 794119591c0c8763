"""The command that does herring's jobs on a node, which needs no Slurm to run."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from herring.engine.slurm.batch import Member, command_for
from herring.engine.workers import FAILED_MARK
from tests.slurm.cluster import wait_for


def test_jobs_wait_for_their_inputs_start_clean_and_outlast_a_failure(tmp_path):
    (tmp_path / "figures").mkdir()
    for old in ("figures/old.png", "old.txt"):
        (tmp_path / old).touch()
    members = [
        Member(partial(exec, "import os; os.kill(os.getpid(), 9)"), [], ["old.txt"], "logs/killed.log"),
        Member(partial(Path.rename, Path("late"), "copy"), ["late"], ["copy", "figures"], "logs/late.log"),
    ]
    with subprocess.Popen(["sh", "-c", command_for(members, sys.executable, 60)], cwd=tmp_path) as job:
        wait_for(lambda: not (tmp_path / "figures").exists(), "the second job", pause=0.01)
        time.sleep(0.2)
        (tmp_path / "late").write_text("fish")
    assert job.returncode == 1 and (tmp_path / "copy").read_text() == "fish"
    assert not (tmp_path / "old.txt").exists()
    killed, late = ((tmp_path / member.log).read_text() for member in members)
    assert "was killed" in killed and killed.endswith(FAILED_MARK) and FAILED_MARK not in late
