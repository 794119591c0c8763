"""Fit one region's data, and write the fit to a file of its own.

Unlike the other steps it takes no `Job`. That imports every table's definition, so that a new column in the
advice would count as a change to the fits' code, and refit them all.
"""

import json
import sys

from herring.config.model import Model
from herring.models.estimator import fit
from herring.models.fit_file import write_fit
from herring.stock.data import peel
from herring.stock.region_file import read_region


def run(region_file: str, path: str, model: Model, scenario: str, years_removed: int, code: str = "") -> None:
    """Write the fit even if it did not converge, as a failed job would fail its whole group on Slurm."""
    result = fit(peel(read_region(region_file), years_removed), model)
    write_fit(result, scenario, years_removed, path, code)
    print(result.status)


if __name__ == "__main__":  # python -m herring.steps.fit REGION_FILE OUT SCENARIO PEEL MODEL_JSON [CODE]
    source, out, name, years, values, *code = sys.argv[1:]
    run(source, out, Model(**json.loads(values)), name, int(years), *code)
