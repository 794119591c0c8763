"""The few lines that end a failed run: which job, its Slurm state, the cause and its log."""

import re
import signal
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from herring.engine.slurm.failures import failure_of

CAUSES_SHOWN = 3
CAUSE_LINES = 12
EXIT_MARK = re.compile(r"^exit=(\d+)\n\Z", re.MULTILINE)
"""A grouped rule ends a failed job's log with this line, which tells that job from the rest of its group."""


class Member(NamedTuple):
    name: str
    log: str | None


class Failure(NamedTuple):
    job: str
    cause: str
    log: str | None
    slurm: str | None


def explain(
    members: Sequence[Member], slurm_id: str | None, since_s: float, fallback: str = ""
) -> list[Failure]:
    """Why a job failed, or a group that ran as one on Slurm. Logs from before `since_s` are another run's."""
    first = members[0]
    slurm = failure_of(first.log, slurm_id) if first.log else None
    state = str(slurm) if slurm else None
    logs = {member: text for member in members if (text := _read(member.log, since_s)) is not None}
    culprits = [member for member, text in logs.items() if EXIT_MARK.search(text)]
    if slurm and slurm.reason:  # Slurm ended or refused the job, so no member is at fault.
        culprits = []
    elif len(members) == 1:
        culprits = [first]
    if culprits:
        return [
            Failure(each.name, _cause(logs.get(each, "")) or fallback, each.log, state) for each in culprits
        ]
    others = f" and {len(members) - 1:,} more in one Slurm job" if len(members) > 1 else ""
    return [Failure(first.name + others, "", first.log if first in logs and not others else None, state)]


def account(failures: Iterable[Failure]) -> list[str]:
    """One entry for each cause, as a fault in the data or the code can fail every fit alike."""
    by_cause = defaultdict(list)
    for failure in sorted(failures, key=lambda failure: failure.job):
        by_cause[failure.cause].append(failure)
    lines = []
    for first, *others in list(by_cause.values())[:CAUSES_SHOWN]:
        lines.append(f"Failed: {first.job}" + (f" (and {len(others):,} more jobs)" if others else ""))
        lines += [f"  {first.slurm}"] if first.slurm else []
        lines += ["  Cause: " + first.cause.replace("\n", "\n  ")] if first.cause else []
        lines += [f"  Log: {first.log}"] if first.log else []
    if unshown := sum(map(len, list(by_cause.values())[CAUSES_SHOWN:])):
        lines.append(f"{unshown:,} more failed for other causes.")
    return lines


def _read(log: str | None, since_s: float) -> str | None:
    try:
        if log and Path(log).stat().st_mtime >= since_s:
            return Path(log).read_text(encoding="utf-8", errors="replace")
    except OSError:
        pass
    return None


def _cause(log: str) -> str:
    """The last line that is not indented, and those under it: an exception, or a list of problems."""
    if mark := EXIT_MARK.search(log):
        log, number = log[: mark.start()], int(mark[1]) - 128
        if number == signal.SIGKILL:
            return "it was killed, as happens when memory runs out"
        if number in signal.valid_signals():
            return f"it was ended by a signal: {signal.strsignal(number)}"
    lines = [line for line in log.splitlines() if line.strip()]
    start = max((row for row, line in enumerate(lines) if not line[0].isspace()), default=0)
    cut = ["  and more, in the log"] if len(lines) > start + CAUSE_LINES else []
    return "\n".join(lines[start : start + CAUSE_LINES] + cut)
