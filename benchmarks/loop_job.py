"""Simulate and gather the closed loop in one process, and print the CPU seconds that it took.

The benchmark `evaluation` runs this file in two versions of herring, so it uses only what both have.
"""

import json
import sys
import time
from contextlib import redirect_stdout
from itertools import product
from tempfile import TemporaryDirectory

from herring.steps import measure, simulate
from herring.steps.job import Job
from tests.support import small_results

with TemporaryDirectory() as folder, redirect_stdout(None):
    config = small_results(folder, **json.loads(sys.argv[1])).config
    settings, start = config.evaluation, time.process_time()
    for region, model, block in product(config.evaluated_regions, settings.operating_models, settings.blocks):
        wildcards = {"operating_model": model, "first": block[0], "last": block[-1]}
        simulate.run(Job(config, region=region, wildcards=wildcards))
    measure.run(Job(config))
print(time.process_time() - start)
