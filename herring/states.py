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

    @property
    def severity(self) -> Severity:
        return self.kind.severity

    def __str__(self) -> str:
        return self.text


class Kind(StrEnum):
    """The base of each list of states, whose members read `NAME = code, severity, wording`.

    A member equals its code, which is what a table stores. Calling it fills in the wording.
    """

    severity: Severity
    wording: str

    def __new__(cls, code: str, severity: Severity = Severity.FINE, wording: str = "") -> Self:
        kind = str.__new__(cls, code)
        kind._value_, kind.severity, kind.wording = code, severity, wording
        return kind

    def __call__(self, region: str | None = None, **details: object) -> State:
        return State(self, self.wording.format(region=region, **details), region)


def gravest(states: Iterable[State]) -> Severity:
    return max((state.severity for state in states), default=Severity.FINE)
