"""The brief's languages. Words come from gettext catalogues, and symbols from Babel."""

import gettext
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
from babel import Locale, lists, numbers
from babel.messages import Catalog, mofile, pofile

from herring.config.regions import FULL_NAMES, canonical_region
from herring.report.text import MISSING
from herring.text import Language, rounded_t

CATALOGUES = Path(__file__).with_name("catalogues")
SOURCE = "en"
"""The language in which the messages are written, which needs no catalogue."""
TERM, STOCK = "term", "stock"
"""The gettext contexts of single names. They keep a region named "catch" from being taken for the table."""
NO_BREAK = "\u00a0"
CODE_NAME = re.compile("`([^`]*)`")


def message(wording: str) -> str:
    """Mark a wording for the catalogue, where it is written in one place and said in another."""
    return wording


def read_catalogue(code: str) -> Catalog:
    """Read the translations for a language, which is given by a code such as "fr"."""
    with (CATALOGUES / f"{code}.po").open("rb") as file:
        return pofile.read_po(file, abort_invalid=True)


@cache
def _translations(code: str) -> gettext.NullTranslations:
    """Compile a catalogue in memory, so that no compiled copy can fall behind the one that is edited."""
    if code == SOURCE:
        return gettext.NullTranslations()
    compiled = io.BytesIO()
    mofile.write_mo(compiled, read_catalogue(code))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


class BriefLanguage(Language):
    """One of the brief's languages, as it is written in Canada.

    It adds three format specs to those of `herring.states`. `chance` is a probability in a sentence, `risk`
    is one in a table, and `rate` is a share that the user set. A missing value is a dash under any spec.
    """

    def __init__(self, code: str) -> None:
        self.code, self.locale, self._catalogue = code, Locale(code, "CA"), _translations(code)
        percent_sign = numbers.format_percent(0, locale=self.locale).removeprefix("0")
        self._symbols = str.maketrans(
            {
                ",": numbers.get_group_symbol(self.locale),
                ".": numbers.get_decimal_symbol(self.locale),
                "%": percent_sign,
                "-": "−",
            }
        )

    def say(self, wording: str, /, **arguments: Any) -> str:
        """A wording that the catalogue lacks, as one stored by an earlier release, stays wholly English."""
        if self.code != SOURCE and not self._has(wording):
            return BriefLanguage(SOURCE).say(wording, **arguments)
        return super().say(wording, **arguments)

    def _has(self, wording: str) -> bool:
        return wording in _translated_wordings(self.code)

    def translated(self, wording: str) -> str:
        """The console puts a setting's name in backticks, where the brief has quotation marks."""
        words = CODE_NAME.sub(lambda name: self.named(name[1], "quoted"), self._catalogue.gettext(wording))
        # A translator types ordinary spaces, but French must not break a line before these marks.
        words = re.sub("(?<=«) | (?=[:;»%])", NO_BREAK, words)
        return re.sub(r"(?<=[}\d]) (?=t\b|B₀)", NO_BREAK, words)

    def get_value(self, key: int | str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
        value = super().get_value(key, args, kwargs)
        return self.named(value, STOCK) if key == "region" and isinstance(value, str) else value

    def format_field(self, value: Any, format_spec: str) -> str:
        if pd.api.types.is_scalar(value):
            if pd.isna(value):
                return MISSING
            value = value.item() if hasattr(value, "item") else value
        if format_spec in ("chance", "risk"):
            return self._chance(value, in_words=format_spec == "chance")
        if format_spec == "rate":
            return f"{100 * value:g}%".translate(self._symbols)
        return super().format_field(value, format_spec)

    def is_singular(self, count: float) -> bool:
        return self.locale.plural_form(count) == "one"

    def number(self, value: float, spec: str) -> str:
        """Write a number. Python rounds it and Babel punctuates it, so all languages have the same digits."""
        return format(value, spec).translate(self._symbols)

    def _chance(self, share: float, *, in_words: bool) -> str:
        """A chance is an estimate, so it is never shown as certain."""
        shown = self.number(min(max(share, 0.01), 0.99), ".0%")
        if share < 0.01:
            return self.say("under {chance}", chance=shown) if in_words else f"<{NO_BREAK}{shown}"
        if share > 0.99:
            return self.say("over {chance}", chance=shown) if in_words else f">{NO_BREAK}{shown}"
        return shown

    def amount(self, tonnes: Any) -> str:
        """Format rounded tonnes without their unit, for a table whose heading gives it."""
        if pd.isna(tonnes):
            return MISSING
        return self.number(tonnes, ".1g") if 0 < abs(tonnes) < 1 else self.number(rounded_t(tonnes), ",.0f")

    def tonnes(self, value: float) -> str:
        return f"{self.amount(value)}{NO_BREAK}t"

    def each(self, values: Iterable[Any], spec: str) -> list[str]:
        """Format a column of values."""
        return [self.format_field(value, spec) for value in values]

    def with_interval(self, value: Any, lower: Any, upper: Any, show: Callable[[Any], str]) -> str:
        """Format an estimate, with its interval in brackets if it has one."""
        if pd.isna(value):
            return MISSING
        return show(value) if pd.isna(lower) else f"{show(value)} ({show(lower)}–{show(upper)})"

    def estimate(self, row: pd.Series, name: str) -> str:
        """Format the tonnes in a row's column `name`_t for a sentence, with any interval."""
        value, lower, upper = (row[f"{name}{part}_t"] for part in ("", "_lower", "_upper"))
        if pd.isna(lower):
            return self.tonnes(value)
        return self.say(
            "{value:t} ({lower} to {upper:t})", value=value, lower=self.amount(lower), upper=upper
        )

    def about(self, amount: str) -> str:
        return self.say("about {amount}", amount=amount)

    def aside(self, english: str) -> str:
        """An error's message has no translation, and is for the analyst and not the manager."""
        return ""

    def joined(self, items: list[str], style: str) -> str:
        if self.code != SOURCE and style in ("and", "or"):
            return lists.format_list(items, "or" if style == "or" else "standard", self.locale)
        return super().joined(items, style)

    def named(self, name: str, sort: str) -> str:
        if sort in (TERM, STOCK):
            return self._catalogue.pgettext(sort, name)
        if sort == "scenario" and name == "base":
            return self.named(name, TERM)
        # Not through `say`, whose handling of backticks comes back here.
        return self._catalogue.gettext(message("“{name}”")).replace(" ", NO_BREAK).format(name=name)

    def stock_name(self, region: str) -> str:
        """Return a stock's full name and its code. A name that is not DFO's stays as the user wrote it."""
        if (code := canonical_region(region)) not in FULL_NAMES:
            return region
        return f"{self.named(FULL_NAMES[code], STOCK)} ({self.named(region, STOCK)})"


@cache
def _translated_wordings(code: str) -> frozenset[object]:
    return frozenset(
        each.id for each in read_catalogue(code) if each.string and not (each.fuzzy or each.context)
    )
