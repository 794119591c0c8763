"""The columns and notes that several sheets share, such as the mark on an implausible fit."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from herring.config.regions import full_name
from herring.report.names import scenario_in_words
from herring.report.results import RunResults
from herring.report.workbook.layout import Column


def stocks(rows: pd.DataFrame) -> Column:
    """Make the column of the stocks' full names, from a table's `region` column or else its index."""
    return Column("Assessment region", [*map(full_name, rows.get("region", rows.index))])


def scenario_meanings(results: RunResults, rows: pd.DataFrame) -> Column:
    """Make the column that says in words what each row's scenario is."""
    return Column(
        "Meaning of the scenario", [scenario_in_words(results.config, name) for name in rows.scenario]
    )


def filled(*columns: Column) -> list[Column]:
    """Keep the columns that have any value. A procedure with no Cutoffs then shows no column for them."""
    return [column for column in columns if any(map(pd.notna, column.values))]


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
    """Return a note that defines an implausible fit, if the table has such a fit."""
    return [rule(results)] if rows.plausible.eq(False).any() else []
