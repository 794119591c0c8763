"""The closed loop's fits a second, and how its time and memory grow with the replicates.

One process simulates a region's blocks in turn and gathers them, as the jobs do, with the default rules.
"""

import sys
import time
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks.measure import print_table, process
from herring.evaluation.assessment import Assessment
from herring.steps import measure, simulate
from herring.steps.job import Job
from tests.support import small_results

REGION, OPERATING_MODEL = "SoG", "recent"
REPLICATES = (5, 15, 50)


def evaluate(folder, replicates):
    """Leave the CPU seconds and the count of refits in a file, without those of starting."""
    settings = {"operating_models": [OPERATING_MODEL], "replicates": replicates, "replicates_per_job": 5}
    config = small_results(folder, regions=[REGION], peels=[0], evaluation=settings).config
    refits, updated = count(), Assessment.updated

    def counted(*arguments):
        next(refits)
        return updated(*arguments)

    start = time.process_time()
    # Rules that have set the same quotas share a refit, so the table's `fits` would count too many.
    with patch.object(Assessment, "updated", counted):
        for block in config.evaluation.blocks:
            wildcards = {"operating_model": OPERATING_MODEL, "first": block[0], "last": block[-1]}
            simulate.run(Job(config, region=REGION, wildcards=wildcards))
    measure.run(Job(config))
    Path(folder, "measured").write_text(f"{time.process_time() - start} {next(refits)}")


def row_for(replicates):
    with TemporaryDirectory() as folder:
        _, peak_mb = process([sys.executable, "-m", "benchmarks.evaluation", folder, replicates])
        seconds, fits = map(float, Path(folder, "measured").read_text().split())
    return [
        replicates,
        f"{seconds:.1f}",
        f"{seconds / replicates:.2f}",
        f"{fits / seconds:.0f}",
        f"{peak_mb:.0f}",
    ]


if __name__ == "__main__":
    if sys.argv[1:]:
        evaluate(sys.argv[1], int(sys.argv[2]))
    else:
        heading = ["Replicates", "CPU s", "CPU s a replicate", "Fits a second", "Peak MB"]
        print_table(heading, map(row_for, REPLICATES))
