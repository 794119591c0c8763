"""A folder that a release's `herring init` wrote still runs, and gives the released tables."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections import Counter
from functools import cache

import pandas as pd
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
import yaml

import herring
from herring.files.parquet import hash_file
from tests.release.compare import assert_same_columns, assert_same_values
from tests.release.paths import INTERFACES, ROOT, recorded, table_path
from tests.release.surface import command

pytestmark = pytest.mark.workflow
DRAWN = ("posterior", "posterior_draws", "sampler", "decision_table", "harvest_risks")
"""Posterior draws differ between machines, so these tables are held to their columns alone."""
SIMULATED = ("evaluation", "evaluation_regions", "evaluation_quantiles", "evaluation_samples")
"""The closed loop's numbers were too optimistic as released, so its tables too are held to their columns."""
REMARKS = ("notes", "warnings")
"""These may gain rows and be reworded, but every released kind of remark is still made."""
UNCOMPARED = {
    "advice": ["warnings"],
    "advice_risks": ["p_below_cutoff", "p_below_cutoff_unfished", "balanced_p_below_cutoff"],
    "uncertainty": ["posterior_median", "posterior_lower_95", "posterior_upper_95"],
    # Where the optimiser stops is rounding noise, far below the gradient that counts as converged.
    "fits": ["max_gradient", "steps"],
}
CORRECTED = {
    # There were two hindcasts. This table now holds the one that `forecast_skill` scores.
    "hindcast": ["predicted_t"],
}
"""By table, the columns whose released values were wrong, each with the reason."""
CHANGED_DEFAULTS = {
    # Enough to pass the checks; chains that have not mixed go on.
    ("posterior", "draws"): 500,
    # Still 1988 for the 2003 data, but it no longer overrules the year that a .dat file gives.
    ("model", "dive_from_year"): None,
    # Still script and none for every survey that a release could read. They now follow the survey's layout.
    ("spawn", "method"): None,
    ("spawn", "width_factors"): None,
}
"""The shipped defaults that differ from the release's on purpose."""


def assessment(released, folder):
    shutil.copytree(released / "assessment", folder, dirs_exist_ok=True)
    shutil.copytree(ROOT / "data", folder / "data")
    return folder


def snakemake(folder, *targets):
    options = ["--cores", "2", "--configfile", "config/test.yaml", "--config", "results=results"]
    run = subprocess.run(
        [sys.executable, "-m", "snakemake", *targets, *options],
        cwd=folder,
        env=os.environ | {"SLURM_CONF": os.devnull},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )
    assert run.returncode == 0, run.stdout[-6000:]
    return folder / "results"


def prepare_as_released(folder, released):
    """Make the input tables, and give them the release's own estimate of the weights.

    That estimate is rounded to 0.01 g, and a few weights round the other way on another kind of processor.
    They are compared here to that step, so that all that follows can be compared to a millionth.
    """
    name = "results/prepared/weights.csv"
    receipt = snakemake(folder, name) / "provenance/prepare.json"
    new, old = (pd.read_csv(each / name) for each in (folder, released))
    pd.testing.assert_frame_equal(new, old, rtol=0, atol=0.011)
    shutil.copy(released / name, folder / name)
    record = json.loads(receipt.read_text())
    record["outputs"][name] = hash_file(folder / name)
    receipt.write_text(json.dumps(record))


@pytest.fixture(scope="module")
def fresh(releases, tmp_path_factory):
    """A function that gives the results of running a release's folder today."""

    @cache
    def results_of(version):
        targets = ("all", "evaluate") if "evaluation" in INTERFACES[version]["rows"] else ()
        folder = assessment(releases[version], tmp_path_factory.mktemp("fresh"))
        prepare_as_released(folder, releases[version])
        return snakemake(folder, *targets)

    return results_of


