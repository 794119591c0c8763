"""Run the module of `herring.steps` that has the rule's name, with its output in the rule's log."""

import sys
import traceback
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

from herring.config.reading import check_config
from herring.engine.frozen import thaw
from herring.engine.receipts import receipt_path, write_receipt
from herring.errors import InputError
from herring.files.parquet import CODE
from herring.steps.job import Job
from herring.steps.sources import for_sources

rule = globals()["snakemake"]
config = for_sources(check_config(rule.config))
wildcards = dict(rule.wildcards.items())
region = wildcards.get("region")
with Path(rule.log[0]).open("w", encoding="utf-8") as log, redirect_stdout(log):
    try:
        code = thaw().code[rule.rule]
        settings = {**rule.params.settings, CODE: code.sha256}
        job = Job(config, settings, rule.input, region and config.region_named(region), wildcards)
        provenance = job.provenance
        import_module(f"herring.steps.{rule.rule}").run(job)
        if code.changed():  # Checked last, as a step can load a module at any time.
            raise InputError("herring's code changed during the run; run again")
        write_receipt(receipt_path(config.folder, rule.rule, wildcards), provenance, rule.output)
    except InputError as error:
        print(error)
        sys.exit(2)
    except Exception:
        traceback.print_exc(file=log)
        sys.exit(1)
