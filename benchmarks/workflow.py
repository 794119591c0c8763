"""The 1,250 fits through Snakemake on two cores, locally and on a one-machine Slurm, beside bare fit jobs.

CPU is the whole machine's, so that Slurm's daemons count. Run this with nothing else going on.
"""

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

from benchmarks.measure import print_table
from tests.assessment import FITS, Assessment
from tests.slurm.cluster import missing_programs, running_cluster

GRID = 1250
BARE = 100


def busy_s():
    times = psutil.cpu_times()
    return times.user + times.nice + times.system


def measured(work, fits=GRID):
    """Minutes for the whole grid, and CPU seconds for each fit."""
    wall, cpu = time.perf_counter(), busy_s()
    work()
    return (time.perf_counter() - wall) / 60 * GRID / fits, (busy_s() - cpu) / fits


def bare_jobs(run):
    def job(number):
        region = sorted(run.results.glob("inputs/regions/*.parquet"))[number % 5]
        words = [region, run.folder / f"{number}.parquet", "base", str(number // 10), "{}"]
        subprocess.run([sys.executable, "-m", "herring.steps.fit", *words], check=True, capture_output=True)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(job, range(BARE)))


with tempfile.TemporaryDirectory() as name:
    local = Assessment(Path(name, "local"), scenarios=None)
    costs = {"Snakemake, local": measured(lambda: local.run(FITS, seconds=7200))}
    bare = costs[f"Bare processes, scaled up from {BARE}"] = measured(lambda: bare_jobs(local), BARE)
    verdict = "Slurm is not installed."
    if not missing_programs():
        with running_cluster() as cluster:
            remote = Assessment(Path(name, "slurm"), cluster=cluster, scenarios=None)
            costs["Snakemake, Slurm"] = measured(lambda: remote.run(FITS, seconds=7200))
            same = all(remote.table(table).equals(local.table(table)) for table in ("fits", "series"))
            verdict = f"Slurm ran them as {len(cluster.jobs())} jobs. Its `fits` and `series` "
            verdict += "equal the local run's in every bit." if same else "DIFFER from the local run's."
    rows = [
        [how, f"{minutes:.1f}", f"{cpu:.2f}", f"{cpu / bare[1]:.2f}"] for how, (minutes, cpu) in costs.items()
    ]
    print_table(["How the fits run", "Minutes", "CPU s per fit", "Over bare"], rows)
    print(f"\n{local.table('fits').converged.sum():,} of {GRID:,} fits converged. {verdict}")
