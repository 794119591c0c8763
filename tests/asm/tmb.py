"""The TMB reference, through rpy2. Used by the parity tests and the benchmarks."""

import hashlib
import shutil
import subprocess
from functools import cache

import numpy as np

from tests.support import ROOT

REFERENCE = ROOT / "reference_r"


@cache
def library():
    """The compiled template. It is kept in build/ for as long as its source is the same."""
    source = REFERENCE / "asm.cpp"
    folder = ROOT / "build" / f"tmb-{hashlib.sha256(source.read_bytes()).hexdigest()[:12]}"
    if not (folder / "asm.so").exists():
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, folder)
        command = ["Rscript", "-e", 'TMB::compile("asm.cpp", flags = "-O2 -g0", safebounds = FALSE)']
        built = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert built.returncode == 0, built.stderr[-3000:]
    return folder / "asm.so"


@cache
def r():
    from rpy2 import robjects

    robjects.r("suppressMessages(library(TMB))")
    robjects.r["dyn.load"](str(library()))
    robjects.r["source"](str(REFERENCE / "asm.R"))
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


def arguments(data, model, start):
    """What `asm_object` takes."""
    return to_r(data._asdict()), to_r(vars(model.for_data(data.first_dive_year))), to_r(start)


def tmb_object(data, model, start):
    return r()["asm_object"](*arguments(data, model, start))
