"""Define the four input tables as a run keeps them, and the table of notes on them."""

import pandas as pd

from herring.config.model import AGES as AGE_CLASSES
from herring.states import Severity, Subject
from herring.tables import REGION, YEAR, Fields, Table, flag, integer, number, text

AGE_COLUMNS = tuple(f"age_{age}" for age in range(1, AGE_CLASSES + 1))
FISHERIES = ("winter", "seine", "gillnet")
FISHERY = text(fishery="`winter`, `seine` or `gillnet`")


def _at_age(meaning: str) -> Fields:
    ages = [*(f"{age}+" for age in range(1, AGE_CLASSES)), f"{AGE_CLASSES}+ and older"]
    return number(**{name: f"{meaning} {age}" for name, age in zip(AGE_COLUMNS, ages, strict=True)})


def _input(name: str, about: str, *fields: Fields) -> Table:
    return Table(name, "inputs", about, REGION, YEAR, *fields, folder="inputs")


CATCH = _input(
    "catch",
    "A row for each region, year and fishery, minor stocks included. No row means no catch.",
    FISHERY,
    number(catch_t="The weight landed", catch_millions="The number of fish landed, where it is known"),
)
AGES = _input(
    "ages", "A row for each age sample of a fishery.", FISHERY, _at_age("Fish in the sample of age")
)
WEIGHTS = _input(
    "weights",
    "A row for each region and year. These years are the ones that the model fits.",
    _at_age("Mean weight in grams at age"),
)
INDEX = _input(
    "index",
    "A row for each region and year that was surveyed.",
    number(spawn_index_t="The spawning biomass that the survey's eggs imply"),
    text(survey="`surface` before the first dive year and `dive` from it on, if the data give that year"),
)
INPUTS = (CATCH, AGES, WEIGHTS, INDEX)

STATE = {
    **text(text="What was found, in words", code="A fixed name for what was found"),
    **integer(severity="1 is a routine note, 2 is a warning, and 3 means that the advice may be far wrong"),
    **text(region="The region that it concerns, if there is just one", table="Likewise the input table"),
    **integer(year="Likewise the year", row="Likewise the row, as an editor counts them"),
    **text(subject=f"What it is about: {', '.join(Subject)}"),
    **flag(standing="Whether it is a standing caveat on the example data, and so no slip to mend"),
    **text(arguments="JSON of the English `wording` and its raw `values`, from which it is translated"),
}
NOTES = Table(
    "notes",
    "inputs",
    "A row for each warning or routine note on the data and settings, the gravest first.",
    text(kind="`warning` or `note`"),
    STATE,
)


def stored_warnings(notes: pd.DataFrame) -> pd.DataFrame:
    """Return the warnings among a run's notes.

    Release 0.1.0 kept only their words, so the rest is filled in.
    """
    unstated = {
        "code": "released",
        "severity": Severity.WARNING.value,
        "subject": Subject.DATA.value,
        "standing": False,
    }
    rows = notes[notes["kind"] == "warning"]
    return NOTES.frame(rows.assign(**{name: value for name, value in unstated.items() if name not in rows}))
