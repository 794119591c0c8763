"""Worker processes that each run one job after another, so that Python and its libraries start only once.

The standard `ProcessPoolExecutor` will not do: when one of its workers dies, it fails every job in the pool.
"""

import errno
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress

from herring.engine.code import SourcesImporter
from herring.errors import InputError

LIBRARIES = ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in LIBRARIES} | {"VECLIB_MAXIMUM_THREADS": "1"}
"""Each job has one core, and a library that split its sums among threads could change the last digits."""
UTF8_LOGS = {"PYTHONIOENCODING": "utf-8:backslashreplace"}
"""Logs are read back as UTF-8, so they are written so whatever the terminal's encoding."""
FAILED_MARK = "This job failed.\n"
"""The last line of a failed job's log. It tells that job from the others that shared its Slurm job."""
DISK_FULL = "The disk is full, or your quota on it is used up. Free some space."


class JobFailed(Exception):
    """A job raised an error, or its worker died. The message is the cause."""


class Workers:
    """A pool that starts a worker whenever none is idle. Snakemake limits how many jobs call it at once."""

    def __init__(self) -> None:
        self._started: list[subprocess.Popen] = []
        self._idle: list[subprocess.Popen] = []
        self._lock = threading.RLock()
        self.stopped = False

    def call(self, job: Callable[[], object], log: str) -> None:
        """Run `job` in a worker, with all that it prints going to `log`. Raises JobFailed if it fails."""
        request, worker = (log, pickle.dumps(job)), self._take()
        assert worker.stdin and worker.stdout
        try:
            pickle.dump(request, worker.stdin)
            worker.stdin.flush()
            cause = pickle.load(worker.stdout)
            self._idle.append(worker)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):  # `stop` may close the pipes.
            cause = _cause_of_death(worker.wait())
        if cause:
            with suppress(OSError), open(log, "a", encoding="utf-8") as file:  # noqa: PTH123
                file.write(f"{cause}\n{FAILED_MARK}")
            raise JobFailed(cause)

    def stop(self) -> None:
        """End every worker at once. Results appear whole or not at all, so none is left half written."""
        with self._lock:
            self.stopped = True
            for worker in self._started:
                worker.kill()
                with suppress(OSError), worker:  # Leaving the block closes its pipes, and waits for it.
                    pass

    def _take(self) -> subprocess.Popen:
        with self._lock:
            if self.stopped:
                raise JobFailed("The run was stopped.")
            while self._idle:
                if (worker := self._idle.pop()).poll() is None:
                    return worker
            command, pipe = [sys.executable, "-u", "-m", __name__], subprocess.PIPE
            env = os.environ | ONE_THREAD | UTF8_LOGS
            self._started.append(subprocess.Popen(command, stdin=pipe, stdout=pipe, env=env))
            return self._started[-1]


def cause_of(error: BaseException) -> str:
    """Return the words for an error that the user can mend, or nothing for a fault in the code."""
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return DISK_FULL
    return str(error) if isinstance(error, InputError) else ""


def _cause_of_death(status: int) -> str:
    if status >= 0:
        return f"Its process ended early, with status {status}."
    if -status == signal.SIGKILL:
        return "Its process was killed, as happens when memory runs out."
    return f"Its process was ended by a signal: {signal.strsignal(-status)}."


def _serve() -> None:
    """Be a worker: read jobs from standard input, and answer each with its cause of failure, if any."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:  # Ctrl-C should end it without a traceback.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    sys.meta_path.insert(0, SourcesImporter)
    # Neither a job nor a program that it starts may touch the pipes, so they move to other descriptors.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    while requests.peek(1):
        log, job = pickle.load(requests)
        cause, began_s = "", time.process_time()
        try:
            with open(log, "wb") as file:  # noqa: PTH123
                os.dup2(file.fileno(), 1)
                os.dup2(file.fileno(), 2)
            pickle.loads(job)()
            print(f"CPU seconds: {time.process_time() - began_s:.3f}")
        except Exception as error:
            if not (cause := cause_of(error)):
                cause = "".join(traceback.format_exception_only(error)).strip()
                with suppress(OSError):
                    traceback.print_exc()
        pickle.dump(cause, replies)


def _end_with(parent: int) -> None:
    """Leave no job running once Snakemake has been killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    _serve()
