"""The TMB reference, through rpy2. Used by the parity tests and the benchmarks."""

import fcntl
import hashlib
import shutil
import subprocess
from dataclasses import asdict
from functools import cache

import numpy as np

from tests.support import ROOT

REFERENCE = ROOT / "reference_r"
COMPILE = 'TMB::compile("models.cpp", flags = "-O2 -g0", safebounds = FALSE, framework = "TMBad")'


@cache
def library():
    """Both templates, compiled. They are kept in build/ for as long as their source is the same."""
    sources = sorted(REFERENCE.glob("*.?pp"))
    digest = hashlib.sha256(b"".join([COMPILE.encode(), *(each.read_bytes() for each in sources)]))
    folder = ROOT / "build" / f"tmb-{digest.hexdigest()[:12]}"
    folder.mkdir(parents=True, exist_ok=True)
    # Two test files may ask at once, and the second then waits for the first's library.
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "models.so").exists():
            for source in sources:
                shutil.copy(source, folder)
            built = subprocess.run(["Rscript", "-e", COMPILE], cwd=folder, capture_output=True, text=True)
            assert built.returncode == 0, built.stderr[-3000:]
    return folder / "models.so"


@cache
def r():
    from rpy2 import robjects

    robjects.r("suppressMessages(library(TMB))")
    robjects.r["dyn.load"](str(library()))
    for script in ("asm.R", "balanced.R", "balanced_laplace.R"):
        robjects.r["source"](str(REFERENCE / script))
    return robjects.r


def to_r(value):
    from rpy2 import robjects

    if isinstance(value, dict):
        return robjects.ListVector({name: to_r(each) for name, each in value.items() if each is not None})
    if isinstance(value, np.ndarray | tuple):
        array = np.asarray(value, dtype=float)
        vector = robjects.FloatVector(array.ravel(order="F"))
        return robjects.r["array"](vector, robjects.IntVector(array.shape)) if array.ndim > 1 else vector
    return value


def arguments(data, model, third):
    """What the R functions take. The `third` is the ASM's start, or the balanced model's variances."""
    return to_r(data._asdict()), to_r(asdict(model.for_data(data.first_dive_year))), to_r(third)


def tmb_object(data, model, start):
    return r()["asm_object"](*arguments(data, model, start))
