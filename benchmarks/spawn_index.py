"""Time the spawn index beside R, on synthetic databases: python -m benchmarks.spawn_index

The script method's peer is DFO's SpawnIndex.R if HERRING_ORIGINAL_R names its folder, and otherwise the R
reference. The package method is timed beside DFO's package if HERRING_PACKAGE_R names its folder.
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

from benchmarks.measure import cpu_s, print_table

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
STOPS_PACKAGE = "Percent_Bottom"
MEASURES = {
    "index": "From tables in memory, CPU s",
    "read": "From files, CPU s",
    "command": "Whole process (herring also audits and writes), CPU s",
    "peak_mb": "Peak memory of that process, MB",
}

# The tasks import what they need, so that each process is charged only for its own imports.


def generate(folder: Path, method: str, spawns: int) -> dict:
    """Write a synthetic survey in a layout that gets `method` by default."""
    from herring.spawn.survey.layouts import OF_2018, OF_EXAMPLE
    from herring.spawn.survey.reading import write_survey
    from herring.spawn.survey.synthetic import synthetic_survey

    tables = synthetic_survey(spawns, seed=1)
    for position, (table, column, value) in enumerate(FAULTS):
        if (method, column) != ("package", STOPS_PACKAGE):
            tables[table].loc[tables[table].index[position::ROWS_PER_FAULT], column] = value
    write_survey(tables, folder, OF_EXAMPLE if method == "package" else OF_2018)
    return {name: len(tables[name]) for name in TABLES}


def python_index(folder: Path, *_: object) -> dict:
    """Time the tables that R makes. `index` starts from tables in memory, and `read` from CSV files."""
    from herring.config.sections import Spawn
    from herring.spawn.choices import choose_options
    from herring.spawn.index.calculation import compute_index
    from herring.spawn.survey.database import SCHEMA, link
    from herring.spawn.survey.reading import read_survey

    def workings(survey):
        return survey, compute_index(survey, choose_options(survey, Spawn())).workings()

    read, (survey, _) = cpu_s(lambda: workings(read_survey(folder)))
    tables = {name: survey[name][list(columns)] for name, columns in SCHEMA.items()}
    return {"read": read, "index": cpu_s(lambda: workings(link(tables)))[0]}


def python_command(folder: Path, *_: object) -> dict:
    """Time `herring spawn-index`, from the start of its process."""
    from herring.cli import main

    with redirect_stdout(sys.stderr):
        if main(["spawn-index", str(folder), "--out", str(folder / "out")]):
            raise RuntimeError("herring spawn-index failed")
    return {"command": time.process_time()}


def r_index(folder: Path, task: str, _: int) -> dict:
    """Run a task of spawn_index.R: script, package, or sqlite to make the package's database."""
    from herring.files.bundle import bundled
    from herring.spawn.parity.r_session import original_folder

    original = original_folder("script" if task == "script" else "package")
    arguments = [Path(__file__).with_suffix(".R"), task, bundled("reference_r"), folder, original or ""]
    done = subprocess.run(["Rscript", *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return dict(zip(("index", "read", "command"), map(float, done.stdout.split()[-3:]), strict=True))


TASKS = {task.__name__: task for task in (generate, python_index, python_command, r_index)}


def measure(task: Callable[..., dict], folder: Path, method: str, spawns: int, repeats: int) -> dict:
    """Run a task in new processes, and return the least of each figure over the repeats."""
    command = [sys.executable, "-m", __spec__.name, "--task", task.__name__, str(folder), method, str(spawns)]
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


def report(method: str, peer: str, repeats: int) -> None:
    """Print one method's times beside its peer's, and on a survey ten times as large."""
    rows, ours = [], []
    for spawns in (REAL_SPAWNS, 10 * REAL_SPAWNS):
        with tempfile.TemporaryDirectory() as name:
            case = Path(name), method, spawns
            rows.append(measure(generate, *case, repeats=1))
            ours.append(measure(python_index, *case, repeats) | measure(python_command, *case, repeats))
            if spawns == REAL_SPAWNS:
                if method == "package":
                    measure(r_index, Path(name), "sqlite", spawns, repeats=1)
                theirs = measure(r_index, *case, repeats)

    sizes = "{:,} spawns, {:,} stations and {:,} algae rows".format(*(rows[0][name] for name in TABLES))
    print(f"The {method} method beside {peer}, on a synthetic database of {sizes}. Best of {repeats} runs.\n")
    lines = []
    for key, label in MEASURES.items():
        # The package has no way to start from tables in memory.
        if (method, key) != ("package", "index"):
            r, small, large, shown = (
                theirs[key],
                ours[0][key],
                ours[1][key],
                ",.0f" if key == "peak_mb" else ".2f",
            )
            cells = f"{r:{shown}}", f"{small:{shown}}", f"{r / small:.1f}", f"{large:{shown}}"
            lines.append([label, *cells, f"{large / small:.1f}"])
    print_table(["", peer, "herring", "R / herring", "herring, 10 times the size", "Growth"], lines)
    print()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=("script", "package"), default=("script", "package"))
    parser.add_argument("--repeats", type=int, default=REPEATS)
    parser.add_argument("--task", nargs=4, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if task := given.task:
        print(json.dumps(TASKS[task[0]](Path(task[1]), task[2], int(task[3])) | {"peak_mb": peak_mb()}))
        sys.exit()
    if "script" in given.methods:
        has_script = os.environ.get("HERRING_ORIGINAL_R")
        report("script", "DFO's SpawnIndex.R" if has_script else "the R reference", given.repeats)
    if "package" in given.methods and os.environ.get("HERRING_PACKAGE_R"):
        report("package", "DFO's package, reading SQLite", given.repeats)
    elif "package" in given.methods:
        print("To time the package method too, set HERRING_PACKAGE_R to the folder of DFO's package.")
