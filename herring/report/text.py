"""Numbers and lists as the report words them."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from herring.text import listed as listed
from herring.text import rounded_t

MISSING = "–"
NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def plain(text: object) -> str:
    """Text that HTML, SVG and a workbook can all hold. A character that they cannot is shown as U+FFFD."""
    return NOT_IN_XML.sub("\ufffd", str(text))


def words(value: Any) -> str:
    return MISSING if pd.isna(value) else str(value)


def fixed(value: Any, places: int = 2, *, signed: bool = False) -> str:
    if pd.isna(value):
        return MISSING
    sign = "+" if signed and round(value, places) else ""
    return f"{value:{sign}z,.{places}f}".replace("-", "−")


def whole(value: Any) -> str:
    return fixed(value, 0)


def year(value: Any) -> str:
    return MISSING if pd.isna(value) else str(int(value))


def significant(value: Any, digits: int = 3) -> str:
    """`digits` figures, or all those before the decimal point."""
    if pd.isna(value) or not math.isfinite(value) or value == round(value):
        return whole(value)
    if abs(value) < 1e-4:
        return f"{value:.0e}".replace("-", "−")
    return fixed(value, max(0, digits - 1 - math.floor(math.log10(abs(value)))))


def weight(value: Any) -> str:
    return significant(value, 2)


def tonnes(value: Any) -> str:
    """Some is never shown as none."""
    if pd.isna(value):
        return MISSING
    if 0 < abs(value) < 1:
        return significant(value, 1)
    return whole(rounded_t(value))


def percent(share: Any, *, signed: bool = False) -> str:
    return MISSING if pd.isna(share) else f"{fixed(100 * share, 0, signed=signed)}%"


def change(share: Any) -> str:
    return percent(share, signed=True)


def rate(share: float) -> str:
    """A setting, which is never rounded."""
    return f"{100 * share:g}%"


def chance(share: Any) -> str:
    """A probability from a finite sample is never shown as certain."""
    if pd.isna(share):
        return MISSING
    return "<1%" if share < 0.01 else ">99%" if share > 0.99 else percent(share)


def p_value(value: Any) -> str:
    return "< 0.001" if value < 0.001 else f"= {significant(value, 2)}"


def span(low: Any, high: Any, show: Callable[[Any], str] = tonnes) -> str:
    """A range. One end may be missing, as when a profile never rises far enough."""
    ends = ["no limit" if pd.isna(end) else show(end) for end in (low, high)]
    if pd.isna(low) and pd.isna(high):
        return MISSING
    return ends[0] if ends[0] == ends[1] else " to ".join(ends)


def spans(lows: Iterable[Any], highs: Iterable[Any], show: Callable[[Any], str] = tonnes) -> list[str]:
    return [span(low, high, show) for low, high in zip(lows, highs, strict=True)]


def extent(values: pd.Series, show: Callable[[Any], str] = tonnes) -> str:
    return span(values.min(), values.max(), show)


def openings(before: pd.Series, after: pd.Series) -> str:
    """The end of a sentence on two sets of harvests by region, such as ", and closes HG"; or nothing."""
    flips = {"closes": (before > 0) & (after == 0), "opens": (before == 0) & (after > 0)}
    return "".join(f", and {verb} {listed(before.index[own])}" for verb, own in flips.items() if own.any())


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}."


def age_class(age: int) -> str:
    return "9++" if age == 9 else f"{age}+"
