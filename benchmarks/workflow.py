"""Measures the workflow's four speed targets, each as a ratio of two measurements made on two cores.

The floor is 1,250 processes that only import numpy and pyarrow. A run's CPU is the whole machine's, so that
Slurm's daemons count. Run this with nothing else going on.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

from benchmarks.measure import DFO_DATA, print_table, process
from herring.config.model import Model
from herring.engine.workers import Workers
from herring.steps import fit
from herring.stock.region_file import write_region
from tests.assessment import FITS, Assessment
from tests.slurm.cluster import missing_programs, running_cluster
from tests.support import bundled_data

CORES = 2
FLOOR = [sys.executable, "-c", "import numpy, pyarrow"]
FLOOR_PROCESSES = 1250
CPU_LINE = re.compile(r"(?m)^CPU seconds: (.+)")
"""A worker ends the log of each job with this."""


class Skipped(Exception):
    """This machine lacks something that a benchmark needs. The message says what."""


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float


def busy_s():
    times = psutil.cpu_times()
    return times.user + times.nice + times.system


def cost_of(work):
    wall, cpu = time.perf_counter(), busy_s()
    work()
    return Cost(time.perf_counter() - wall, busy_s() - cpu)


def floor_s(sample):
    """Return the floor in seconds by the clock, scaled up from `sample` processes."""
    with ThreadPoolExecutor(CORES) as pool:
        cost = cost_of(lambda: list(pool.map(subprocess.check_call, [FLOOR] * sample)))
    return cost.wall_s * FLOOR_PROCESSES / sample


def metered(title, run, *targets):
    """Run an assessment from nothing, and print its CPU by rule."""
    cost = cost_of(lambda: run.run(*targets, seconds=7200))
    jobs, seconds, logs = Counter(), Counter(), run.results / "logs"
    for log in logs.rglob("*.log"):
        rule = log.relative_to(logs).parts[0].removesuffix(".log")
        jobs[rule] += 1
        seconds[rule] += float(CPU_LINE.search(log.read_text())[1])
    seconds["Snakemake, starting the workers, and the rest of the machine"] = cost.cpu_s - seconds.total()
    fits = run.table("fits")
    print(f"{title}: {cost.wall_s:.0f} s by the clock and {cost.cpu_s:.0f} s of CPU.", end=" ")
    print(f"{fits.converged.sum():,} of {len(fits):,} fits converged.\n")
    rows = [
        [rule, jobs.get(rule, ""), f"{cpu_s:.1f}", f"{cpu_s / cost.cpu_s:.0%}"]
        for rule, cpu_s in seconds.most_common()
    ]
    print_table(["Rule", "Jobs", "CPU s", "Share"], rows)
    print()
    return cost


def over_floor(title, folder, options, **changes):
    """Return a run's seconds, and the mean of the floor before and after it, as a machine's speed drifts."""
    run = Assessment(folder, base=options.configfile, **changes)
    before = floor_s(options.sample)
    wall_s = metered(title, run).wall_s
    return wall_s, (before + floor_s(options.sample)) / 2


def default_run(folder, options):
    return over_floor("The default run", folder, options)


def run_2020(folder, options):
    files = DFO_DATA / "dfo" / "iscam_2020"
    if not files.is_dir():
        raise Skipped("HERRING_DFO_DATA does not hold dfo/iscam_2020")
    return over_floor("The 2020 files", folder, options, data={"assessment": str(files.resolve())})


def fit_job_s(workers, folder):
    """Have a worker fit `data.parquet` in a folder and write `fit.parquet`, and return its CPU seconds."""
    job = partial(fit.run, folder / "data.parquet", folder / "fit.parquet", Model(), "base", 0)
    workers.call(job, folder / "fit.log")
    return float(CPU_LINE.search((folder / "fit.log").read_text())[1])


def fit_job(folder, options):
    """Time each region's base fit in turn with the import, and return the means of the regions' medians."""
    medians, workers = [], Workers()
    for data in bundled_data().values():
        write_region(data, folder / "data.parquet")
        fit_job_s(workers, folder)  # A worker's first job also imports the libraries.
        turns = range(max(1, options.sample // 10))
        pairs = [(fit_job_s(workers, folder), process(FLOOR)[0]) for _ in turns]
        medians.append(list(map(median, zip(*pairs, strict=True))))
    workers.stop()
    return tuple(sum(each) / len(each) for each in zip(*medians, strict=True))


def slurm(folder, options):
    if missing := missing_programs():
        raise Skipped(f"{missing[0]} is not installed")
    grid = {"base": options.configfile, "scenarios": None}
    local = Assessment(folder / "local", **grid)
    local_s = metered("The grid of fits, locally", local, FITS).cpu_s
    with running_cluster() as cluster:
        remote = Assessment(folder / "slurm", cluster=cluster, **grid)
        slurm_s = metered("The grid of fits on Slurm", remote, FITS).cpu_s
        jobs = len(cluster.jobs())
    same = all(remote.table(name).equals(local.table(name)) for name in ("fits", "series"))
    verdict = "equal the local run's in every bit" if same else "DIFFER from the local run's"
    print(f"Slurm ran {jobs} jobs. Its `fits` and `series` {verdict}.\n")
    return slurm_s, local_s


TARGETS = {
    "default_run": (default_run, "The default run, by the clock", "The floor", 1.75),
    "run_2020": (run_2020, "The same on DFO's 2020 files", "The floor", 2),
    "fit_job": (fit_job, "One fit job in a warm worker, CPU", "One import of numpy and pyarrow", 1.4),
    "slurm": (slurm, "The grid of fits on Slurm, CPU", "The same grid locally", 1.2),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(TARGETS)} (default: all)"
    )
    parser.add_argument(
        "--configfile", nargs="+", default=[], type=os.path.abspath, help="a smaller run, to try"
    )
    parser.add_argument("--sample", type=int, default=200, help="processes in each measurement of the floor")
    options = parser.parse_args()
    if unknown := set(options.names) - set(TARGETS):
        parser.error(f"no benchmark named {', '.join(sorted(unknown))}")
    # With more threads the import costs more, which would flatter every ratio.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])

    rows = []
    for name in options.names or TARGETS:
        measure, task, peer, target = TARGETS[name]
        with tempfile.TemporaryDirectory() as folder:
            try:
                ours_s, peer_s = measure(Path(folder), options)
            except Skipped as why:
                rows.append([f"`{name}`", task, "", peer, "", f"not run: {why}", target])
                continue
        ratio = f"{ours_s / peer_s:.2f}" + (" (missed)" if ours_s > target * peer_s else "")
        rows.append([f"`{name}`", task, f"{ours_s:.4g}", peer, f"{peer_s:.4g}", ratio, target])
    if options.configfile:
        print("The config was changed, so the targets of the runs do not apply.\n")
    print_table(["Name", "Task", "Seconds", "Compared with", "Seconds", "Ratio", "Target"], rows)


if __name__ == "__main__":
    main()
