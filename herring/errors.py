"""Defines the error that all bad input raises."""

from collections.abc import Iterable
from typing import NamedTuple

PROBLEMS_SHOWN = 50


class Problem(NamedTuple):
    """A fault in a user's input, and where to find it. `row` is numbered as in an editor or spreadsheet."""

    cause: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        where = ", ".join(str(part) for part in place if part)
        return f"{where}: {self.cause}" if where else self.cause


class InputError(ValueError):
    """Raised for input that cannot be used. `problems` lists each fault. Commands print them and exit 2."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        count = len(self.problems)
        if count == 1:
            return str(self.problems[0])
        lines = [f"{count} problems:", *(f"  {problem}" for problem in self.problems[:PROBLEMS_SHOWN])]
        if count > PROBLEMS_SHOWN:
            lines.append(f"  and {count - PROBLEMS_SHOWN} more")
        return "\n".join(lines)
