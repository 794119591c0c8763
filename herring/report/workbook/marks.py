"""How every sheet marks an implausible fit."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from herring.report.results import RunResults
from herring.report.workbook.layout import Column


def yes_or_no(title: str, flags: Iterable[Any]) -> Column:
    """Make a column of flags as the words yes and no. A missing flag stays blank."""
    return Column(title, [None if pd.isna(each) else "yes" if each else "no" for each in flags])


def plausible(rows: pd.DataFrame) -> Column:
    """Make the column that says whether each row's fit is plausible."""
    return yes_or_no("Plausible", rows.plausible)


def rule(results: RunResults) -> str:
    """Return the sentence that defines a plausible fit."""
    lowest = results.config.diagnostics.lowest_plausible_m
    return f"A fit is plausible if it converged with a natural mortality of at least {lowest:g} a year."


def explained(results: RunResults, rows: pd.DataFrame) -> list[str]:
    """Return that definition as a table's note, if any of the table's fits is implausible."""
    return [rule(results)] if rows.plausible.eq(False).any() else []
