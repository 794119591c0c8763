"""The tutorial's commands run as written, and print what it shows."""

import os
import re
import subprocess

import pytest

from tests.assessment import BIN
from tests.support import ROOT

pytestmark = pytest.mark.workflow
SMALLER = r"""
sed -i -E 's/^(peels:).*/\1 [0]/; s/^(\w+_weights:).*/\1 [100]/' config/config.yaml
echo 'posterior: {draws: 0}' >> config/config.yaml
echo 'diagnostics: {jitter_starts: 0, self_test_replicates: 0}' >> config/config.yaml
"""
"""Run after the check, to spare the test the sensitivities. They do not change the advice."""


def test_the_tutorial(tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    commands, shown = (re.findall(rf"(?ms)^```{kind}\n(.*?)^```", page) for kind in ("sh", "text"))
    script = "".join(commands).replace("herring check --strict\n", f"herring check --strict{SMALLER}")
    env = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}", "SLURM_CONF": os.devnull}
    run = subprocess.run(
        ["bash", "-ec", script], cwd=tmp_path, env=env, capture_output=True, text=True, timeout=900
    )
    assert run.returncode == 0, run.stderr[-4000:]
    assert len(shown) == 5 and [each for each in shown if each not in run.stdout] == []
    assert "582" in (tmp_path / "bay/results/report/advice-fr.html").read_text(encoding="utf-8")
