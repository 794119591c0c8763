"""The bundled assessment as test data."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

import pandas as pd
import yaml

from herring.config.reading import read_config
from herring.models.estimator import fit
from herring.models.fit_file import write_fit
from herring.steps import gather, inputs, scenario_spawn
from herring.steps.job import Job
from herring.steps.prepare import write_input_tables
from herring.steps.sources import for_sources
from herring.stock.data import peel
from herring.stock.reading import read_assessment, region_data

ROOT = Path(__file__).parent.parent
PUBLISHED = ROOT / "data" / "published"
REGIONS = ["HG", "PRD", "CC", "SoG", "WCVI"]


def printed(name):
    return pd.read_csv(PUBLISHED / f"{name}.csv")


@cache
def bundled_tables():
    """A folder of the four input tables of the 2003 assessment. Copy it before changing it."""
    folder = Path(tempfile.mkdtemp(prefix="herring-tables-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    write_input_tables(PUBLISHED, folder)
    return folder


@cache
def bundled_data():
    tables = read_assessment(bundled_tables())
    return {region: region_data(tables, region) for region in REGIONS}


def small_results(folder, **changes):
    """Fit and gather a small grid in this process, and return a job for the later steps.

    `changes` are config keys. The data are the printed tables and index, unless `data` is among them.
    """
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    small = {
        "results": str(folder / "results"),
        "regions": ["HG", "SoG"],
        "peels": [0, 1],
        "spawn_weights": [100],
        "catch_weights": [100],
        "scenarios": None,
        "data": {"survey": None, "published": str(PUBLISHED)},
    }
    overlays = [folder / "small.yaml", folder / "changes.yaml"]
    for path, settings in zip(overlays, (small, changes), strict=True):
        path.write_text(yaml.safe_dump(settings))
    config = for_sources(read_config([ROOT / "config" / "config.yaml", *overlays]))
    shutil.copytree(bundled_tables(), config.prepared, dirs_exist_ok=True)
    job = Job(config)
    if config.spawns:
        scenario_spawn.run(job)
    inputs.run(job)
    for key in config.fit_keys():
        result = fit(peel(job.data(key.region, key.scenario), key.peel), config.model_of(key))
        write_fit(result, key.scenario, key.peel, config.fit_path(key))
    gather.run(job)
    return job
