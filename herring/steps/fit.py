"""One fit job: python -m herring.steps.fit REGION_FILE OUT SCENARIO PEEL MODEL_JSON [CODE_SHA256]

Start-up costs more than the fit, so this imports numpy and pyarrow and nothing heavier.
"""

import json
import sys

from herring.config.model import Model
from herring.errors import InputError
from herring.models.estimator import fit
from herring.models.fit_file import write_fit
from herring.stock.data import peel
from herring.stock.region_file import read_region


def main(region_file: str, out: str, scenario: str, years_removed: str, model: str, code: str = "") -> None:
    result = fit(peel(read_region(region_file), int(years_removed)), Model(**json.loads(model)))
    # A fit that did not converge still exits 0: on a cluster, a failed job deletes its group's results.
    write_fit(result, scenario, int(years_removed), out, code)
    print(result.status)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
