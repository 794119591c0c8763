"""Checks the config, and defines what the other rules share."""

import sys
from pathlib import Path

from herring.config.plan import BASE, slug
from herring.config.reading import check_config, read_settings
from herring.engine.runner import thaw
from herring.engine.tasks import Task
from herring.errors import InputError
from herring.files.tables import table_file
from herring.steps import catalogue
from herring.steps.check import check_all
from herring.steps.sources import for_sources

DRIVING = workflow.is_main_process
"""False in a Slurm job, which reads these files again, but must not read the user's config again."""
if not DRIVING:
    config.clear()
    config.update(thaw().config)


def check_or_refuse():
    """Stop with every problem in the config and the data, if there is any."""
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
    plan = for_sources(check_config(config))
except InputError as error:
    refuse(error)

LOGS = plan.folder / "logs"
REGIONS = [slug(region) for region in plan.regions]


wildcard_constraints:
    scenario="[A-Za-z0-9_]+",
    region="[A-Za-z0-9_]+",
    peel=r"\d+",
    spawn_weight="[0-9.e+-]+",
    catch_weight="[0-9.e+-]+",


NEEDS = {}
"""By step, the function that gives a job's input files from its wildcards."""


def needs(step, *groups):
    """Declare a step's inputs, as lists of files or as functions that give them from the wildcards.

    The step runs again when these files, its `params.settings` or the code that it imports change.
    """

    def files(wildcards):
        return [str(path) for group in groups for path in (group(wildcards) if callable(group) else group)]

    NEEDS[step] = files
    return lambda wildcards: driver.plan(Task.of(step, wildcards))


def run_step(rule, wildcards, log):
    """Have a worker call `run(job)` in the module of `herring.steps` that has the rule's name."""
    driver.run(rule, wildcards, log)


def settings(*sections):
    """Return these sections of the config, for a rule whose results depend on them."""
    return {name: plan.values[name] for name in sections}


PLAUSIBLE = {"lowest_plausible_m": plan.diagnostics.lowest_plausible_m}
"""A setting of the rules that mark or judge fits. Those that only fit or refit do not depend on it."""


def named_tables(section):
    """Return the files of the optional tables that a section of the config names."""
    if not section.table_paths():
        return []
    files = list(dict.fromkeys(map(table_file, section.table_paths().values())))
    if DRIVING and not all(path.exists() for path in files):
        check_or_refuse()
    return files


def outputs(step):
    """Return the files of the tables that a step writes."""
    return list(catalogue.outputs(plan, step))


def paths(*tables):
    """Return the files of tables that earlier steps wrote. A table made by region has a file for each."""
    return [
        catalogue.path_of(plan, table, region)
        for table in tables
        for region in (plan.regions if table.by_region else [None])
    ]


def fit_files(keys):
    """Return the files of these fits, and those of their regions' data."""
    data = dict.fromkeys(plan.region_path(key.region, key.scenario) for key in keys)
    return [*map(plan.fit_path, keys), *data]


def fits_of(regions, peels=(0,), scenarios=(BASE,)):
    """Return the `fit_files` of these regions, peels and scenarios, each at its own penalty weights."""
    keys = [plan.key(region, peel, name) for name in scenarios for region in regions for peel in peels]
    return fit_files(keys)


def advising_fits(wildcards):
    """Return the `fit_files` of the fits that set the advice."""
    return fits_of(plan.regions, scenarios=[plan.advice.scenario])


def region_of(wildcards):
    """Return a job's region by its real name, which a path may have had to spell differently."""
    return plan.region_named(wildcards.region)
