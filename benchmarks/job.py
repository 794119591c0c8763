"""Times one fit job, from its region's file to its result file, beside Rscript with TMB.

A run pays for starting Python once for each core, so both a warm worker's job and a new process are timed.
"""

import os
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.measure import in_turn, print_table, process, with_range
from benchmarks.workflow import fit_job_s
from herring.config.model import Model
from herring.engine.workers import Workers
from herring.models.asm.objective import Objective
from herring.models.asm.start import starting_point
from herring.models.population.optimiser import TOLERANCE
from herring.stock.region_file import write_region
from tests.asm import tmb
from tests.support import bundled_data

ENV = dict(os.environ)
"""The environment as it was before rpy2 changed the library path."""
ROUNDS = 3
COLD = [sys.executable, "-m", "herring.steps.fit", "data.parquet", "fit.parquet", "base", "0", "{}"]

with tempfile.TemporaryDirectory() as name:
    folder, workers = Path(name), Workers()
    regions = list(bundled_data().values())
    write_region(regions[0], folder / "data.parquet")
    fit_job_s(workers, folder)  # The worker starts before R is loaded.
    r = tmb.r()
    rscript = ["Rscript", Path(__file__).with_suffix(".R"), tmb.REFERENCE / "asm.R", tmb.library()]
    rscript += ["data.rds", "fit.csv", TOLERANCE]
    ours = {
        "In a warm worker": lambda: fit_job_s(workers, folder),
        "In a new process": lambda: process(COLD, cwd=folder, env=ENV)[0],
    }
    pairs = {how: [] for how in ours}
    for data in regions:
        write_region(data, folder / "data.parquet")
        arguments = tmb.arguments(data, Model(), starting_point(Objective(data, Model())))
        r["saveRDS"](r["list"](*arguments), str(folder / "data.rds"))
        for how, job in ours.items():
            pairs[how] += in_turn(job, lambda: process(rscript, cwd=folder, env=ENV)[0], ROUNDS)
        optima = pd.read_parquet(folder / "fit.parquet").objective, pd.read_csv(folder / "fit.csv").objective
        assert abs(optima[0][0] - optima[1][0]) < 1e-6
    workers.stop()

rows = [
    [
        how,
        *(with_range(seconds, ".2f") for seconds in zip(*each, strict=True)),
        with_range((theirs_s / ours_s for ours_s, theirs_s in each), ".1f"),
    ]
    for how, each in pairs.items()
]
print_table(["One fit job", "herring, CPU s", "Rscript with TMB, CPU s", "Times faster"], rows)
