"""Read the text format of AD Model Builder: numbers in a fixed order, and `#` comments."""

import copy
import math
import re
from collections.abc import Callable, Sequence
from typing import Self, TypeVar

import pandas as pd

from herring.errors import InputError, Problem
from herring.files.columns import shown
from herring.text import count_of

NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
SHORTEST_RECORD = 5
YEARS_BEYOND = 100
"""Records may lie outside the years that a file declares, but a value further out than this is no year."""

Reading = TypeVar("Reading")


class Numbers:
    """A reader that hands out the values of an AD Model Builder file, in order.

    A bad value goes to `problems`, and losing one's place in the file raises InputError.
    """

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
        self._years = (-math.inf, math.inf)
        self._record_rows: set[int] = set()
        """The lines that hold records. It is empty unless the file keeps one record to a line."""
        self._records_met = 0
        self._odd_list: Problem | None = None
        """The first list since the last record that did not fit its line."""
        self._answers: list[bool] = []
        self._asked = 0

    def readings(self, read: Callable[[Self], Reading]) -> list[tuple[Reading, list[Problem]]]:
        """Return what `read` makes of the file, and its bad values, under each set of answers to `may_have`.

        If none fits, the error is the likeliest's: the one that met most records, then went furthest.
        """
        found, failures = [], []
        untried: list[list[bool]] = [[]]
        while untried:
            given = untried.pop()
            trial = copy.copy(self)
            trial.problems, trial._answers = [], list(given)
            try:
                found.append((read(trial), trial.problems))
            except InputError as error:
                problems = trial.problems + ([trial._odd_list] if trial._odd_list else error.problems)
                row = min(each.row or 0 for each in trial.problems + error.problems)
                failures.append(((trial._records_met, row, -len(problems), trial.position), problems))
            untried += [[*trial._answers[:each], False] for each in range(len(given), trial._asked)]
        if not found:
            raise InputError(max(failures, key=lambda failure: failure[0])[1])
        return found

    def may_have(self) -> bool:
        """Answer whether a part that only some layouts have comes next. `readings` tries yes, and then no."""
        if self._asked == len(self._answers):
            self._answers.append(True)
        self._asked += 1
        return self._answers[self._asked - 1]

    def expect_records(self, first_year: int, last_year: int) -> None:
        """Find the lines that hold a record, if the file keeps one to a line as all real ones do.

        Line ends mean nothing in this format. But holding a file to them finds a lost value on its own line,
        and not far below.
        """
        self._years = (max(first_year - YEARS_BEYOND, first_year / 2), last_year + YEARS_BEYOND)
        long_lines = {row: words for row, words in self.lines.items() if len(words) >= SHORTEST_RECORD}
        dated = {row: words for row, words in long_lines.items() if self._is_year(_value(words[0]))}
        most_lines = len(dated) > max(1, len(long_lines) / 2)
        if most_lines and sum(map(len, dated.values())) > len(self.words) / 2:
            self._record_rows = set(dated)

    def peek(self, ahead: int = 0) -> float:
        """Return a coming value without taking it, or NaN if there is none."""
        position = self.position + ahead
        return _value(self.words[position]) if position < len(self.words) else math.nan

    def error(self, cause: str, *, back: int = 0) -> InputError:
        """Return an error that points at the next value, or at the one `back` values before it."""
        row = self.rows[min(self.position - back, len(self.rows) - 1)] if self.rows else None
        return InputError(Problem(cause, self.file, row))

    def values(self, count: int, what: str) -> list[float]:
        """Take some values that belong to no table. `what` names them in a message."""
        return [self._setting(what) for _ in range(count)]

    def skip(self, count: int, what: str) -> None:
        """Pass over some values that are not used."""
        for _ in range(count):
            self._take(what, what)

    def listed(self, length: int, what: str) -> list[float]:
        """Take a value for each gear or survey, which files keep on one line."""
        if self._fills_line(length, what):
            return [self._take(what, what) for _ in range(length)]
        return self.values(length, what)

    def count(self, what: str, most: float = math.inf) -> int:
        """Take a whole number from 0 to `most`."""
        value = self.peek()
        if self.position < len(self.words) and not (0 <= value <= most and value.is_integer()):
            raise self.error(
                f"{what} should come here, but {shown(self.words[self.position])} cannot be that; "
                "check this value, and the count of rows above it"
            )
        return int(self._setting(what))

    def counts(self, length: int, what: str, most: float = math.inf) -> list[int]:
        """Take a line of whole numbers from 0 to `most`."""
        self._fills_line(length, what)
        return [self.count(what, most) for _ in range(length)]

    def table(self, count: int, columns: Sequence[str], what: str) -> pd.DataFrame:
        """Take `count` records that start with their year, and note the row on which each starts."""
        records = []
        for done in range(count):
            place = f"row {done + 1} of the {count} declared for {what}"
            if self._is_year(self.peek()):
                self._records_met += 1
                self._odd_list = None
            if self.position < len(self.words) and self._record_rows:
                self._check_line(len(columns), place)
            start = self.position
            values = [self._take(place, column) for column in columns]
            records.append([self.rows[start], *values])
        undated = [int(row) for row, year, *_ in records if not self._is_year(year)]
        if len(undated) > count / 2:
            cause = f"most rows for {what} do not start with one of the file's years; check the values above"
            raise InputError(Problem(cause, self.file, undated[0]))
        return pd.DataFrame(records, columns=["row", *columns], dtype=float).astype({"row": "int64"})

    def _is_year(self, value: float) -> bool:
        return self._years[0] <= abs(value) <= self._years[1]

    def _line_ahead(self) -> int:
        """Return how many values the next line has, or 0 in the middle of a line."""
        if self.position >= len(self.words) or self.rows[self.position - 1] == self.rows[self.position]:
            return 0
        return len(self.lines[self.rows[self.position]])

    def _fills_line(self, length: int, what: str) -> bool:
        found = self._line_ahead() if self._record_rows else 0
        if length and found not in (0, length) and self.rows[self.position] not in self._record_rows:
            cause = f"{what} should come here, as {count_of(length, 'value')}, but this line has {found}"
            self._odd_list = self._odd_list or self.error(cause).problems[0]
        return found == length

    def _check_line(self, width: int, place: str) -> None:
        row, found = self.rows[self.position], self._line_ahead()
        if not found:
            raise self.error(f"{place} would start within this line; it, or one above, has too many values")
        if found != width:
            hint = (
                "the file is cut short" if row == self.rows[-1] else "check this line, and the count of rows"
            )
            raise self.error(f"{place} needs {width} values, but this line has {found}; {hint}")

    def _setting(self, what: str) -> float:
        if self.position < len(self.words) and self.rows[self.position] in self._record_rows:
            raise self.error(
                f"{what} should come here, but this line is a row of a table; "
                "a value above it is missing, or a count of rows is too small"
            )
        return self._take(what, what)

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
