"""Hold what the checks of suspect values share: a few measures, and the words for a slip."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.states import Kind, Part, Severity, State
from herring.stock.layouts import COMPUTED

RECENT_YEARS = 3
"""The number of last years that are checked more strictly.

They move the quota most, and are the least proofread.
"""
POWERS = np.array([0, -1, 1, -2, 2, -3, 3, -6, 6])
"""The powers of ten by which a misplaced decimal point or another unit changes a value."""
UNITS = ("grams", "kilograms", "tonnes", "thousands of tonnes", "millions of tonnes")
RANGES_LISTED = 6

_PLACE = "{region}: {table:term} table, {years:ranges} ({place}): "
_VALUE = _PLACE + "{cell} is {value}, where about {expected} is expected from {basis}. {guess} "
_FAR_WRONG = (
    "The data are used as they stand, so the advice may be far wrong. Check them against their source."
)
_DOUBTFUL = (
    "The data are used as they stand, so a slip would change the advice. Check them against their source."
)


class Suspect(Kind):
    """The warnings of values that can be read, but that look like slips."""

    GROSS_VALUE = "gross_value", Severity.GRAVE, _VALUE + _FAR_WRONG
    ODD_VALUE = "odd_value", Severity.WARNING, _VALUE + _DOUBTFUL
    CATCH_AND_INDEX = (
        "catch_against_index",
        Severity.WARNING,
        _PLACE
        + "a usual year's catch is {ratio:.2g} times the index, where 0.1 to 0.5 is common. {guess} "
        + _DOUBTFUL,
    )
    PERCENTAGES = (
        "ages_sum_to_100",
        Severity.WARNING,
        _PLACE + "the ages sum to about 100, like percentages. They are read as numbers of fish aged, "
        "which set a sample's weight in the fit. If they are percentages, enter the numbers of fish.",
    )
    SHIFTED = (
        "shifted_ages",
        Severity.GRAVE,
        _PLACE + "{guess} Age 1+, which DFO now calls age 2, comes first. " + _FAR_WRONG,
    )
    WEIGHTS_JUMP = (
        "weights_jump",
        Severity.WARNING,
        _PLACE + "the whole row of {latest} is about {ratio:.2f} times the weights of the years before, "
        "which is a larger change than real herring show. The biomass is in proportion to the weights, so "
        "a slip would change the advice. Check them against their source.",
    )
    REPEATED = (
        "repeated_row",
        Severity.WARNING,
        _PLACE + "the data are the same as for {source} (row {source_row}). Was the row pasted? " + _DOUBTFUL,
    )


class Where(Part):
    """The phrases that say where in a table a suspect value stands."""

    ROWS = "in_rows", Severity.FINE, "{rows:row|rows} {rows:ranges} of {file}"
    MANY_ROWS = "in_many_rows", Severity.FINE, "rows between {first} and {last} of {file}"
    COMPUTED_INDEX = "in_computed_index", Severity.FINE, "the index computed from the survey"
    SAMPLE = "whole_sample", Severity.FINE, "the sample"
    OF_FISHERY = "cell_of_fishery", Severity.FINE, "{cell} of the {fishery:term} fishery"
    IN_YEAR = "cell_in_year", Severity.FINE, "{cell} in {year}"
    RECORD = "record", Severity.FINE, "{region} {year}"
    FISHERY_RECORD = "fishery_record", Severity.FINE, "{region} {year} {fishery:term}"


class Amount(Part):
    """The phrases that give a table's value with its unit."""

    TONNES = "amount_tonnes", Severity.FINE, "{value:,.12g} t"
    GRAMS = "amount_grams", Severity.FINE, "{value:,.12g} g"
    FISH = "amount_fish", Severity.FINE, "{value:,.12g} fish"


class Expectation(Part):
    """The phrases that name what a suspect value was compared with."""

    NEARBY_YEARS = "from_nearby_years", Severity.FINE, "the years around it"
    STOCK_SIZES = "from_stock_sizes", Severity.FINE, "the size of herring stocks"
    INDEX_AND_FISHERY = "from_index_and_fishery", Severity.FINE, "the index and the fishery's other years"
    OTHER_WEIGHTS = "from_other_weights", Severity.FINE, "other ages and years"
    YEAR_CLASSES = "from_year_classes", Severity.FINE, "the other ages and the year before"
    SAMPLE_SIZES = "from_sample_sizes", Severity.FINE, "the size of other samples"


_THESE = "{cells:Is this value|Are these values} "


class Guess(Part):
    """These questions suggest how a slip came about."""

    SURVEY_RECORD = "guess_survey_record", Severity.FINE, "Is a survey record wrong or missing?"
    DIGIT = "guess_digit", Severity.FINE, "Is a digit wrong, or are two swapped?"
    TOO_LARGE = "too_large", Severity.FINE, "{factor:,} times too large"
    TOO_SMALL = "too_small", Severity.FINE, "{factor:,} times too small"
    DECIMAL_POINT = "guess_decimal_point", Severity.FINE, _THESE + "{size}, from a misplaced decimal point?"
    HEADER = (
        "guess_header",
        Severity.FINE,
        _THESE + "{size}, from not being in the unit that the header states?",
    )
    UNIT = (
        "guess_unit",
        Severity.FINE,
        _THESE + "in {unit:term}, and so {size}? The file needs {needed:term}.",
    )
    CATCH_OR_INDEX = (
        "guess_catch_or_index",
        Severity.FINE,
        "Is all the catch {catch}, or all the index {index}?",
    )
    TOO_FAR_RIGHT = (
        "guess_too_far_right",
        Severity.FINE,
        "the values look like those of the age before. Are they one column too far right?",
    )
    TOO_FAR_LEFT = (
        "guess_too_far_left",
        Severity.FINE,
        "the values look like those of the next age. Are they one column too far left?",
    )