def test_it_can_evaluate_with_no_balanced_scenario(released, tmp_path):
    folder = assessment(released, tmp_path)
    with (folder / "config/test.yaml").open("a") as file:
        file.write("evaluation: {regions: [HG], operating_models: [recent], years: 2, replicates: 2}\n")
    table = pq.read_table(snakemake(folder, "evaluate") / "tables/evaluation.parquet")
    assert table["rule"].to_pylist() == ["no_fishing", "cutoff", "escapement_30_10", "ramp_30_60_10"]


def comparable(results, name):
    table = pq.read_table(table_path(results, name))
    if name.removesuffix("_by_scenario") == "diagnostics":
        # MASE follows the corrected hindcast.
        changing = pc.field("check").isin(["largest gradient", "hindcast skill on the index (MASE)"])
        table = table.filter((pc.field("group") != "posterior") & ~changing)
    return table


@pytest.mark.parametrize(("version", "name"), recorded("rows"))
def test_a_fresh_run_gives_each_released_table(fresh, releases, version, name):
    table, was = comparable(fresh(version), name), comparable(releases[version] / "results", name)
    assert_same_columns(table, was)
    name = name.removesuffix("_by_scenario")
    if name in DRAWN or name in SIMULATED:
        assert len(table)
    elif name in REMARKS:
        assert remarks(table, was.column_names) >= remarks(was, was.column_names)
    else:
        assert_same_values(table, was, [*UNCOMPARED.get(name, ()), *CORRECTED.get(name, ())])


def remarks(table, columns):
    """A table's remarks without their words, less those on the posterior's draws."""
    rows = table.select([name for name in columns if name != "text"]).to_pylist()
    return Counter(tuple(row.values()) for row in rows if row.get("subject") != "posterior")


def test_a_fresh_run_has_its_files_where_the_release_had_them(fresh, releases, version):
    fresh, released = fresh(version), releases[version]
    paths = [path.relative_to(released / "results") for path in (released / "results").rglob("*.*")]
    paths = [path for path in paths if path.parts[0] != "provenance"]  # The workflow's own bookkeeping.
    paths += [path.with_suffix(".csv") for path in paths if path.parts[0] == "tables"]
    paths += ["report/index.html", "report/tables.xlsx", "report/figures"]
    assert [path for path in paths if not (fresh / path).exists()] == []
    assert set(herring.open_results(fresh)) >= set(INTERFACES[version]["rows"])


def test_a_results_folder_of_the_release_is_brought_up_to_date(released, tmp_path):
    folder, start = assessment(released, tmp_path), time.time() - 100
    for path in folder.rglob("*"):
        os.utime(path, (start, start))
    stages = ("prepared/*", "spawn/*", "inputs/**/*.*", "tables/notes.*", "fits/**/*.*")
    shutil.copytree(released / "results", folder / "results")
    for path in folder.glob("results/tables/*"):
        if path.stem != "notes":
            path.unlink()
    for place, pattern in enumerate(stages, 1):
        for path in (folder / "results").glob(pattern):
            os.utime(path, (start + place, start + place))
    prepare_as_released(folder, released)
    results = snakemake(folder, "results/tables/advice.parquet", "results/tables/series.parquet")
    for name in ("advice", "series"):
        was = comparable(released / "results", name)
        assert_same_values(comparable(results, name), was, CORRECTED.get(name, ()))


@pytest.mark.parametrize("changes", [[], ["--configfile", "config/quick.yaml"]])
def test_the_released_configs_pass_the_check(releases, version, tmp_path, monkeypatch, changes):
    monkeypatch.chdir(assessment(releases[version], tmp_path))
    assert command("check", *changes)[0] == 0


def test_a_new_folder_has_each_released_key_with_its_default(releases, version, tmp_path):
    def entries(section, prefix=()):
        for key, value in section.items():
            if isinstance(value, dict) and value:
                yield from entries(value, (*prefix, key))
            else:
                yield (*prefix, key), value

    assert command("init", tmp_path)[0] == 0
    new, old = (
        dict(entries(yaml.safe_load((folder / "config/config.yaml").read_text())))
        for folder in (tmp_path, releases[version] / "assessment")
    )
    assert {key: new.get(key, "missing") for key in old} == old | CHANGED_DEFAULTS
