"""A state is something to be said of data or a result, such as a warning.

It keeps its kind and its raw arguments, in memory and in the stored tables, so that its words can be made in
the reader's language. `state.text` is the English, and `state.words(language)` is any other.

Write a kind's wording as whole sentences, and pass only raw values: numbers, years, names, paths, lists of
them, and other states. Never pass English words or a formatted number, as they cannot be translated. Where a
clause varies, use two kinds. A wording is a format string with these specs:

    {q:g} {n:,} {p:.0%}     Any of Python's specs for a number. A year needs none.
    {catch_t:t}             Rounded tonnes, as "12,350 t". `about_t` adds "about" if rounding changed them.
    {years:ranges}          A list of years or row numbers, as "1951-1954, 1960".
    {names:and}             A list, as "a, b and c". The others are `or`, `commas` and `semicolons`.
    {rates:and:.0%}         A list, with a spec for each item.
    {n:spawn|spawns}        The singular or the plural, by a number or by the length of a list.
    {fishery:term}          One of a fixed set of names, such as a fishery's. See `TERMS`, below.
    {other:stock}           A region's code, which French has its own form of.
    {name:quoted}           A user's name for something, in quotation marks.
    {name:scenario}         The same, but the base scenario is left bare.
    {setting:code}          A setting's name, in backticks. The brief has quotation marks for all backticks.
    {error:aside}           An error's English message, after a space and in brackets. The brief omits it.
    {why}                   Another state, as a whole sentence. `{causes:sentences}` is a list of them.

The kinds that are translated are warnings, grave warnings and members of a `Part`. A state that is nested in
a warning must be of one of those. To put words around a state, use `within`. After changing a wording, run
`python -m herring.report.brief.messages` to update the French. `TERMS` in that module lists the fixed names.
"""

import json
import warnings
from collections.abc import Iterable, Mapping
from enum import IntEnum, StrEnum
from numbers import Integral, Real
from typing import Any, NamedTuple, Self

from herring.text import ENGLISH, Language

STORED = "Stored"


class Severity(IntEnum):
    """How much a state matters to the advice."""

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


class _Fields(NamedTuple):
    kind: "Kind"
    text: str
    """The words in English."""
    region: str | None = None
    table: str | None = None
    year: int | None = None
    row: int | None = None
    """The row as an editor counts it. Each of these four is None unless the state concerns just one."""


