"""Look at the columns that a table has and we do not read, in case one of them was meant.

A column of survey methods is read whatever its header. Any other whose name is near one that we read, or
whose values look like those of one, is named in a warning.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from herring.files.columns import Column, suggestion
from herring.files.numbers import readings
from herring.files.tables import Skipped, columns_present, read_table
from herring.states import Kind, Severity, State
from herring.stock.layouts import AGES, Findings
from herring.stock.surveys import SPELLINGS
from herring.stock.validation import FISHERY_NAMES
from herring.text import fold

WORDS = {
    "catch_millions": "million millions numbers nombre pieces",
    "catch_t": "catch catches landings landed prises debarquements",
    "survey": "survey surveys method releve methode",
    "spawn_index_t": "index spawn indice frai",
    "fishery": "fishery gear peche engin",
    "region": "region stock",
    "year": "year season annee saison",
}
"""For each column, the words that make a header look meant for it. The more particular columns come first."""
ASIDES = frozenset(
    {"note", "notes", "comment", "comments", "remarks", "source", "date", "name", "id", "cv", "sd", "se"}
)
"""A header with one of these words only says something about a column, as "index source" does."""
AGE_HEADER = re.compile(r"(?:weight|wt|poids)?(?:age|a|w|x)?(\d{1,2})(?!\d)")
NEAR = 0.8
"""A header looks meant for a column if it shares this much of its letters with the column's name."""
MOST = 0.8
"""A skipped column looks like one that is read if this share of its filled cells do."""
ALIKE = 1.5
"""Two amounts are alike if they are within this factor of each other."""
LEAST_CORRELATION, FEWEST_TO_CORRELATE = 0.7, 5
FISH_WEIGHT_G = 30, 300

_NOT_READ = "{file}: the column {header:quoted} of the {table:term} table is not read, though its "
_REMEDY = (
    " It has no part in the advice. If it was meant to have, put its values under {column:quoted}. If not, "
    "remove it."
)


class Unread(Kind):
    """The remarks on what became of a column whose header we do not know."""

    NEAR_NAME = "column_skipped", Severity.WARNING, _NOT_READ + "name is near {column:quoted}." + _REMEDY
    LIKE_VALUES = (
        "column_like_another",
        Severity.WARNING,
        _NOT_READ + "values look like those of {column:quoted}." + _REMEDY,
    )
    NEAR_OPTIONAL = (
        "optional_column_skipped",
        Severity.WARNING,
        "{file}: the column {header:quoted} is not read, though its name is near {column:quoted}, which the "
        "table lacks. The results may change if it was meant, so give it that header, or remove it.",
    )
    READ_AS_SURVEY = (
        "column_read_as_survey",
        Severity.NOTE,
        "{file}: the column {header:quoted} says surface or dive, so it is read as the survey column",
    )


def with_skipped(
    frame: pd.DataFrame, skipped: Sequence[Skipped], table: str, findings: Findings
) -> pd.DataFrame:
    """Return the frame with any survey column that was skipped, and warn of other columns that look meant.

    `frame` holds the columns that were read, with `file` and `row`.
    """
    for header, cells in skipped if len(frame) else ():
        text = pd.Series(cells.reindex(frame["row"]).to_numpy(), frame.index, object).dropna()
        if text.empty:
            continue
        details = {"file": frame["file"].iloc[0], "header": header}
        if "survey" in frame and _mostly_in(text, SPELLINGS) and not _mostly_in(frame["survey"], SPELLINGS):
            frame = frame.assign(survey=text)
            findings.states.append(Unread.READ_AS_SURVEY.state(table=table, **details))
        else:
            findings.states += _doubts(frame, header, text, table, details)
    return frame


def lost_optional_columns(path: str, columns: Sequence[Column]) -> Iterator[State]:
    """Warn of each skipped header that is near an optional column which its table lacks."""
    present, skipped = columns_present(path, columns), list[Skipped]()
    read_table(path, columns, [], skipped=skipped)
    absent = {column.name: (column.name, *column.aliases) for column in columns if column.name not in present}
    for header, _ in skipped:
        for column, names in absent.items():
            # A header is near if it has a name's first word, as "Age class" has, or is that name misspelled.
            first_words = {name.partition("_")[0] for name in names}
            if not _words(header) & ASIDES and (
                _words(header) & first_words or suggestion(header, names, NEAR)
            ):
                yield Unread.NEAR_OPTIONAL.state(file=path, header=header, column=column)
                break


def _words(header: str) -> set[str]:
    return {fold(word) for word in re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", header)}


def _doubts(
    frame: pd.DataFrame, header: str, text: pd.Series, table: str, details: dict[str, str]
) -> list[State]:
    """Warn of one skipped column, unless it only repeats a column that was read."""
    read, numbers = frame.drop(columns=["file", "row"]).loc[text.index], text.map(_number).astype(float)
    for _, values in read.items():
        same = (
            np.isclose(values, numbers)
            if values.dtype == float
            else values.map(str).map(fold) == text.map(fold)
        )
        if same.all():
            return []
    found = [(Unread.NEAR_NAME, column) for column in _near(header, list(read))]
    found += [(Unread.LIKE_VALUES, column) for column in _alike(read, text, numbers)]
    return [
        kind.state(table=table, year=None, row=None, column=column, **details) for kind, column in found[:1]
    ]


def _near(header: str, columns: list[str]) -> Iterator[str]:
    """Yield the columns whose names are near a header."""
    words = _words(header)
    if words & ASIDES:
        return
    if AGES[0] in columns and (age := AGE_HEADER.match(fold(header))):
        yield AGES[min(max(int(age[1]), 1), len(AGES)) - 1]
    yield from (column for column, known in WORDS.items() if column in columns and words & {*known.split()})
    yield from (column for column in columns if suggestion(column, [header], NEAR))


def _alike(read: pd.DataFrame, text: pd.Series, numbers: pd.Series) -> Iterator[str]:
    """Yield the columns whose values those of a skipped one look like."""
    for column, known in (("survey", SPELLINGS), ("fishery", FISHERY_NAMES)):
        if column in read and _mostly_in(text, known):
            yield column
    if numbers.notna().mean() < MOST:
        return
    for column in read.select_dtypes(float).columns.drop("year")[::-1]:
        if _in_step(read[column], numbers, 1 / ALIKE, ALIKE):
            yield column
    # Tonnes over millions of fish is the weight of a fish in grams. A count may be in other units.
    if "catch_millions" in read and any(
        _in_step(read["catch_t"], numbers / unit, *FISH_WEIGHT_G) for unit in (1, 1e3, 1e6)
    ):
        yield "catch_millions"


def _in_step(one: pd.Series, other: pd.Series, low: float, high: float) -> bool:
    """Return whether two columns rise and fall together, with a ratio that is mostly from `low` to `high`."""
    both = (one > 0) & (other > 0)
    if not both.any() or (one / other)[both].between(low, high).mean() < MOST:
        return False
    if both.sum() < FEWEST_TO_CORRELATE:
        return True
    logs = np.log([one[both], other[both]])
    return bool(np.ptp(logs, axis=1).all() and np.corrcoef(logs)[0, 1] > LEAST_CORRELATION)


def _mostly_in(text: pd.Series, known: dict[str, str]) -> bool:
    filled = text.dropna()
    return bool(len(filled) and filled.map(fold).isin(known).mean() >= MOST)


def _number(text: str) -> float:
    return next(iter(readings(text).values()), np.nan)
