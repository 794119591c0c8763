"""Names and lists as people type and read them."""

import re
import unicodedata
from collections.abc import Container, Iterable, Sequence


def fold(name: str) -> str:
    """`name` without letter case, accents, spaces or punctuation, for comparing names as people type them."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())


def year_ranges(years: Iterable[float]) -> str:
    """Such as "1951-1954, 1960"."""
    runs: list[list[int]] = []
    for year in sorted({int(year) for year in years}):
        if runs and year == runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def count_of(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def rounded_t(tonnes: float) -> float:
    """As the report shows tonnes: to the tonne below 1,000, to 10 t below 100,000, and then to 100 t."""
    return round(tonnes, 0 if abs(tonnes) < 1e3 else -1 if abs(tonnes) < 1e5 else -2)


def about_t(tonnes: float) -> str:
    """For a sentence that stands beside both the report's rounded tables and the workbook's exact ones."""
    shown = rounded_t(tonnes)
    return f"{'' if shown == round(tonnes) else 'about '}{shown:,.0f} t"


def listed(items: Iterable[object]) -> str:
    *first, last = [*map(str, items)] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def with_stop(text: str) -> str:
    """Ended as a sentence. A question needs no full stop."""
    return text if text.endswith((".", "?")) else f"{text}."


def aligned(lines: Sequence[Sequence[str]], right: Container[int]) -> list[str]:
    """Rows of cells as the lines of a table. `right` holds the places of the columns of numbers."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return [
        "  ".join(
            cell.rjust(width) if place in right else cell.ljust(width)
            for place, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    ]
