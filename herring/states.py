"""What is to be said of data or a result, as typed values. Text is rendered from them and never read back."""

from collections.abc import Iterable
from enum import IntEnum, StrEnum
from typing import NamedTuple, Self


class Severity(IntEnum):
    FINE = 0
    NOTE = 1
    """Routine, and of no consequence for the advice."""
    WARNING = 2
    GRAVE = 3
    """There is no result, or the advice may be far wrong."""


class State(NamedTuple):
    kind: "Kind"
    text: str
    region: str | None = None
    table: str | None = None
    year: int | None = None
    row: int | None = None
    """As an editor counts them. Each of these four is None unless the state concerns just one."""

    @property
    def severity(self) -> Severity:
        return self.kind.severity

    @property
    def label(self) -> str:
        return "warning" if self.severity >= Severity.WARNING else "note"

    @property
    def line(self) -> str:
        """As the console shows it."""
        return f"{self.label.title()}: {self.text}"

    def __str__(self) -> str:
        return self.text


class Kind(StrEnum):
    """The base of each list of states, whose members read `NAME = code, severity, wording`.

    A member equals its code, which is what a table stores. `state` fills in the wording.
    """

    severity: Severity
    wording: str

    def __new__(cls, code: str, severity: Severity = Severity.FINE, wording: str = "") -> Self:
        kind = str.__new__(cls, code)
        kind._value_, kind.severity, kind.wording = code, severity, wording
        return kind

    def state(
        self,
        region: str | None = None,
        *,
        table: str | None = None,
        year: int | None = None,
        row: int | None = None,
        **details: object,
    ) -> State:
        text = self.wording.format(region=region, table=table, year=year, row=row, **details)
        return State(self, text, region, table, year, row)


def gravest(states: Iterable[State]) -> Severity:
    return max((state.severity for state in states), default=Severity.FINE)


def gravest_first(states: Iterable[State]) -> list[State]:
    return sorted(states, key=lambda state: -state.severity)
