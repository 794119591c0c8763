"""Decide whose spawn index a file holds when it has no region column.

DFO publishes each stock's index in that form: the year, the spawn index, and its shares by area.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from herring.errors import InputError, Problem
from herring.states import Kind, Severity
from herring.stock.dat_regions import regions_in_name
from herring.text import fold, listed


class OneRegion(Kind):
    """These notes say what was assumed of an index file that does not state it."""

    READ_AS = (
        "index_of_one_region",
        Severity.NOTE,
        "{file} has no region column, so it is read as {region}'s index",
    )
    IN_TONNES = (
        "index_unit_assumed",
        Severity.NOTE,
        "{file}: the column {header:quoted} states no unit, so it is read in tonnes",
    )


def region_of_index(file: str, candidates: Sequence[str]) -> str:
    """Return the only region among `candidates`, or the one that the file is named for.

    A file that is named for another of DFO's regions is refused, as it would give that stock's biomass.
    """
    stem = Path(file).stem
    words = [fold(word) for word in re.split(r"[\W_]+", stem)]
    phrases = {"".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)}
    named = regions_in_name(stem) | {region for region in candidates if fold(region) in phrases}
    matches = [region for region in candidates if region in named or not named]
    if len(matches) == 1:
        return matches[0]
    if named and not matches:
        cause = f"its name suggests {listed(sorted(named), 'or')} and not {listed(candidates, 'or')}"
    else:
        cause = "it is not clear which region's index this is"
    raise InputError(
        Problem(
            f"this column is missing, and {cause}; add it, or name the file for its region",
            file,
            column="region",
        )
    )