AMOUNTS = {"catch": Amount.TONNES, "index": Amount.TONNES, "weights": Amount.GRAMS, "ages": Amount.FISH}
SHIFTS = {1: Guess.TOO_FAR_RIGHT, -1: Guess.TOO_FAR_LEFT}
"""The guess for a row that has moved by this many columns."""


class Slip(NamedTuple):
    """A slip is one cell, or one whole age sample, that is far from its expected value."""

    at: int
    """The row's position in its frame."""
    column: str | None
    """The column of the suspect cell, or None for the total of an age sample."""
    value: float
    expected: float
    basis: Expectation
    power: int
    """The power of ten by which the value seems too large. It is 0 for a value that is merely odd."""


def nearest_power(ratio: float) -> int:
    """Return the power of ten that best explains a ratio.

    Borderline ratios go to 1,000, as a wrong unit is the commonest slip.
    """
    digits = abs(np.log10(ratio))
    return int(np.sign(np.log10(ratio))) * (0, 1, 2, 3, 6)[np.searchsorted([0.6, 1.5, 2.4, 4.5], digits)]


def wrong_by(power: int) -> State:
    """Return the words for being 10 to this power times too large, such as "100 times too small"."""
    return (Guess.TOO_LARGE if power > 0 else Guess.TOO_SMALL).state(factor=10 ** abs(int(power)))


def spread(values: np.ndarray, least: float) -> float:
    """Return a standard deviation about zero that a few slips do not widen, and that is at least `least`."""
    known = np.abs(values[~np.isnan(values)])
    return max(1.4826 * float(np.median(known)), least) if len(known) else least


def has_extra_decimals(values: np.ndarray) -> np.ndarray:
    """Mark the values that have more decimals than is usual in their column.

    A value that was typed in too large a unit has them, and a truly small value has not.
    """
    decimals = sum((np.abs(values - values.round(places)) > 1e-9).astype(int) for places in range(6))
    return np.asarray(decimals > np.quantile(decimals, 0.25))


def is_recent(rows: pd.DataFrame, last_year: int) -> np.ndarray:
    """Mark the rows of the last few years."""
    return rows["year"].to_numpy() > last_year - RECENT_YEARS


def about(kind: Kind, table: str, rows: pd.DataFrame, **details: object) -> State:
    """Make a state that names these rows of one region's table. Its wording gets `years` and `place`."""
    years, numbers, file = rows["year"].unique(), np.unique(rows["row"]), rows["file"].iloc[0]
    if file == COMPUTED:
        place = Where.COMPUTED_INDEX.state()
    elif (np.diff(numbers) > 1).sum() >= RANGES_LISTED:
        place = Where.MANY_ROWS.state(first=numbers[0], last=numbers[-1], file=file)
    else:
        place = Where.ROWS.state(rows=numbers, file=file)
    return kind.state(
        str(rows["region"].iloc[0]),
        table=table,
        year=int(years[0]) if len(years) == 1 else None,
        row=int(numbers[0]) if file != COMPUTED and len(numbers) == 1 else None,
        years=years.astype(int),
        place=place,
        **details,
    )


def describe(table: str, rows: pd.DataFrame, slips: Iterable[Slip], last_year: int) -> list[State]:
    """Make one warning for all the slips that seem to share a unit, and one for each other slip."""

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
        cell = latest.column or Where.SAMPLE.state()
        if "fishery" in row:
            cell = Where.OF_FISHERY.state(cell=cell, fishery=row["fishery"])
        if own["year"].nunique() > 1:
            cell = Where.IN_YEAR.state(cell=cell, year=int(row["year"]))
        state = about(
            Suspect.GROSS_VALUE if gross else Suspect.ODD_VALUE,
            table,
            own,
            cell=cell,
            value=AMOUNTS[table].state(value=float(f"{latest.value:.7g}")),
            expected=AMOUNTS[table].state(value=float(f"{latest.expected:.2g}")),
            basis=latest.basis.state(),
            guess=_guess(table, row, power, len(alike)),
        )
        states.append(state)
    return states


def _guess(table: str, row: pd.Series, power: int, cells: int) -> State:
    if row["file"] == COMPUTED:
        return Guess.SURVEY_RECORD.state()
    if not power:
        return Guess.DIGIT.state()
    needed = (0 if table == "weights" else 2) + row["file"].lower().endswith(".dat")
    if power % 3 or table == "ages" or not 0 <= needed - power // 3 < len(UNITS):
        return Guess.DECIMAL_POINT.state(cells=cells, size=wrong_by(power))
    if row.get("converted"):
        return Guess.HEADER.state(cells=cells, size=wrong_by(power))
    unit = UNITS[needed - power // 3]
    return Guess.UNIT.state(cells=cells, size=wrong_by(power), unit=unit, needed=UNITS[needed])
