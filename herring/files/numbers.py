"""Read numbers and seasons as people write them. A bad cell raises ValueError with the cause."""

import datetime
import math
import re
from collections.abc import Iterable

from herring.files.columns import shown

LAST_YEAR = 9999
_GAP = "[ \u00a0\u202f\u2009'’]"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:(?:[{group}]\d{{3}})+|(?:{_GAP}\d{{3}})+)"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
SEASON = re.compile(r"(\d{4}) ?[-/–—_] ?(\d{1,2}|\d{4})", re.ASCII)
DASHES = ("-", "–", "—", "--")


def readings(text: str) -> dict[str, float]:
    """Return the value of `text` under each decimal mark for which it is a number."""
    text = text.replace("−", "-")
    found = {}
    for mark, pattern in PATTERNS.items():
        if pattern.fullmatch(text):
            found[mark] = float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
    return found


def marks_shown(cells: Iterable[object]) -> set[str]:
    """Return the decimal marks of those cells that can be read in one way only, such as 0,5 or 1,234.5."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell) and len(found := readings(cell)) == 1:
            marks.update(found)
    return marks


def parse_number(cell: object, marks: set[str], *, whole: bool = False) -> float:
    """Read a number. `marks` holds the decimal marks that its table is known to use."""
    if isinstance(cell, bool | datetime.date | datetime.time):
        raise ValueError(f"{shown(cell)} is not a number; check the cell's format in the spreadsheet")
    value = float(cell) if isinstance(cell, int | float) else _from_text(str(cell), marks, whole)
    if not math.isfinite(value):
        raise ValueError(f"{shown(cell)} is not a finite number")
    if whole and not value.is_integer():
        raise ValueError(f"{shown(cell)} is not a whole number")
    return value


def _from_text(text: str, marks: set[str], whole: bool) -> float:
    found = readings(text)
    if not found:
        if text in DASHES:
            raise ValueError("a dash could mean zero or missing; write 0 or leave the cell blank")
        if text.endswith("%"):
            raise ValueError(f"{shown(text)} is not a number but a proportion in percent")
        if text.startswith("="):
            raise ValueError(f"the formula {shown(text)} has no saved result; open the workbook and save it")
        raise ValueError(f"{shown(text)} is not a number")
    if len(found) == 1 and len(marks) == 2 and "," in found:
        raise ValueError(f"{shown(text)} has a decimal comma, but this column also has decimal points")
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if len(marks) == 1:
        return found[next(iter(marks))]
    if len(marks) == 2 and "," not in text:
        return found["."]
    if whole and min(found.values(), key=abs) % 1:
        return max(found.values(), key=abs)
    small, large = sorted(found.values(), key=abs)
    raise ValueError(
        f"{shown(text)} is ambiguous: it is {small:g} or {large:g}, and no other cell shows the decimal "
        "mark; remove thousands separators, or give one value another number of decimals"
    )


def parse_year(cell: object) -> float:
    """Read a year, or the spring that ends a season, so that 1950/51, 1950-1951 and 19501 are all 1951."""
    if isinstance(cell, datetime.date):
        raise ValueError(
            f"{cell:%Y-%m-%d} is a date, not a year; a spreadsheet turns a season such as 2001-02 into one"
        )
    if isinstance(cell, str) and (season := SEASON.fullmatch(cell)):
        return _spring(cell, season[1], season[2])
    try:
        number = parse_number(cell, set(), whole=True)
    except ValueError:
        number = 0
    if 1 <= number <= LAST_YEAR:
        return number
    if LAST_YEAR < number < 1e6:
        code = f"{number:.0f}"
        return _spring(code, code[:4], code[4:])
    raise ValueError(f"{shown(cell)} is not a year, or a season such as 1950/51 or 19501")


def _spring(season: str, autumn: str, ending: str) -> float:
    spring = int(autumn) + 1
    if not f"{spring:04}".endswith(ending) or spring > LAST_YEAR:
        raise ValueError(
            f"{shown(season)} is not a year or a season: one that starts in {autumn} ends in {spring}"
        )
    return float(spring)
