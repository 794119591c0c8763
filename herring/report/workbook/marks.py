"""How every sheet marks an implausible fit."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from herring.report.results import RunResults
from herring.report.workbook.layout import Column


def yes_or_no(title: str, flags: Iterable[Any]) -> Column:
    return Column(title, [None if pd.isna(each) else "yes" if each else "no" for each in flags])


def plausible(rows: pd.DataFrame) -> Column:
    return yes_or_no("Plausible", rows.plausible)


def rule(results: RunResults) -> str:
    lowest = results.config.diagnostics.lowest_plausible_m
    return f"A fit is plausible if it converged with a natural mortality of at least {lowest:g} a year."


def explained(results: RunResults, rows: pd.DataFrame) -> list[str]:
    """The note for a table in which a fit is marked."""
    return [rule(results)] if rows.plausible.eq(False).any() else []
