"""The spawn index beside R, on synthetic databases: python -m benchmarks.spawn_index

The peer is DFO's SpawnIndex.R if HERRING_ORIGINAL_R names its folder, and otherwise the R reference.
Each measurement is a process of its own. Times are CPU seconds, which other work affects least.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path

from benchmarks.measure import cpu_s

REAL_SPAWNS = 30_000
REPEATS = 3
TABLES = ("tSSAllspawn", "tSSStations", "tSSVegetation")
# A clean database would leave the audit nothing to do.
ROWS_PER_FAULT = 500
FAULTS = (
    ("tSSAllspawn", "Method", "SURFACE"),
    ("tSSAllspawn", "Method", "Incomplete"),
    ("tSSMacTrans", "Width", None),
    ("tSSVegTrans", "Width", None),
    ("tSSStations", "Station", None),
    ("tSSStations", "Percent_Bottom", 120),
    ("tSSVegetation", "Layers_Vegetation", None),
)


def generate(folder: Path, spawns: int) -> dict:
    from herring.spawn.survey.reading import write_survey
    from herring.spawn.survey.synthetic import synthetic_survey

    tables = synthetic_survey(spawns, seed=1)
    for position, (table, column, value) in enumerate(FAULTS):
        tables[table].loc[tables[table].index[position::ROWS_PER_FAULT], column] = value
    write_survey(tables, folder)
    return {name: len(tables[name]) for name in TABLES}


def python_index(folder: Path, _: int) -> dict:
    """`index` starts from tables in memory, and `read` from CSV; both end with the tables that R makes."""
    from herring.spawn.index.calculation import compute_index
    from herring.spawn.parameters import Options
    from herring.spawn.survey.database import SCHEMA, link
    from herring.spawn.survey.reading import read_survey

    read = cpu_s(lambda: compute_index(read_survey(folder), Options()).workings())[0]
    survey = read_survey(folder)
    tables = {name: survey[name][list(columns)] for name, columns in SCHEMA.items()}
    return {"read": read, "index": cpu_s(lambda: compute_index(link(tables), Options()).workings())[0]}


def python_command(folder: Path, _: int) -> dict:
    from herring.cli import main

    with redirect_stdout(sys.stderr):
        if main(["spawn-index", str(folder), "--out", str(folder / "out")]):
            raise RuntimeError("herring spawn-index failed")
    return {"command": time.process_time()}


def r_index(folder: Path, _: int) -> dict:
    from herring.files.bundle import bundled
    from herring.spawn.parity.r_session import original_folder

    script = [str(Path(__file__).with_suffix(".R")), str(bundled("reference_r")), str(folder)]
    done = subprocess.run(["Rscript", *script, str(original_folder() or "")], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return dict(zip(("index", "read", "command"), map(float, done.stdout.split()[-3:]), strict=True))


TASKS = {task.__name__: task for task in (generate, python_index, python_command, r_index)}


def measure(task: Callable[[Path, int], dict], folder: Path, spawns: int, repeats: int = REPEATS) -> dict:
    """The least of each figure over the repeats."""
    command = [sys.executable, "-m", __spec__.name, "--task", task.__name__, str(folder), str(spawns)]
    runs = []
    for _ in range(repeats):
        done = subprocess.run(
            command, capture_output=True, text=True, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        )
        if done.returncode:
            sys.exit(done.stderr)
        runs.append(json.loads(done.stdout))
    return {name: min(run[name] for run in runs) for name in runs[0]}


def peak_mb() -> float:
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def report() -> None:
    peer = "DFO's SpawnIndex.R" if os.environ.get("HERRING_ORIGINAL_R") else "the R reference"
    rows, ours = [], []
    for spawns in (REAL_SPAWNS, 10 * REAL_SPAWNS):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            rows.append(measure(generate, folder, spawns, repeats=1))
            ours.append(measure(python_index, folder, spawns) | measure(python_command, folder, spawns))
            if spawns == REAL_SPAWNS:
                theirs = measure(r_index, folder, spawns)

    sizes = "{:,} spawns, {:,} stations and {:,} algae rows".format(*(rows[0][name] for name in TABLES))
    print(f"Spawn index beside {peer}, on a synthetic database of {sizes}. Best of {REPEATS} runs.\n")
    print(f"| | {peer} | herring | R / herring | herring, 10 times the size | Growth |")
    print("|---|---:|---:|---:|---:|---:|")
    for label, key, digits in (
        ("From tables in memory, CPU s", "index", 2),
        ("From CSV files, CPU s", "read", 2),
        ("Whole process (herring also audits and writes), CPU s", "command", 2),
        ("Peak memory of that process, MB", "peak_mb", 0),
    ):
        r, small, large = theirs[key], ours[0][key], ours[1][key]
        cells = (f"{r:,.{digits}f}", f"{small:,.{digits}f}", f"{r / small:.1f}", f"{large:,.{digits}f}")
        print(f"| {label} | {' | '.join(cells)} | {large / small:.1f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--task", nargs=3, help=argparse.SUPPRESS)
    if task := parser.parse_args().task:
        print(json.dumps(TASKS[task[0]](Path(task[1]), int(task[2])) | {"peak_mb": peak_mb()}))
    else:
        report()
