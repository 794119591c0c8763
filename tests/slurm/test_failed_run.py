"""How a run that fails on Slurm ends."""

import tarfile

import pytest

from tests.assessment import FITS, Assessment, fill_the_disk_at_peel_1
from tests.release.paths import RECORDED

pytestmark = pytest.mark.slurm


@pytest.mark.parametrize("released", [False, True])
def test_one_bad_fit_of_a_group_is_named_with_its_state_cause_and_log(
    tmp_path, monkeypatch, cluster, released
):
    grid = {"regions": ["HG"], "peels": [1], "spawn_weights": [20, 50, 100, 200], "catch_weights": [100]}
    run = Assessment(tmp_path, cluster=cluster, scenarios=None, data={"survey": None}, **grid)
    if released:
        with tarfile.open(RECORDED / "0.1.0.tar.xz") as archive:
            for name in ("slurm/config.yaml", "profiles/default/config.yaml"):
                (tmp_path / name).write_bytes(archive.extractfile(f"assessment/{name}").read())
    fill_the_disk_at_peel_1(tmp_path, monkeypatch)
    output = run.run(FITS, "--retries", "0", "--slurm-init-seconds-before-status-checks", "1", succeeds=False)

    job, state, cause, log, _ = output.splitlines()[-5:]
    assert job == "Failed: fit base HG peel 1, weights 100/100", output
    assert ": FAILED." in state and "the disk is full" in cause
    assert "the disk is full" in (tmp_path / log.split()[-1]).read_text()
    assert "spawn20" not in output and "Traceback" not in output
