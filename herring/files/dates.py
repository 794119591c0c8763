"""Read dates as people write them. A bad cell raises ValueError with the cause."""

import datetime
import re
from collections.abc import Iterable

from herring.files.columns import shown
from herring.text import fold

MONTHS = (
    ("january", "janvier"),
    ("february", "fevrier"),
    ("march", "mars"),
    ("april", "avril"),
    ("may", "mai"),
    ("june", "juin"),
    ("july", "juillet"),
    ("august", "aout"),
    ("september", "septembre"),
    ("october", "octobre"),
    ("november", "novembre"),
    ("december", "decembre"),
)
TIME = re.compile(
    r"(?i)(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? *(?:[ap]\.?m\.?)? *(?:Z|UTC|GMT|[+-][\d:]+)?$"
)
WEEKDAY = re.compile(
    r"(?i)^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche)\b"
)
ORDINAL = re.compile(r"(?i)(?<=\d)(?:st|nd|rd|th|er)\b")
EXCEL_DAY_ZERO = datetime.date(1899, 12, 30)


def _parts(text: str) -> list[str]:
    text = ORDINAL.sub("", WEEKDAY.sub("", TIME.sub("", text)))
    return re.findall(r"[0-9]+|[^\W\d_]+|[^\s,./–-]", text)


def _is_count(part: str) -> bool:
    return part.isascii() and part.isdigit() and len(part) <= 4


def orders_shown(cells: Iterable[object]) -> set[str]:
    """Return which comes first, "day" or "month", in those dates that can be read in one way only."""
    orders = set()
    for cell in cells:
        if isinstance(cell, str) and cell[:4].isdigit():
            continue
        parts = _parts(cell) if isinstance(cell, str) else []
        if len(parts) == 3 and all(map(_is_count, parts)):
            first, second = int(parts[0]), int(parts[1])
            if min(first, second) <= 12 < max(first, second) <= 31:
                orders.add("day" if first > 12 else "month")
    return orders


def parse_date(cell: object, orders: set[str], near_year: float | None = None) -> datetime.date:
    """Read a date.

    `orders` is what `orders_shown` found in the table's other dates, and `near_year` gives a two-digit year
    its century.
    """
    if isinstance(cell, datetime.date):
        return datetime.date(cell.year, cell.month, cell.day)
    text = str(cell).removesuffix(".0")
    if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
        parts = text.split("-")
    elif re.fullmatch(r"[0-9]{8}", text):
        parts = [text[:4], text[4:6], text[6:]]
    elif re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text):
        return EXCEL_DAY_ZERO + datetime.timedelta(days=int(text[:5]))
    else:
        parts = _parts(text)
    unreadable = ValueError(f"{shown(cell)} is not a date; write it like 1951-03-24")
    words = [part for part in parts if not _is_count(part)]
    if len(parts) != 3 or len(words) > 1:
        raise unreadable
    if words:
        month = _month(words[0])
        day, year = (part for part in parts if _is_count(part))
        if len(day) == 4:
            day, year = year, day
    elif len(parts[0]) == 4:
        year, month, day = parts[0], int(parts[1]), parts[2]
    else:
        year = parts[2]
        day, month = _day_and_month(parts[0], parts[1], orders, text)
    try:
        if len(year) == 4:
            return datetime.date(int(year), month, int(day))
        if len(year) == 2 and near_year is not None:
            full_year = int(year) + 100 * round((near_year - int(year)) / 100)
            if abs(full_year - near_year) <= 1:
                return datetime.date(full_year, month, int(day))
    except (ValueError, OverflowError):
        raise unreadable from None
    if len(year) == 2:
        raise ValueError(f"{shown(cell)} is ambiguous, with a year of two digits; write it like 1951-03-24")
    raise unreadable


def _month(word: str) -> int:
    """Return a month's number, or 0 if `word` does not start the name of exactly one."""
    start = fold(word)
    months = [i for i, names in enumerate(MONTHS, start=1) if any(name.startswith(start) for name in names)]
    return months[0] if len(months) == 1 and len(start) >= 3 else 0


def _day_and_month(first: str, second: str, orders: set[str], text: str) -> tuple[str, int]:
    if int(first) > 12 or int(first) == int(second):
        return first, int(second)
    if int(second) > 12 or orders == {"month"}:
        return second, int(first)
    if orders == {"day"}:
        return first, int(second)
    why = "the table has dates in both orders" if orders else "no other date shows the order"
    raise ValueError(
        f"{shown(text)} is ambiguous: day or month could be first, and {why}; write it like 1951-03-24"
    )
