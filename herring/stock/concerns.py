"""Decide which warnings and notes concern which region, and how a run stores them."""

from collections.abc import Collection, Iterable, Iterator

import pandas as pd

from herring.config.model import Model
from herring.config.regions import FULL_NAMES
from herring.states import Kind, Severity, State, Subject, Subjects, urgency
from herring.stock.data import RegionData
from herring.stock.samples import sample_notes
from herring.stock.suspects.settings import check_dive_year
from herring.tables import Row


class DiveYear(Kind):
    """The remarks on whether the first dive year came from the data or from a setting."""

    OVERRULED = (
        "dive_year_overruled",
        Severity.WARNING,
        "{region}'s index has dive surveys from {year}, but the first dive year is set to {chosen}. "
        "Surveys are taken to see {q:.0%} of the spawn from {chosen}, which changes the biomass. To use the "
        "data's own year, leave out the setting “dive_from_year” or make it null.",
    )
    NO_DIVES = (
        "surface_only_overruled",
        Severity.WARNING,
        "{region}'s index has only surface surveys, but the first dive year is set to {year}. Surveys "
        "are taken to see {q:.0%} of the spawn from then on, which changes the biomass. To estimate one "
        "share for all years, leave out the setting “dive_from_year” or make it null.",
    )
    FROM_FILE = (
        "dive_year_from_file",
        Severity.NOTE,
        "{region}'s dive surveys begin in {year}, which is used, as `dive_from_year` is not set.",
    )


def model_states(data: RegionData, model: Model) -> Iterator[State]:
    """Report how a model's settings suit a region's data, before any years are removed from them."""
    yield from sample_notes(data, model)
    yield from check_dive_year(data, model.dive_from_year)
    own, used = data.first_dive_year, model.for_data(data.first_dive_year).dive_from_year
    if own is not None and own > data.last_year:
        if used <= data.last_year:
            yield DiveYear.NO_DIVES.state(data.region, table="index", year=used, q=model.dive_q)
    elif own is not None and own != used:
        yield DiveYear.OVERRULED.state(data.region, table="index", year=own, chosen=used, q=model.dive_q)
    elif own is not None and own != model.dive_from_year:
        yield DiveYear.FROM_FILE.state(data.region, table="index", year=own)


def concerning(states: Iterable[State], regions: Collection[str], known: Iterable[str]) -> list[State]:
    """Leave out the states that concern other regions than these.

    A state is kept if its region is neither `known` nor one of DFO's, as the name may be a misspelling.
    """
    others = {*known, *FULL_NAMES} - {*regions}
    return [state for state in states if state.region not in others]


def rows_of(subjects: Subjects) -> list[Row]:
    """Return the states as rows with the columns of STATE, the gravest first."""
    pairs = dict.fromkeys((subject, state) for subject, states in subjects.items() for state in states)
    return [
        state.as_row() | {"subject": subject.value}
        for subject, state in sorted(pairs, key=lambda pair: urgency(pair[1]))
    ]


def states_in(table: pd.DataFrame) -> Iterator[tuple[Subject, State]]:
    """Read back what `rows_of` stored. Each kind equals its code, whichever package defined it."""
    for row in table.astype(object).where(table.notna(), None).to_dict("records"):
        yield Subject(row["subject"]), State.from_row(row)


def subjects_in(table: pd.DataFrame) -> dict[Subject, list[State]]:
    """Read back what `rows_of` stored, grouped by subject."""
    pairs = list(states_in(table))
    return {subject: [state for own, state in pairs if own == subject] for subject in Subject}
