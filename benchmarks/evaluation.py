"""The CPU time of the closed loop under today's procedure, beside that of release 0.2.0's default.

Both have the five stocks, three operating models, 15 years and their own default rules. The time grows in
step with the replicates, so a few are enough. An argument gives their number, and the default run has 50.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from benchmarks.measure import DFO_DATA, print_table
from tests.support import REGIONS, ROOT

RELEASE = "150740a"
REPLICATES, TARGET = 5, 1.5


def seconds(tree, changes, replicates):
    """Return the CPU seconds that the code in `tree` takes, with these changes to its default config."""
    changes = {"scenarios": {"balanced": {"kind": "balanced"}}} | changes | {"regions": REGIONS, "peels": [0]}
    changes["evaluation"] = changes.get("evaluation", {}) | {"replicates": replicates}
    if (folder := DFO_DATA / "dfo" / "iscam_2020").is_dir():
        changes["data"] = {"assessment": str(folder)}
    command = [sys.executable, "-P", Path(__file__).with_name("loop_job.py"), json.dumps(changes)]
    return float(subprocess.check_output(command, cwd=tree, env=os.environ | {"PYTHONPATH": str(tree)}))


def main(replicates):
    today = yaml.safe_load((ROOT / "config/today.yaml").read_text())
    del today["results"]
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"Not measured, as this copy of herring lacks the git commit {RELEASE} to compare with.")
        return
    with TemporaryDirectory() as released:
        subprocess.run(["tar", "-x", "-C", released], input=archive.stdout, check=True)
        before, now = seconds(released, {}, replicates), seconds(ROOT, today, replicates)
    heading = ["Replicates", "Today's procedure, CPU s", "Released default, CPU s", "Ratio", "Target"]
    print_table(heading, [[replicates, f"{now:.0f}", f"{before:.0f}", f"{now / before:.2f}", TARGET]])


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else REPLICATES)
