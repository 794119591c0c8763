"""The positional text format of AD Model Builder programs: numbers in a fixed order, and `#` comments."""

import math
import re
from collections.abc import Sequence

import pandas as pd

from herring.errors import InputError, Problem
from herring.files.columns import shown

NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
SHORTEST_RECORD = 5


class Numbers:
    """A file's values, taken in order. A bad value goes to `problems`; losing one's place raises."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.problems: list[Problem] = []
        self.lines = {
            row: words
            for row, line in enumerate(text.split("\n"), start=1)
            if (words := line.partition("#")[0].replace(",", " ").split())
        }
        self.words = [word for words in self.lines.values() for word in words]
        self.rows = [row for row, words in self.lines.items() for _ in words]
        self.position = 0
        self.record_per_line = False

    def expect_records(self, first_year: int, last_year: int) -> None:
        """Line ends mean nothing in this format. Where a file does keep a record to a line, as all real ones
        do, holding it to that finds a lost value on its own line and not far below."""
        long_lines = [words for words in self.lines.values() if len(words) >= SHORTEST_RECORD]
        dated = [words for words in long_lines if first_year <= _value(words[0]) <= last_year]
        most_lines = len(dated) > max(1, len(long_lines) / 2)
        self.record_per_line = most_lines and sum(map(len, dated)) > len(self.words) / 2

    def peek(self, ahead: int = 0) -> float:
        position = self.position + ahead
        return _value(self.words[position]) if position < len(self.words) else math.nan

    def error(self, cause: str, *, back: int = 0) -> InputError:
        """At the next value, or at one `back` values before it."""
        row = self.rows[min(self.position - back, len(self.rows) - 1)] if self.rows else None
        return InputError(Problem(cause, self.file, row))

    def values(self, count: int, what: str) -> list[float]:
        return [self._take(what, what) for _ in range(count)]

    def count(self, what: str, most: float = math.inf) -> int:
        value = self.peek()
        if self.position < len(self.words) and not (0 <= value <= most and value.is_integer()):
            raise self.error(
                f"{what} should come here, but {shown(self.words[self.position])} cannot be that; "
                "check this value, and the count of rows above it"
            )
        return int(self._take(what, what))

    def counts(self, length: int, what: str) -> list[int]:
        return [self.count(what) for _ in range(length)]

    def table(self, count: int, columns: Sequence[str], what: str) -> pd.DataFrame:
        """`count` records, with the row on which each starts."""
        records = []
        for done in range(count):
            place = f"row {done + 1} of the {count} declared for {what}"
            if self.position < len(self.words) and self.record_per_line:
                self._check_line(len(columns), place)
            start = self.position
            values = [self._take(place, column) for column in columns]
            records.append([self.rows[start], *values])
        return pd.DataFrame(records, columns=["row", *columns], dtype=float).astype({"row": "int64"})

    def _check_line(self, width: int, place: str) -> None:
        row = self.rows[self.position]
        found = len(self.lines[row])
        if found != width or self.rows[self.position - 1] == row:
            hint = (
                "the file is cut short" if row == self.rows[-1] else "check this line, and the count of rows"
            )
            raise self.error(f"{place} needs {width} values, but this line has {found}; {hint}")

    def _take(self, place: str, column: str) -> float:
        if self.position >= len(self.words):
            raise self.error(f"the file ends before {place}; it is cut short, or a count is too large")
        word, row = self.words[self.position], self.rows[self.position]
        self.position += 1
        value = _value(word)
        if math.isnan(value):
            self.problems.append(Problem(f"{shown(word)} is not a number", self.file, row, column))
        return value


def _value(word: str) -> float:
    value = float(word) if NUMBER.fullmatch(word) else math.nan
    return value if math.isfinite(value) else math.nan
