"""Runs herring's jobs inside a Slurm job without Snakemake, whose start costs more than most of them.

The run has already decided what to do, so it packs the calls into the Slurm job's script. On the node, this
module hands them to one worker in turn.
"""

import base64
import pickle
import shlex
import shutil
import sys
import time
import zlib
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from herring.engine.workers import JobFailed, Workers


class Member(NamedTuple):
    """One of Snakemake's jobs, as a call and the files that it reads and writes."""

    call: Callable[[], object]
    inputs: Sequence[str]
    outputs: Sequence[str]
    log: str


def command_for(members: Sequence[Member], python: str, latency_s: float) -> str:
    """Return the shell command that does these jobs. Each waits up to `latency_s` for its inputs."""
    # The calls are packed apart from the logs, as only the worker should load the libraries that they need.
    batch = [member.log for member in members], zlib.compress(pickle.dumps(members)), latency_s
    text = base64.encodebytes(zlib.compress(pickle.dumps(batch))).decode()
    start = shlex.join([python, "-c", f"from {__name__} import main; main()"])
    return f"{start} <<'END-OF-JOBS'\n{text}END-OF-JOBS"


def main() -> None:
    """Do the jobs that standard input holds. One that fails does not stop the rest, but the status is 1."""
    logs, packed, latency_s = pickle.loads(zlib.decompress(base64.decodebytes(sys.stdin.buffer.read())))
    workers, failed = Workers(), False
    for place, log in enumerate(logs):
        Path(log).parent.mkdir(parents=True, exist_ok=True)
        try:
            workers.call(partial(_do, packed, place, latency_s), log)
        except JobFailed as error:
            print(f"{log}: {error}")
            failed = True
    workers.stop()
    sys.exit(int(failed))


@cache
def _unpacked(packed: bytes) -> list[Member]:
    return list(pickle.loads(zlib.decompress(packed)))


def _do(packed: bytes, place: int, latency_s: float) -> None:
    """Prepare for one job as Snakemake would, by clearing its outputs and awaiting its inputs, and do it."""
    member, deadline = _unpacked(packed)[place], time.monotonic() + latency_s
    for output in map(Path, member.outputs):
        if output.is_dir():
            shutil.rmtree(output)
        output.unlink(missing_ok=True)
    while not all(Path(path).exists() for path in member.inputs) and time.monotonic() < deadline:
        time.sleep(0.5)
    member.call()
