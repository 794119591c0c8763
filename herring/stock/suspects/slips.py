"""A suspect cell, the measures that the checks share, and the words for what they find."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.states import Kind, Severity, State
from herring.stock.layouts import COMPUTED
from herring.text import year_ranges

RECENT_YEARS = 3
"""These move the quota most and are the least proofread, so less evidence is asked of them."""
POWERS = np.array([0, -1, 1, -2, 2, -3, 3, -6, 6])
"""Of ten: a misplaced decimal point, or another unit."""
UNITS = ("grams", "kilograms", "tonnes", "thousands of tonnes", "millions of tonnes")
SYMBOLS = {"catch": "t", "index": "t", "weights": "g", "ages": "fish"}
RANGES_LISTED = 6

_PLACE = "{region}: {table} table, {years} ({place}): "
_VALUE = _PLACE + "{column} is {value}{when}, where about {expected} is expected from {basis}. {guess}"


class Suspect(Kind):
    GROSS_VALUE = "gross_value", Severity.GRAVE, _VALUE
    ODD_VALUE = "odd_value", Severity.WARNING, _VALUE
    CATCH_AND_INDEX = (
        "catch_against_index",
        Severity.WARNING,
        _PLACE + "a usual year's catch is {ratio:.2g} times the index, where 0.1 to 0.5 is common. "
        "Is all the catch {factor} times too {size}, or all the index {factor} times too {other}?",
    )
    PERCENTAGES = (
        "ages_sum_to_100",
        Severity.WARNING,
        _PLACE + "the ages sum to about 100, like percentages. They are read as numbers of fish aged, "
        "which set a sample's weight in the fit.",
    )
    SHIFTED = (
        "shifted_ages",
        Severity.GRAVE,
        _PLACE + "the values look like those of fish a year {way}. Are they one column too far {side}? "
        "Age 1+, which DFO now calls age 2, comes first.",
    )
    REPEATED = "repeated_row", Severity.WARNING, _PLACE + "{what} the same as {source}. Was it pasted?"


class Slip(NamedTuple):
    at: int
    """The row's position in its frame."""
    column: str
    value: float
    expected: float
    basis: str
    """What the expected value rests on, in words."""
    power: int
    """The value seems to be 10 to this power times too large. With 0 it is merely odd."""


def nearest_power(ratio: float) -> int:
    """A change of unit is the likelier slip, so a thousand takes in more than a hundred does."""
    digits = abs(np.log10(ratio))
    return int(np.sign(np.log10(ratio))) * (0, 1, 2, 3, 6)[np.searchsorted([0.6, 1.5, 2.4, 4.5], digits)]


def spread(values: np.ndarray, least: float) -> float:
    """A standard deviation about zero that a few slips do not widen."""
    known = np.abs(values[~np.isnan(values)])
    return max(1.4826 * float(np.median(known)), least) if len(known) else least


def has_extra_decimals(values: np.ndarray) -> np.ndarray:
    """A value in too large a unit has more decimals than its column. A truly small one has not."""
    decimals = sum((np.abs(values - values.round(places)) > 1e-9).astype(int) for places in range(6))
    return np.asarray(decimals > np.quantile(decimals, 0.25))


def is_recent(rows: pd.DataFrame, last_year: int) -> np.ndarray:
    return rows["year"].to_numpy() > last_year - RECENT_YEARS


def about(kind: Kind, table: str, rows: pd.DataFrame, **details: object) -> State:
    """A state that names these rows of one region's table."""
    years, numbers, file = rows["year"].unique(), rows["row"].unique(), rows["file"].iloc[0]
    typed = file != COMPUTED
    return kind.state(
        str(rows["region"].iloc[0]),
        table=table,
        year=int(years[0]) if len(years) == 1 else None,
        row=int(numbers[0]) if typed and len(numbers) == 1 else None,
        years=_ranges(years),
        place=f"row{'s' * (len(numbers) > 1)} {_ranges(numbers)} of {file}" if typed else file,
        **details,
    )


def describe(table: str, rows: pd.DataFrame, slips: Iterable[Slip], last_year: int) -> list[State]:
    """One state for all the cells that seem to share a unit, and one for each other cell."""

    def cause(slip: Slip) -> tuple[int, int]:
        return slip.power, 0 if slip.power else slip.at

    states = []
    for (power, _), group in groupby(sorted(slips, key=cause), key=cause):
        alike = list(group)
        own, latest = rows.iloc[[slip.at for slip in alike]], max(alike, key=lambda slip: slip.at)
        row = rows.iloc[latest.at]
        # A fishery may truly dwindle to a tenth.
        tenfold = power and (table, power) != ("catch", -1) and is_recent(own, last_year).any()
        gross = abs(power) > 1 or tenfold
        state = about(
            Suspect.GROSS_VALUE if gross else Suspect.ODD_VALUE,
            table,
            own,
            column=latest.column + (f" of the {row['fishery']} fishery" if "fishery" in row else ""),
            value=f"{float(f'{latest.value:.7g}'):,.12g} {SYMBOLS[table]}",
            when=f" in {row['year']:.0f}" if own["year"].nunique() > 1 else "",
            expected=f"{float(f'{latest.expected:.2g}'):,.12g} {SYMBOLS[table]}",
            basis=latest.basis,
            guess=_guess(table, row, power, len(alike)),
        )
        states.append(state)
    return states


def _guess(table: str, row: pd.Series, power: int, cells: int) -> str:
    subject = "Is it" if cells == 1 else f"Are these {cells} values"
    if row["file"] == COMPUTED:
        return "Is a survey record wrong or missing?"
    if not power:
        return "Is a digit wrong, or are two swapped?"
    factor = f"{10 ** abs(power):,} times too {'large' if power > 0 else 'small'}"
    needed = (0 if table == "weights" else 2) + row["file"].lower().endswith(".dat")
    if power % 3 or table == "ages" or not 0 <= needed - power // 3 < len(UNITS):
        return f"{subject} {factor}, from a misplaced decimal point?"
    if row.get("converted"):
        return f"{subject} {factor}, from not being in the unit that the header states?"
    return f"{subject} in {UNITS[needed - power // 3]}, and so {factor}? The file needs {UNITS[needed]}."


def _ranges(numbers: Iterable[float]) -> str:
    ranges = year_ranges(numbers).split(", ")
    if len(ranges) > RANGES_LISTED:
        ranges[RANGES_LISTED // 2 : -RANGES_LISTED // 2] = ["…"]
    return ", ".join(ranges)
