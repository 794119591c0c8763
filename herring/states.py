"""What is to be said of data or a result, as typed values. Text is rendered from them and never read back."""

import warnings
from collections.abc import Iterable, Mapping
from enum import IntEnum, StrEnum
from typing import Any, NamedTuple, Self

STORED = "Stored"


class Severity(IntEnum):
    FINE = 0
    NOTE = 1
    """Routine, and of no consequence for the advice."""
    WARNING = 2
    GRAVE = 3
    """There is no result, or the advice may be far wrong."""


class Subject(StrEnum):
    """What a state is about. The first two are known before any fit."""

    DATA = "data"
    SETTINGS = "settings"
    FIT = "fit"
    ADVICE = "advice"
    RETROSPECTIVE = "retrospective"
    DIAGNOSTICS = "diagnostics"
    POSTERIOR = "posterior"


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
    def standing(self) -> bool:
        return isinstance(self.kind, Caveat)

    @property
    def label(self) -> str:
        return "warning" if self.severity >= Severity.WARNING else "note"

    @property
    def line(self) -> str:
        """As the console shows it."""
        return f"{'Caveat' if self.standing else self.label.title()}: {self.text}"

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

    def __reduce_ex__(self, protocol: object) -> Any:
        """No module holds a stored kind, so a pickle must say how to make it."""
        if type(self).__name__ == STORED:
            return type(self).__base__.stored, (self.value, self.severity)  # type: ignore[union-attr]
        return type(self), (self.value,)

    @classmethod
    def stored(cls, code: str, severity: Severity) -> "Kind":
        """The kind that a table's row names, without importing the room that defines it."""
        return cls(STORED, {code.upper(): (code, severity)})(code)  # type: ignore[arg-type, operator]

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


class Caveat(Kind):
    """The base of a list of standing warnings: known limits of the example data, with no slip to mend."""


Subjects = Mapping[Subject, Iterable[State]]


class HerringWarning(UserWarning):
    """How the Python functions show a warning. `state` is that warning."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.state = state


def gravest(states: Iterable[State]) -> Severity:
    return max((state.severity for state in states), default=Severity.FINE)


def urgency(state: State) -> tuple[int, bool]:
    """A sort key: the gravest first, and standing caveats after the warnings as grave as they are."""
    return -state.severity, state.standing


def gravest_first(states: Iterable[State]) -> list[State]:
    return sorted(dict.fromkeys(states), key=urgency)


def warnings_among(states: Iterable[State]) -> tuple[State, ...]:
    return tuple(state for state in gravest_first(states) if state.severity >= Severity.WARNING)


def issue(states: Iterable[State]) -> None:
    """Show the warnings among `states` at the line of the user's that called this function's caller."""
    for state in warnings_among(states):
        warnings.warn(HerringWarning(state), stacklevel=3)
