"""Read the catch, ages or weights, whose ages and gears may be numbered as DFO does today."""

import re
from pathlib import Path

import pandas as pd

from herring.errors import InputError
from herring.files.tables import Column, Skipped, columns_present, read_table, table_file
from herring.states import Kind, Severity
from herring.stock.layouts import (
    AGES,
    KEYS,
    LAYOUTS,
    MOST_ASSESSMENT_ROWS,
    NAMES,
    Findings,
    age_column,
    empty,
    located,
)
from herring.stock.notes import Note
from herring.stock.skipped import with_skipped
from herring.stock.tables import FISHERIES

OLDEST_AGE = 20
"""The oldest age for which a column is sought. Herring do not live so long."""
GEAR = re.compile(r"(?:gear|engin)?[ _]*0?([1-3])(?:[.,]0+)?", re.IGNORECASE)


class Numbering(Kind):
    """These notes say that ages or gears were renumbered."""

    AGES_FROM_TWO = (
        "ages_from_two",
        Severity.NOTE,
        "{file}: ages 2-10 are taken to be numbered as DFO does today, and are read as age_1-age_9 "
        "(1+ to 9++)",
    )
    GEARS = (
        "gears_numbered",
        Severity.NOTE,
        "{file}: gears 1, 2 and 3 are read as the winter, seine and gillnet fisheries, as in iSCAM",
    )


def load_table(path: Path, table: str, findings: Findings) -> pd.DataFrame:
    """Read the catch, ages or weights table, with `file` and `row` columns."""
    findings.files.append(table_file(path))
    findings.sources[table] = str(path)
    before, skipped = len(findings.problems), list[Skipped]()
    try:
        frame = (_read if table == "catch" else _read_by_age)(path, table, findings, skipped)
    except InputError as error:
        findings.problems += error.problems
        frame = empty(table)
    if frame.empty and len(findings.problems) > before:
        findings.unread.add(table)
    if "fishery" in frame:
        frame = _named_fisheries(frame, table, findings)
    return with_skipped(frame[["row", *NAMES[table], "file"]], skipped, table, findings)


def _read(
    path: Path, table: str, findings: Findings, skipped: list[Skipped], needed: range | None = None
) -> pd.DataFrame:
    columns = LAYOUTS[table] if needed is None else _with_every_age(table, needed)
    frame = read_table(
        path,
        columns,
        findings.problems,
        most_rows=MOST_ASSESSMENT_ROWS,
        states=findings.states,
        table=table,
        skipped=skipped,
    )
    return located(frame, path)


def _with_every_age(table: str, needed: range) -> tuple[Column, ...]:
    ages = (age_column(age, table)._replace(required=age in needed) for age in range(OLDEST_AGE + 1))
    return (*LAYOUTS[table][: len(KEYS[table])], *ages)


def _read_by_age(path: Path, table: str, findings: Findings, skipped: list[Skipped]) -> pd.DataFrame:
    headers = columns_present(path, _with_every_age(table, range(0)))
    # An age written 2+ is in the 2003 report's numbering, whatever follows it.
    may_shift = "age_10" in headers and "+" not in headers.get("age_2", "")
    from_two = may_shift and "age_1" not in headers
    frame = _read(path, table, findings, skipped, range(1 + from_two, len(AGES) + 1 + from_two))
    filled = [age for age in range(OLDEST_AGE + 1) if (frame[f"age_{age}"].abs() > 0).any()]
    from_two = from_two or (may_shift and 10 in filled and 1 not in filled)

    oldest = len(AGES) + from_two
    for age in [age for age in filled if age > oldest][:1]:
        cause = f"age_{oldest} is the plus group, {oldest} and older; combine older ages with it"
        if may_shift and not from_two:
            cause = (
                "age_9 is the plus group, so ages 1-10 can be read in two ways. If recruits are 3, as DFO "
                "numbers them today, ages 2-10 are age_1-age_9: delete the column for age 1. If recruits "
                "are 2+, combine the older ages with age_9"
            )
        findings.flag(frame[frame[f"age_{age}"].abs() > 0], f"age_{age}", cause, listed=1)
    if 0 in filled:
        findings.states.append(Note.AGE_0.state(table=table, file=path))
    if not from_two:
        return frame
    findings.states.append(Numbering.AGES_FROM_TWO.state(table=table, file=path))
    typed = {name: f"age_{age}" for age, name in enumerate(AGES, start=2)}
    findings.headers[str(path)] = typed
    return frame.assign(**{name: frame[column] for name, column in typed.items()})


def _named_fisheries(frame: pd.DataFrame, table: str, findings: Findings) -> pd.DataFrame:
    gears = {text: GEAR.fullmatch(text) for text in frame["fishery"].dropna().unique()}
    names = {text: FISHERIES[int(gear[1]) - 1] for text, gear in gears.items() if gear}
    if not names:
        return frame
    findings.states.append(Numbering.GEARS.state(table=table, file=findings.sources[table]))
    return frame.assign(fishery=frame["fishery"].replace(names))
