"""Draws the console of a run from Snakemake's log records. Its log file still gets them all."""

import errno
import logging
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from herring.engine.failures import Failure, account, explain
from herring.engine.progress import Progress, Started
from herring.engine.startup import configs_not_utf8
from herring.engine.workers import DISK_FULL
from herring.errors import InputError

TERMINAL_EVERY_S = 0.5
LOG_EVERY_S = 20.0
CLEAR_LINE = "\r\033[K"
NO_SPACE = os.strerror(errno.ENOSPC), os.strerror(errno.EDQUOT)


class Display(logging.Handler):
    """A log handler that shows a run's progress, and ends a failed run with a short account.

    It prints records as Snakemake would until one arrives with a `run`. From then on it keeps failures for
    the record marked `run_failed`. The workflow's hooks send both.
    """

    def __init__(self, plain: Callable[[logging.LogRecord], str], to_stdout: bool = False) -> None:
        super().__init__()
        self.plain = plain
        self.stream = sys.stdout if to_stdout else sys.stderr
        self.terminal = self.stream.isatty()
        self.progress: Progress | None = None
        self.failures: dict[int, list[Failure]] = {}
        """By the id of the job, or of a group's first job. A retry that starts takes its entry away."""
        self.exceptions: dict[int, str] = {}
        """By thread, the exception of the job whose failure that thread will report next."""
        self.over, self.disk_full = threading.Event(), False
        logging.raiseExceptions = False  # On a full disk, each lost line of the log would print a traceback.

    def emit(self, record: logging.LogRecord) -> None:
        try:
            self._take(record)
        except Exception:
            # Records that are not as expected cost the display, and never the run or a message.
            self._stop()
            self.progress = None
            with suppress(Exception):
                for line in [*self._account(), self.plain(record)]:
                    self._print(line)
            self.failures.clear()

    def close(self) -> None:
        self._stop()
        super().close()

    def _take(self, record: logging.LogRecord) -> None:
        fields = vars(record)
        event = str(fields.get("event"))
        if "run" in fields:
            self.progress = Progress(fields["run"], record.created)
            threading.Thread(target=self._keep_showing, daemon=True).start()
        elif "run_failed" in fields:
            self._stop()
            failures = [] if fields.get("stopped") else self._account()  # Jobs that we ended did not fail.
            self._print("\n".join(["", *failures, record.getMessage()]))
        elif record.levelno >= logging.WARNING and any(words in record.getMessage() for words in NO_SPACE):
            if not self.disk_full:
                self._print(f"herring: {DISK_FULL} Then run again; finished jobs are kept.")
            self.disk_full = True
        elif self.progress is None:
            unreadable = fields.get("exception") == "UnicodeDecodeError" and configs_not_utf8()
            text = f"herring: {InputError(unreadable)}" if unreadable else self.plain(record)
            if text and text != "None":
                self._print(f"\n{text}" if event == "job_info" else text)
        elif not self.over.is_set() and not self._follow(self.progress, event, fields):
            self._print(self.plain(record))

    def _follow(self, progress: Progress, event: str, fields: Mapping[str, Any]) -> bool:
        """Take note of a record, and return whether that is enough, so that it need not be printed."""
        if event == "job_info":
            job = Started(fields["rule_name"], fields["wildcards"], fields["created"])
            progress.running[fields["jobid"]] = job
            self.failures.pop(fields["jobid"], None)
        elif event == "job_finished":
            progress.finish(fields["job_id"], fields["created"])
        elif event == "group_error":
            self._fail(progress, fields["job_error_info"], fields.get("external_jobid"), "")
        elif event == "job_error":
            if not fields["indent"]:  # Each member of a failed group is reported again, at fault or not.
                # The third line of Snakemake's message is the cause, for a job that could not write its log.
                cause = "".join(self.exceptions.pop(fields["thread"], "").splitlines()[2:3])
                self._fail(progress, [fields], fields["aux"].get("external_jobid"), cause)
        elif fields.get("exception") == "RuleException":
            self.exceptions[fields["thread"]] = fields["msg"]
        elif fields["levelno"] >= logging.ERROR:
            return bool(self.failures) and fields["module"] == "job_scheduler"  # It only says to look above.
        else:
            return fields["levelno"] < logging.WARNING and event != "shellcmd"
        return True

    def _fail(self, progress: Progress, jobs: list[Any], slurm_id: str | None, cause: str) -> None:
        members = [
            Failure(str(progress.running.pop(job["jobid"], job["rule_name"])), [*job["log"], ""][0], cause)
            for job in jobs
        ]
        self.failures[jobs[0]["jobid"]] = explain(sorted(members), slurm_id, progress.began_s - 1)

    def _account(self) -> list[str]:
        return account(failure for failures in self.failures.values() for failure in failures)

    def _keep_showing(self) -> None:
        while not self.over.wait(TERMINAL_EVERY_S if self.terminal else LOG_EVERY_S):
            with self.lock, suppress(Exception):  # type: ignore[union-attr]
                if self.progress and not self.over.is_set():
                    self._show(self.progress.line(time.time(), sum(map(len, self.failures.values()))))

    def _show(self, line: str) -> None:
        if self.terminal:
            # The cursor goes back to the start, so that anything else that is printed overwrites the line.
            width = shutil.get_terminal_size().columns - 1
            print(CLEAR_LINE + line[:width], end="\r", file=self.stream, flush=True)
        else:
            self._print(line)

    def _print(self, text: str) -> None:
        showing = self.terminal and self.progress and not self.over.is_set()
        print(CLEAR_LINE + text if showing else text, file=self.stream, flush=True)

    def _stop(self) -> None:
        with self.lock:  # type: ignore[union-attr]
            if self.terminal and self.progress and not self.over.is_set():
                print(CLEAR_LINE, end="", file=self.stream, flush=True)
            self.over.set()
