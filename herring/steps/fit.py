"""One fit job: python -m herring.steps.fit REGION_FILE OUT SCENARIO PEEL MODEL_JSON [CODE_SHA256]

Start-up costs more than the fit, so this imports numpy and pyarrow and nothing heavier.
"""

import gc
import json
import os
import sys

from herring.errors import InputError


def main(region_file: str, out: str, scenario: str, years_removed: str, model: str, code: str = "") -> None:
    # Imported here, once the garbage collector is off: it would search each new module and find nothing.
    from herring.config.model import Model
    from herring.models.estimator import fit
    from herring.models.fit_file import write_fit
    from herring.stock.data import peel
    from herring.stock.region_file import read_region

    result = fit(peel(read_region(region_file), int(years_removed)), Model(**json.loads(model)))
    # A fit that did not converge still exits 0: on a cluster, a failed job deletes its group's results.
    write_fit(result, scenario, int(years_removed), out, code)
    print(result.status, flush=True)


if __name__ == "__main__":
    gc.disable()
    # Once glibc has seen a large block freed it keeps its pages, and the imports need not fetch them again.
    bytes(24_000_000)
    # The default allocator of Arrow starts by clearing far more memory than one row needs.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    try:
        main(*sys.argv[1:])
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    os._exit(0)  # The result is closed and in place. An orderly exit would add a tenth to the job.
