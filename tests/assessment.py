"""An assessment folder, run through Snakemake as a user would. The benchmarks use it too."""

import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import yaml

BIN = Path(sys.executable).parent
FITS = "results/tables/fits.parquet"
SMALL = {
    "regions": ["HG", "SoG"],
    "peels": [0, 1],
    "spawn_weights": [20, 100],
    "catch_weights": [100],
    "scenarios": None,
}
# The profile's polling suits a shared cluster, and would leave a test mostly waiting.
ON_SLURM = (
    *("--profile", "slurm"),
    *("--seconds-between-status-checks", "1"),
    *("--latency-wait", "2"),
)


class Assessment:
    """Made by `herring init`, with `changes` to its config. `programs` is the folder that holds herring."""

    def __init__(self, folder, *, programs=BIN, cluster=None, base=(), **changes):
        self.folder, self.programs, self.cluster, self.base = Path(folder), Path(programs), cluster, base
        self.results = self.folder / "results"
        subprocess.run([self.programs / "herring", "init", self.folder], check=True, capture_output=True)
        self.changes = {"results": "results"}
        self.change(**changes)

    def change(self, **changes):
        self.changes |= changes
        (self.folder / "changes.yaml").write_text(yaml.safe_dump(self.changes, sort_keys=False))

    def start(self, *arguments, program="snakemake"):
        """Output goes to a file, as jobs that outlive a killed Snakemake would hold a pipe open."""
        place = ON_SLURM if self.cluster else ("--cores", "2")
        command = [self.programs / program, *arguments, *(place if program == "snakemake" else ())]
        # With no cluster, an empty config keeps the Slurm plugin from looking for one.
        env = os.environ | (self.cluster.env if self.cluster else {"SLURM_CONF": os.devnull})
        with (self.folder / "output.txt").open("w") as output:
            command += ["--configfile", *self.base, "changes.yaml"]
            return subprocess.Popen(command, cwd=self.folder, env=env, stdout=output, stderr=output)

    @property
    def output(self):
        return (self.folder / "output.txt").read_text()

    def finish(self, process, *, succeeds=True, seconds=900):
        try:
            process.wait(seconds)
        finally:
            process.kill()
        assert (process.returncode == 0) == succeeds, self.output[-6000:]
        return self.output

    def run(self, *arguments, program="snakemake", **expectation):
        return self.finish(self.start(*arguments, program=program), **expectation)

    def table(self, name):
        return pd.read_parquet(self.results / "tables" / f"{name}.parquet")

    def written(self, pattern="fits/**/*.parquet"):
        """When each result file was last written."""
        return {
            path.relative_to(self.results): path.stat().st_mtime_ns for path in self.results.glob(pattern)
        }


def fill_the_disk_at_peel_1(folder, monkeypatch):
    """In processes started from now on, the fit of peel 1 at weights 100/100 cannot write its file."""
    (folder / "faulty").mkdir()
    (folder / "faulty/sitecustomize.py").write_text(
        "import sys\n"
        "def fail(event, arguments):\n"
        "    if event in ('open', 'os.rename') and 'peel1_spawn100_catch100.parquet.' in str(arguments[0]):\n"
        "        raise OSError('the disk is full')\n"
        "sys.addaudithook(fail)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(folder / "faulty"), prepend=os.pathsep)
