"""Writes the few lines that end a failed run: which job failed, its Slurm state, the cause and its log."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from herring.engine.slurm.failures import failure_of
from herring.engine.workers import FAILED_MARK

CAUSES_SHOWN = 3
CAUSE_LINES = 12


class Failure(NamedTuple):
    """A job that failed, with its log, the cause, and its state in Slurm if it ran there."""

    job: str
    log: str
    cause: str = ""
    slurm: str | None = None


def explain(members: Sequence[Failure], slurm_id: str | None, since_s: float) -> list[Failure]:
    """Find which jobs were at fault, of one or of a group that ran on Slurm, and add what their logs say.

    A log from before `since_s` is an earlier run's.
    """
    first = members[0]
    slurm = failure_of(first.log, slurm_id) if first.log else None
    state = str(slurm) if slurm else None
    logs = {member: _read(member.log, since_s) for member in members}
    culprits = [member for member, text in logs.items() if len(members) == 1 or text.endswith(FAILED_MARK)]
    if culprits and not (slurm and slurm.reason):  # No member is at fault if Slurm ended or refused the job.
        return [each._replace(cause=_cause(logs[each]) or each.cause, slurm=state) for each in culprits]
    others = f" and {len(members) - 1:,} more in one Slurm job" if len(members) > 1 else ""
    return [Failure(first.job + others, first.log if logs[first] and not others else "", slurm=state)]


def account(failures: Iterable[Failure]) -> list[str]:
    """Write one entry for each cause, as a fault in the data or the code can fail every fit alike."""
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


def _read(log: str, since_s: float) -> str:
    with suppress(OSError):
        if log and Path(log).stat().st_mtime >= since_s:
            return Path(log).read_text(encoding="utf-8", errors="replace")
    return ""


def _cause(log: str) -> str:
    """Return the last line that is not indented, and those under it: an exception, or a list of problems."""
    lines = [line for line in log.removesuffix(FAILED_MARK).splitlines() if line.strip()]
    start = max((row for row, line in enumerate(lines) if not line[0].isspace()), default=0)
    cut = ["  and more, in the log"] if len(lines) > start + CAUSE_LINES else []
    return "\n".join(lines[start : start + CAUSE_LINES] + cut)
