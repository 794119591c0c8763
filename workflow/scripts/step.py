"""Run the module of `herring.steps` that has the rule's name, with its output in the rule's log."""

import sys
import traceback
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

from herring.config.reading import check_config
from herring.errors import InputError
from herring.steps.job import Job

rule = globals()["snakemake"]
config = check_config(rule.config)
region = rule.wildcards.get("region")
with Path(rule.log[0]).open("w", encoding="utf-8") as log, redirect_stdout(log):
    try:
        job = Job(config, rule.params.settings, rule.input, region and config.region_named(region))
        import_module(f"herring.steps.{rule.rule}").run(job)
    except InputError as error:
        print(error)
        print(f"herring: {error}", file=sys.stderr)
        sys.exit(2)
    except Exception:
        traceback.print_exc(file=log)
        raise
