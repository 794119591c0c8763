"""Run benchmarks, each in a process of its own, and print their tables as Markdown."""

import argparse
import subprocess
import sys

from benchmarks.workflow import TARGETS

MODULES = ["workflow", "fit", "balanced", "job", "growth", "spawn_index", "skill", "unfished", "evaluation"]
MODULES += ["loop_checks"]

parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
choices = f"any of {', '.join(MODULES)} (default: all), or of the parts of workflow: {', '.join(TARGETS)}"
parser.add_argument("names", nargs="*", metavar="NAME", help=choices)
names = parser.parse_args().names or MODULES
if unknown := set(names) - {*MODULES, *TARGETS}:
    parser.error(f"no benchmark named {', '.join(sorted(unknown))}")
runs = {name: [] for name in names if name in MODULES}
if parts := [name for name in names if name in TARGETS]:
    runs.setdefault("workflow", parts)
for name, arguments in runs.items():
    print(f"\n## {name}\n", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments], check=True)
