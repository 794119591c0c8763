"""Run benchmarks, each in a process of its own, and print their tables as Markdown."""

import argparse
import subprocess
import sys

NAMES = ["fit", "job", "growth", "spawn_index", "workflow"]

parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)} (default: all)")
names = parser.parse_args().names or NAMES
if unknown := set(names) - set(NAMES):
    parser.error(f"no benchmark named {', '.join(sorted(unknown))}")
for name in names:
    print(f"\n## {name}\n", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
