"""The workflow's four speed targets, each a ratio of two measurements made side by side on two cores.

The floor is 1,250 processes that only import numpy and pyarrow. A run's CPU is the whole machine's, so that
Slurm's daemons count. Run this with nothing else going on.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple
from unittest.mock import patch

import psutil

from benchmarks.measure import print_table, process
from herring.stock.region_file import write_region
from tests.assessment import FITS, Assessment
from tests.slurm.cluster import missing_programs, running_cluster
from tests.support import ROOT, bundled_data

CORES = 2
FLOOR = [sys.executable, "-c", "import numpy, pyarrow"]
FLOOR_PROCESSES = 1250
METER = Path(__file__).with_name("meter")


class Skipped(Exception):
    """What this machine lacks for a benchmark."""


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
    """Seconds by the clock, scaled up from `sample` processes."""
    with ThreadPoolExecutor(CORES) as pool:
        cost = cost_of(lambda: list(pool.map(subprocess.check_call, [FLOOR] * sample)))
    return cost.wall_s * FLOOR_PROCESSES / sample


def metered(title, run, *targets):
    """Run an assessment from nothing, and print its CPU by rule."""
    readings = run.folder / "cpu.tsv"
    path = os.pathsep.join(filter(None, [str(METER), os.environ.get("PYTHONPATH")]))
    with patch.dict(os.environ, PYTHONPATH=path, HERRING_METER=str(readings)):
        cost = cost_of(lambda: run.run(*targets, seconds=7200))
    processes, seconds = Counter(), Counter()
    for rule, cpu_s in (line.split("\t") for line in readings.read_text().splitlines()):
        processes[rule] += 1
        seconds[rule] += float(cpu_s)
    seconds["The rest of the machine"] = cost.cpu_s - seconds.total()
    fits = run.table("fits")
    print(f"{title}: {cost.wall_s:.0f} s by the clock and {cost.cpu_s:.0f} s of CPU.", end=" ")
    print(f"{fits.converged.sum():,} of {len(fits):,} fits converged.\n")
    rows = [
        [rule, processes.get(rule, ""), f"{cpu_s:.1f}", f"{cpu_s / cost.cpu_s:.0%}"]
        for rule, cpu_s in seconds.most_common()
    ]
    print_table(["Rule", "Processes", "CPU s", "Share"], rows)
    print()
    return cost


def over_floor(title, folder, options, **changes):
    """The floor is taken before and after, as a shared machine's speed drifts."""
    run = Assessment(folder, base=options.configfile, **changes)
    before = floor_s(options.sample)
    wall_s = metered(title, run).wall_s
    return wall_s, (before + floor_s(options.sample)) / 2


def default_run(folder, options):
    return over_floor("The default run", folder, options)


def run_2020(folder, options):
    files = Path(os.environ.get("HERRING_DFO_DATA", ROOT.parent / "shared"), "dfo", "iscam_2020")
    if not files.is_dir():
        raise Skipped("HERRING_DFO_DATA does not hold dfo/iscam_2020")
    return over_floor("The 2020 files", folder, options, data={"assessment": str(files.resolve())})


def fit_job(folder, options):
    """Each region's base fit, taking turns with the import. The figures are means of the regions' medians."""
    medians = []
    for data in bundled_data().values():
        write_region(data, folder / "data.parquet")
        job = [sys.executable, "-m", "herring.steps.fit", "data.parquet", "fit.parquet", "base", "0", "{}"]
        turns = range(max(1, options.sample // 10))
        pairs = [[process(command, cwd=folder)[0] for command in (job, FLOOR)] for _ in turns]
        medians.append(list(map(median, zip(*pairs, strict=True))))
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
    "default_run": (default_run, "The default run, by the clock", "The floor", 3),
    "run_2020": (run_2020, "The same on DFO's 2020 files", "The floor", 4),
    "fit_job": (fit_job, "One fit job, CPU", "One import of numpy and pyarrow", 1.4),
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