class State(_Fields):
    """One thing that is to be said, with its kind and the place in the data that it concerns."""

    arguments: str | None = None
    """JSON of the English `wording` and the raw `values` that fill it. Earlier releases stored none.

    The wording is kept too, so that a stored state still reads rightly after its kind has been reworded.
    This is no item of the tuple, as programs unpack a state into six.
    """

    def _replace(self, **changes: Any) -> Self:
        """The arguments are kept, unless they no longer describe the text."""
        arguments = changes.pop("arguments", None if "text" in changes else self.arguments)
        changed = super()._replace(**changes)
        changed.arguments = arguments
        return changed

    @property
    def message(self) -> dict[str, Any]:
        """The wording and its values. A state that has only its text is a wording with nothing to fill in."""
        if self.arguments is None:
            return {"wording": self.text.replace("{", "{{").replace("}", "}}"), "values": {}}
        return json.loads(self.arguments)

    def words(self, language: Language) -> str:
        """Return the state in a language, or in English if it has no arguments or no translation."""
        return language.format_field(self.message, "")

    def within(self, frame: "Kind", **details: object) -> "State":
        """Return this state inside the wording of `frame`, at `{state}`. Its kind and place are kept."""
        place = {"table": self.table, "year": self.year, "row": self.row}
        return self._saying(frame.state(self.region, state=self, **place | details).message)  # type: ignore[arg-type]

    def replacing(self, old: str, new: str) -> "State":
        """Return this state with `old` changed to `new` in its arguments, as when a file has moved."""

        def changed(value: Any) -> Any:
            if isinstance(value, dict):
                return value | {"values": {name: changed(each) for name, each in value["values"].items()}}
            if isinstance(value, list):
                return [changed(each) for each in value]
            return value.replace(old, new) if isinstance(value, str) else value

        if self.arguments is None:
            return self._replace(text=changed(self.text))
        return self._saying(changed(self.message))

    def _saying(self, message: Mapping[str, Any]) -> "State":
        text, arguments = ENGLISH.format_field(message, ""), json.dumps(message, ensure_ascii=False)
        return self._replace(text=text, arguments=arguments)

    def as_row(self) -> dict[str, Any]:
        """Return the columns under which a table stores this state."""
        own = {name: getattr(self, name) for name in (*self._fields[1:], "standing", "arguments")}
        return own | {"code": self.kind.value, "severity": self.severity.value}

    @classmethod
    def from_row(cls, row: Mapping[Any, Any]) -> "State":
        """Return the state that `as_row` stored. Empty cells must be None."""
        kind = (Caveat if row["standing"] else Kind).stored(row["code"], Severity(row["severity"]))
        year, line = (None if row[name] is None else int(row[name]) for name in ("year", "row"))
        state = cls(kind, row["text"], row["region"], row["table"], year, line)
        return state._replace(arguments=row.get("arguments"))

    @property
    def severity(self) -> Severity:
        return self.kind.severity

    @property
    def standing(self) -> bool:
        """Whether this is a known limit of the example data, and not a slip to mend."""
        return isinstance(self.kind, Caveat)

    @property
    def label(self) -> str:
        """The word that introduces this state to a user: "warning" or "note"."""
        return "warning" if self.severity >= Severity.WARNING else "note"

    @property
    def line(self) -> str:
        """The state as one line of the console."""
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
        """Return the kind that a table's row names, without importing the package that defines it."""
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
        """Return a state of this kind. It keeps only those arguments that the wording uses."""
        given = {"region": region, "table": table, "year": year, "row": row, **details}
        values = {name: _raw(given[name]) for _, name, _, _ in ENGLISH.parse(self.wording) if name}
        return State(self, "", region, table, year, row)._saying({"wording": self.wording, "values": values})


def _raw(value: Any) -> Any:
    """Return an argument as the plain value that JSON can hold."""
    if isinstance(value, State):
        return value.message
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if getattr(value, "ndim", None) == 0:
        return _raw(value.item())
    # A named tuple is a record with words of its own, such as a problem in a file.
    if isinstance(value, Iterable) and not isinstance(value, str) and not hasattr(value, "_fields"):
        return [_raw(each) for each in (sorted(value) if isinstance(value, set | frozenset) else value)]
    return str(value)


class Part(Kind):
    """The base of a list of wordings that stand inside or around warnings, and are translated with them."""


class Caveat(Kind):
    """The base of a list of standing warnings: known limits of the example data, with no slip to mend."""


Subjects = Mapping[Subject, Iterable[State]]


class HerringWarning(UserWarning):
    """The Python warning that herring's functions raise. Its `state` says what was found."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.state = state


def gravest(states: Iterable[State]) -> Severity:
    """Return the highest severity among the states, which is FINE if there are none."""
    return max((state.severity for state in states), default=Severity.FINE)


def urgency(state: State) -> tuple[int, bool]:
    """Return a sort key that puts the gravest first, and a standing caveat after its equals."""
    return -state.severity, state.standing


def gravest_first(states: Iterable[State]) -> list[State]:
    """Return the states in order of urgency, without repeats."""
    return sorted(dict.fromkeys(states), key=urgency)


def warnings_among(states: Iterable[State]) -> tuple[State, ...]:
    """Return the warnings in order of urgency, leaving out routine notes."""
    return tuple(state for state in gravest_first(states) if state.severity >= Severity.WARNING)


def issue(states: Iterable[State]) -> None:
    """Raise the warnings among `states` as Python warnings, which point to the user's own line of code."""
    for state in warnings_among(states):
        warnings.warn(HerringWarning(state), stacklevel=3)
