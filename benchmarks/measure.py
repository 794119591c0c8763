"""The timers and the table printer that the benchmarks share."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

DFO_DATA = Path(os.environ.get("HERRING_DFO_DATA", Path(__file__).parents[2] / "shared"))
"""The folder that may hold DFO's files, in `dfo/`."""
# A child's peak memory starts at its parent's, so a small process starts the one that is measured.
WATCHER = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
sys.exit(status != 0)
"""


def cpu_s(work, repeats=1):
    """Return the median CPU seconds of `work`, and its last result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return median(times), result


def in_turn(ours, theirs, rounds):
    """Time two rivals alternately, and return a pair of CPU seconds for each round.

    Each rival is a function that does the work and returns its CPU seconds. A virtual machine's speed can
    halve for seconds at a time, and that slows herring more than TMB. So ours is timed just before and just
    after each of theirs, and each round gives a ratio of its own.
    """
    pairs, before = [], ours()
    for _ in range(rounds):
        theirs_s, after = theirs(), ours()
        pairs.append(((before + after) / 2, theirs_s))
        before = after
    return pairs


def with_range(values, spec):
    """Format the median of some values, followed by their lowest and highest."""
    values = list(values)
    return f"{median(values):{spec}} ({min(values):{spec}} to {max(values):{spec}})"


def process(command, repeats=1, **options):
    """Return the median CPU seconds and peak MB of a command, from its start to its exit."""
    watched = [sys.executable, "-S", "-c", WATCHER, *map(str, command)]
    runs = [subprocess.check_output(watched, text=True, **options).split() for _ in range(repeats)]
    return tuple(median(map(float, each)) for each in zip(*runs, strict=True))


def print_table(heading, rows):
    for cells in (heading, ["---", *["---:"] * (len(heading) - 1)], *rows):
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
