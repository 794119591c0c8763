"""With this folder on PYTHONPATH, each Python process adds its rule and CPU seconds to $HERRING_METER.

Snakemake's own `benchmark:` samples a job while it runs, which misses most of one as short as a fit.
"""

import atexit
import os
import sys
import time

exit_at_once = os._exit


def record():
    program = sys.modules["__main__"]
    rule = getattr(getattr(program, "snakemake", None), "rule", None)
    if rule is None:
        module = getattr(program.__spec__, "name", "")
        rule = module.rpartition(".")[2] if module.startswith("herring.steps.") else "Snakemake itself"
    with open(os.environ["HERRING_METER"], "a") as readings:  # noqa: PTH123
        readings.write(f"{rule}\t{time.process_time()}\n")


def record_and_exit(status):
    record()
    exit_at_once(status)


atexit.register(record)
os._exit = record_and_exit
