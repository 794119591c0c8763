"""The package installed outside the checkout, from a wheel and from a git URL."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.assessment import Assessment
from tests.support import ROOT

pytestmark = pytest.mark.workflow


def call(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The project's files as they stand, committed to a repository of their own."""
    folder = tmp_path_factory.mktemp("repository")
    for name in call("git", "ls-files", "-z", "-co", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    for words in (["init", "-q"], ["add", "."], ["commit", "-q", "-m", "Test"]):
        call(*git, *words, cwd=folder)
    return folder


def install(requirement, folder):
    """A new environment with herring alone. It borrows this one's libraries, but not its herring."""
    call(sys.executable, "-m", "venv", "--without-pip", folder)
    python = folder / "bin" / "python"
    call(sys.executable, "-m", "pip", "--python", python, "install", "--quiet", "--no-deps", requirement)
    packages = Path(call(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip())
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib") + "\n")
    script = folder / "bin" / "snakemake"
    script.write_text(f'#!/bin/sh\nexec "{python}" -m snakemake "$@"\n')
    script.chmod(0o755)
    assert call(python, "-c", "import herring; print(herring.__file__)", cwd=folder).startswith(str(folder))
    return folder / "bin"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_init_and_run(tmp_path, repository, source):
    requirement = f"git+{repository.as_uri()}"
    if source == "wheel":
        # By way of the source distribution, as a release is built.
        call(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", repository)
        (requirement,) = (tmp_path / "dist").glob("*.whl")
    programs = install(requirement, tmp_path / "environment")

    run = Assessment(tmp_path / "my-assessment", programs=programs, base=["config/test.yaml"], regions=["HG"])
    assert (run.folder / "docs" / "model.md").read_bytes() == (ROOT / "docs" / "model.md").read_bytes()
    assert (run.folder / "constraints.txt").read_bytes() == (ROOT / "constraints.txt").read_bytes()
    plan = call(
        *(programs / "snakemake", "--profile", "slurm", "--dry-run", "--configfile", "config/test.yaml"),
        cwd=run.folder,
        env=os.environ | {"SLURM_CONF": os.devnull},
    )
    assert plan.count("Group job fits_HG ") == 1
    assert "8 of 8 fits converged" in run.run()
    assert (run.results / "report" / "index.html").stat().st_size > 0
    assert "Sommaire" in (run.results / "report" / "advice-fr.html").read_text(encoding="utf-8")
