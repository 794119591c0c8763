"""Write names, numbers and lists as people read them, and fill in the wording of a message."""

import io
import re
import sys
import unicodedata
from collections.abc import Container, Iterable, Mapping, Sequence
from string import Formatter
from typing import Any


def escape_unprintable() -> None:
    """Make `print` escape a letter that the output's encoding lacks, where it would otherwise fail."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def fold(name: str) -> str:
    """Return a name without letter case, accents, spaces or punctuation, so that typed names can match."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())


def year_ranges(years: Iterable[float]) -> str:
    """Write years with each unbroken run as a range, such as "1951-1954, 1960"."""
    runs: list[list[int]] = []
    for year in sorted({int(year) for year in years}):
        if runs and year == runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def count_of(count: int, thing: str) -> str:
    """Write a count with its noun, as in "1 year" or "1,200 years"."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def rounded_t(tonnes: float) -> float:
    """Round tonnes for a reader: to the tonne below 1,000, to 10 t below 100,000, and then to 100 t."""
    return round(tonnes, 0 if abs(tonnes) < 1e3 else -1 if abs(tonnes) < 1e5 else -2)


def listed(items: Iterable[object], word: str = "and") -> str:
    """Join items as a sentence does, as in "HG, PRD and CC"."""
    *first, last = [*map(str, items)] or [""]
    return f"{', '.join(first)} {word} {last}" if first else last


def with_stop(text: str) -> str:
    """End a text with a full stop, unless it has one or is a question."""
    return text if text.endswith((".", "?")) else f"{text}."


def aligned(lines: Sequence[Sequence[str]], right: Container[int]) -> list[str]:
    """Lay out rows of cells as the lines of a table. The columns whose places are in `right` hold numbers."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return [
        "  ".join(
            cell.rjust(width) if place in right else cell.ljust(width)
            for place, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    ]


class Language(Formatter):
    """A language fills in a wording with raw values. This one is English, and others override its parts.

    `herring.states` lists the format specs that a wording may use.
    """

    def say(self, wording: str, /, **arguments: Any) -> str:
        """Return the English `wording` in this language, with its arguments filled in."""
        return self.vformat(self.translated(wording), (), arguments)

    def format_field(self, value: Any, format_spec: str) -> str:
        """Write one argument of a message, in the way that its format specification names."""
        name, _, of_each = format_spec.partition(":")
        if "|" in format_spec:
            one, several = format_spec.split("|")
            return one if self.is_singular(len(value) if isinstance(value, list) else value) else several
        if name in ("and", "or", "commas", "semicolons", "sentences"):
            return self.joined([self.format_field(each, of_each) for each in value], name)
        if isinstance(value, Mapping):
            return self.say(value["wording"], **value["values"])
        match format_spec:
            case "ranges":
                return year_ranges(value)
            case "t":
                return self.tonnes(value)
            case "about_t":
                exact = rounded_t(value) == round(value)
                return self.tonnes(value) if exact else self.about(self.tonnes(value))
            case "aside":
                return self.aside(value)
            case "term" | "stock" | "scenario" | "quoted" | "code":
                return self.named(str(value), format_spec)
        return (
            self.number(value, format_spec) if isinstance(value, int | float) else format(value, format_spec)
        )

    def translated(self, wording: str) -> str:
        """Return a message's wording in this language. English needs no change."""
        return wording

    def is_singular(self, count: float) -> bool:
        """Return whether this count takes a singular noun."""
        return count == 1

    def number(self, value: float, spec: str) -> str:
        """Write a number by a format specification, with this language's punctuation."""
        return format(value, spec)

    def tonnes(self, value: float) -> str:
        """Format rounded tonnes. An amount under 1 t keeps a digit, so that it does not read as 0."""
        return (
            f"{self.number(value, '.1g') if 0 < abs(value) < 1 else self.number(rounded_t(value), ',.0f')} t"
        )

    def about(self, amount: str) -> str:
        """Mark a written amount as approximate."""
        return f"about {amount}"

    def aside(self, english: str) -> str:
        """Put in brackets a remark that exists only in English."""
        return f" ({english})"

    def joined(self, items: list[str], style: str) -> str:
        """Join items with "and" or "or", with commas or semicolons, or as sentences."""
        separators = {"commas": ", ", "semicolons": "; ", "sentences": " "}
        return separators[style].join(items) if style in separators else listed(items, style)

    def named(self, name: str, sort: str) -> str:
        """Write a name, marked as code or put in quotation marks if its sort calls for that."""
        if sort == "code":
            return f"`{name}`"
        return f"“{name}”" if sort == "quoted" or (sort == "scenario" and name != "base") else name


ENGLISH = Language()
