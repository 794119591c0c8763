"""Ten times the years in a fit, on synthetic data, and ten times the jobs to plan and gather."""

import os
import tempfile
from contextlib import chdir
from dataclasses import replace

import numpy as np

from benchmarks.fit import side_by_side
from benchmarks.measure import cpu_s, print_table, process
from herring.config.reading import read_config
from herring.models.estimator import fit
from herring.models.fit_file import write_fit
from herring.steps import gather, inputs, prepare
from herring.steps.job import Job
from herring.stock.data import peel
from tests.asm.simulator import simulate
from tests.assessment import BIN, FITS, Assessment


def plan_and_gather(spawn_weights):
    """CPU seconds of a dry run and of gathering. One fit of a region and peel stands in for all weights."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        weights = [100 + each for each in range(spawn_weights)]
        Assessment(folder, scenarios=None, spawn_weights=weights, data={"survey": None})
        dry_run = [BIN / "snakemake", FITS, "--dry-run", "--quiet", "all", "--configfile", "changes.yaml"]
        planning_s, _ = process(dry_run, env=os.environ | {"SLURM_CONF": os.devnull})

        config = read_config(["config/config.yaml", "changes.yaml"])
        job, fits = Job(config), {}
        prepare.run(job)
        inputs.run(job)
        for key in config.fit_keys():
            if key[:3] not in fits:
                fits[key[:3]] = fit(peel(job.data(key.region, key.scenario), key.peel))
            write_fit(
                replace(fits[key[:3]], model=config.model_of(key)),
                key.scenario,
                key.peel,
                config.fit_path(key),
            )
        paths = list(map(config.fit_path, config.fit_keys()))
        return planning_s, cpu_s(lambda: gather.run(Job(config, inputs=paths)))[0]


workflow = [plan_and_gather(count) for count in (5, 50)]
fitting = [
    np.median(side_by_side(simulate(1, years=years, first_year=2004 - years)[0], rounds)[0], axis=0)
    for years, rounds in ((53, 5), (530, 1))
]
names = [
    "Fit of 53 or 530 years, herring",
    "The same, TMB",
    "Planning 1,250 or 12,500 jobs",
    "Gathering them",
]
times = [*zip(*fitting, strict=True), *zip(*workflow, strict=True)]
rows = [
    [name, f"{one:.2f}", f"{ten:.2f}", f"{ten / one:.1f}"]
    for name, (one, ten) in zip(names, times, strict=True)
]
print_table(["CPU s", "Usual size", "Ten times", "Growth"], rows)
