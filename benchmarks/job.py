"""One whole fit job, from process start to its result file, beside Rscript with TMB."""

import os
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

import pandas as pd

from benchmarks.measure import print_table, process
from herring.config.model import Model
from herring.models.asm.objective import Objective
from herring.models.asm.start import starting_point
from herring.models.population.optimiser import TOLERANCE
from herring.stock.region_file import write_region
from tests.asm import tmb
from tests.support import bundled_data

ENV = dict(os.environ)
"""As it was before rpy2 changed the library path."""
JOBS = {
    "herring": [sys.executable, "-m", "herring.steps.fit", "data.parquet", "fit.parquet", "base", "0", "{}"],
    "Rscript with TMB": [
        *("Rscript", Path(__file__).with_suffix(".R"), tmb.REFERENCE / "asm.R", tmb.library()),
        *("data.rds", "fit.csv", TOLERANCE),
    ],
}

costs = {name: [] for name in JOBS}
for data in bundled_data().values():
    with tempfile.TemporaryDirectory() as name:
        folder, r = Path(name), tmb.r()
        write_region(data, folder / "data.parquet")
        arguments = tmb.arguments(data, Model(), starting_point(Objective(data, Model())))
        r["saveRDS"](r["list"](*arguments), str(folder / "data.rds"))
        for job, command in JOBS.items():
            costs[job].append(process(command, repeats=5, cwd=folder, env=ENV))
        optima = (
            pd.read_parquet(folder / "fit.parquet").objective[0],
            pd.read_csv(folder / "fit.csv").objective[0],
        )
        assert abs(optima[0] - optima[1]) < 1e-6

seconds = {job: geometric_mean(cpu for cpu, _ in runs) for job, runs in costs.items()}
rows = [
    [job, f"{cpu:.2f}", f"{cpu / seconds['herring']:.1f}", f"{max(peak for _, peak in costs[job]):.0f}"]
    for job, cpu in seconds.items()
]
print_table(["Process", "CPU s", "Over herring's", "Peak MB"], rows)
