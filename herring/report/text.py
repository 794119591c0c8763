"""How the report formats numbers, ranges and lists. A missing value is shown as a dash."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from herring.text import count_of as count_of
from herring.text import listed as listed
from herring.text import rounded_t, with_stop

MISSING = "–"
NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def plain(text: object) -> str:
    """Return text that HTML, SVG and a workbook can all hold. Any other character becomes U+FFFD."""
    return NOT_IN_XML.sub("\ufffd", str(text))


def without_backticks(text: str) -> str:
    """Put quotation marks in place of the backticks that console messages set around a setting's name."""
    return re.sub(r"`([^`<>\n]+)`", r"“\1”", text)


def words(value: Any) -> str:
    """Format a text value that may be missing."""
    return MISSING if pd.isna(value) else str(value)


def fixed(value: Any, places: int = 2, *, signed: bool = False) -> str:
    """Format a number to `places` decimals, with a true minus sign and, if `signed`, a plus sign."""
    if pd.isna(value):
        return MISSING
    sign = "+" if signed and round(value, places) else ""
    return f"{value:{sign}z,.{places}f}".replace("-", "−")


def whole(value: Any) -> str:
    """Format a number with no decimals."""
    return fixed(value, 0)


def year(value: Any) -> str:
    """Format a year, which takes no comma."""
    return MISSING if pd.isna(value) else str(int(value))


def significant(value: Any, digits: int = 3) -> str:
    """Format a number to `digits` significant figures, but keep all those before the decimal point."""
    if pd.isna(value) or not math.isfinite(value) or value == round(value):
        return whole(value)
    if abs(value) < 1e-4:
        return f"{value:.0e}".replace("-", "−")
    return fixed(value, max(0, digits - 1 - math.floor(math.log10(abs(value)))))


def weight(value: Any) -> str:
    """Format a penalty weight to two significant figures."""
    return significant(value, 2)


def tonnes(value: Any) -> str:
    """Format tonnes for the report. An amount under 1 t keeps a digit, so that it does not read as 0."""
    if pd.isna(value):
        return MISSING
    if 0 < abs(value) < 1:
        return significant(value, 1)
    return whole(rounded_t(value))


def percent(share: Any, *, signed: bool = False) -> str:
    """Format a share as a whole percentage."""
    return MISSING if pd.isna(share) else f"{fixed(100 * share, 0, signed=signed)}%"


def change(share: Any) -> str:
    """Format a relative change as a percentage with its sign."""
    return percent(share, signed=True)


def rate(share: float) -> str:
    """Format a rate from the settings as a percentage, without rounding it."""
    return f"{100 * share:g}%"


def chance(share: Any) -> str:
    """Format a probability. It comes from a finite sample, so it is never shown as 0% or 100%."""
    if pd.isna(share):
        return MISSING
    return "<1%" if share < 0.01 else ">99%" if share > 0.99 else percent(share)


def p_value(value: Any) -> str:
    """Format the words that follow "p" in a sentence, such as "= 0.02"."""
    return "< 0.001" if value < 0.001 else f"= {significant(value, 2)}"


def span(low: Any, high: Any, show: Callable[[Any], str] = tonnes) -> str:
    """Format a range. One end may be missing, as when a likelihood profile never rises far enough."""
    ends = ["no limit" if pd.isna(end) else show(end) for end in (low, high)]
    if pd.isna(low) and pd.isna(high):
        return MISSING
    return ends[0] if ends[0] == ends[1] else " to ".join(ends)


def spans(lows: Iterable[Any], highs: Iterable[Any], show: Callable[[Any], str] = tonnes) -> list[str]:
    """Format a column of ranges."""
    return [span(low, high, show) for low, high in zip(lows, highs, strict=True)]


def extent(values: pd.Series, show: Callable[[Any], str] = tonnes) -> str:
    """Format the range from the lowest of `values` to the highest."""
    return span(values.min(), values.max(), show)


def openings(before: pd.Series, after: pd.Series) -> str:
    """Say which fisheries open or close between two sets of harvests, as in ", and closes HG"."""
    flips = {"closes": (before > 0) & (after == 0), "opens": (before == 0) & (after > 0)}
    return "".join(f", and {verb} {listed(before.index[own])}" for verb, own in flips.items() if own.any())


def capitalised(text: str) -> str:
    """Raise the first letter, and leave the case of the others as it is."""
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    """Give text a capital letter and, unless it is a question, a full stop."""
    return with_stop(capitalised(text))


def age_class(age: int) -> str:
    """Name an age class as the assessment does. 9++ holds all the oldest fish."""
    return "9++" if age == 9 else f"{age}+"
