"""The checked config, and what the other rules share."""

import sys
from pathlib import Path

from herring import __version__
from herring.config.plan import BASE, slug
from herring.steps import catalogue
from herring.errors import InputError
from herring.config.reading import check_config, read_settings


def check_or_refuse():
    """Stop with every problem in the config and the data, if there is any."""
    from herring.steps.check import check_all

    try:
        read_settings(workflow.configfiles)  # Snakemake's own reading lets a repeated key pass.
        check_all(config)
    except InputError as error:
        print(f"herring: {error}", file=sys.stderr)
        sys.exit(2)


def refuse(error):
    """Stop on a problem that prevents planning the jobs, along with any others."""
    check_or_refuse()
    raise error


try:
    plan = check_config(config)
except InputError as error:
    refuse(error)

STEP = "../scripts/step.py"
LOGS = plan.folder / "logs"
REGIONS = [slug(region) for region in plan.regions]


wildcard_constraints:
    scenario="[A-Za-z0-9_]+",
    region="[A-Za-z0-9_]+",
    peel=r"\d+",
    spawn_weight="[0-9.e+-]+",
    catch_weight="[0-9.e+-]+",


def settings(*sections):
    """The config that a rule's results depend on. A change in it, or in herring's version, reruns the rule."""
    return {"version": __version__} | {name: plan.values[name] for name in sections}


def contents(*groups):
    """A param that changes with the contents of users' files. Snakemake misses an edit that has an older date,
    as after unzipping.
    """

    def hashes(wildcards):
        from herring.files.parquet import hash_inputs

        return hash_inputs(path for group in groups for path in group if Path(path).exists())

    return hashes


def outputs(step):
    return list(catalogue.outputs(plan, step))


def paths(*tables):
    """The files of tables that earlier steps wrote; for one that is made by region, each region's part."""
    return [
        catalogue.path_of(plan, table, region)
        for table in tables
        for region in (plan.regions if table.by_region else [None])
    ]


def keeps_fits():
    """Whether to wait for the `inputs` checkpoint before planning the fits.

    That rule writes every region's data, so Snakemake would refit them all when any one changed. Waiting lets
    it see which files came out the same. A first run has nothing to keep, and does not wait, so that a dry run
    lists every job. Nor does a run that would wait in vain: when an output of the checkpoint is missing, as for
    a new region, only the default target makes Snakemake run it.
    """
    whole_run = set(workflow.dag_settings.targets) <= {"all"}
    return HAD_FITS and (whole_run or HAD_INPUTS)


def fit_files(keys):
    """The files of these fits, and the data of their regions. Call it from an input function."""
    if keeps_fits():
        checkpoints.inputs.get()
    regions = dict.fromkeys(key.region for key in keys)
    return [*map(plan.fit_path, keys), *map(plan.region_path, regions)]


def base_fits(regions, peels=(0,), scenarios=(BASE,)):
    keys = [plan.key(region, peel, name) for name in scenarios for region in regions for peel in peels]
    return fit_files(keys)


def region_of(wildcards):
    return plan.region_named(wildcards.region)


def growing(amount):
    """A request that grows with each retry."""
    return lambda wildcards, attempt: amount * attempt


HAD_FITS = (plan.folder / "fits").exists()
