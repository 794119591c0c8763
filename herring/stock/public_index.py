"""A spawn index in any of its layouts: one row a year, or DFO's public release with one row a spawn."""

import math
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from herring.errors import InputError
from herring.files import limits
from herring.files.columns import Column, match_header
from herring.files.paths import expand_home
from herring.files.tables import columns_present, parse_table, read_table, table_file
from herring.stock.layouts import (
    FRAME_NAME,
    KEYS,
    LAYOUTS,
    MOST_ASSESSMENT_ROWS,
    REGION,
    YEAR,
    Findings,
    empty,
    in_tonnes,
    located,
)
from herring.stock.notes import Note
from herring.stock.validation import LARGEST_VALUE, check_amounts, without_repeats
from herring.text import count_of

PARTS = ["Surface", "Macrocystis", "Understory"]
SPAWN_KEY = ["year", "LocationCode", "SpawnNumber"]
IN_FRENCH = {
    "LocationCode": ("CodeLieu", "Code du lieu", "Code de lieu", "CodeEmplacement", "Code de l'emplacement"),
    "SpawnNumber": ("NuméroFrai", "Numéro du frai", "Numéro de frai"),
    "Understory": ("Sous-étage",),
}
BY_YEAR = (REGION, YEAR, in_tonnes("total_t", "total"))
BY_SPAWN = (
    REGION._replace(filled=False),  # Blank for spawns outside every assessment region.
    YEAR,
    *(Column(name, "integer", required=False, aliases=IN_FRENCH[name]) for name in SPAWN_KEY[1:]),
    *(in_tonnes(part, part)._replace(aliases=IN_FRENCH.get(part, ())) for part in PARTS),
)


def load_index(
    source: str | Path | pd.DataFrame, findings: Findings, called: str = FRAME_NAME
) -> pd.DataFrame:
    """The yearly index, located. The layout is told from the columns. Messages know a frame as `called`."""
    source = source if isinstance(source, pd.DataFrame) else expand_home(source)
    name = called if isinstance(source, pd.DataFrame) else str(source)
    findings.sources["index"] = name
    before = len(findings.problems)
    try:
        layout = _layout(source)
    except InputError as error:
        findings.problems += error.problems
        findings.unread.add("index")
        return empty("index")
    if isinstance(source, pd.DataFrame):
        text = source.to_csv(index=False).encode()
        frame = parse_table(text, name, layout, findings.problems, states=findings.states, table="index")
    else:
        most_rows = limits.MOST_ROWS if layout is BY_SPAWN else MOST_ASSESSMENT_ROWS
        frame = read_table(
            source, layout, findings.problems, most_rows=most_rows, states=findings.states, table="index"
        )
        findings.files.append(table_file(source))
    frame = located(frame, name)
    if layout is BY_SPAWN:
        frame = _sum_spawns(frame, name, findings)
    if "total_t" in frame:
        frame = _surveyed_years(frame, findings)
    if len(findings.problems) > before and (frame.empty or layout is not LAYOUTS["index"]):
        findings.unread.add("index")
    return frame


def _layout(source: str | Path | pd.DataFrame) -> Sequence[Column]:
    every = [*LAYOUTS["index"], BY_YEAR[-1], *BY_SPAWN[2:]]
    if isinstance(source, pd.DataFrame):
        present = set(match_header(list(source.columns), every))
    else:
        present = set(columns_present(source, every))
    if "spawn_index_t" not in present:
        if "total_t" in present and "SpawnNumber" not in present:
            return BY_YEAR
        if present.intersection(PARTS):
            return BY_SPAWN
    return LAYOUTS["index"]


def _sum_spawns(spawns: pd.DataFrame, file: str, findings: Findings) -> pd.DataFrame:
    check_amounts(spawns, PARTS, findings)
    without_repeats(spawns.dropna(subset=["region", *SPAWN_KEY]), ["region", *SPAWN_KEY], findings)
    tonnes = spawns[PARTS].clip(0, LARGEST_VALUE).sum(axis=1, min_count=1)
    outside = spawns["region"].isna()
    unmeasured = tonnes.isna() & ~outside
    for kind, left_out in ((Note.SPAWNS_OUTSIDE, outside), (Note.SPAWNS_UNMEASURED, unmeasured)):
        if left_out.any():
            count = count_of(left_out.sum(), "spawn")
            findings.states.append(
                kind.state(table="index", file=file, spawns=count, tonnes=tonnes[left_out].sum())
            )
    years = spawns.assign(total_t=tonnes).groupby(["region", "year"], as_index=False)
    return years.agg(total_t=("total_t", _exact_sum), row=("row", "first"), file=("file", "first"))


def _exact_sum(tonnes: pd.Series) -> float:
    """The same in any order of rows; missing if every spawn is."""
    measured = tonnes.dropna()
    return math.fsum(measured) if len(measured) else math.nan


def _surveyed_years(totals: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """A computed total is not the user's to correct, so a zero or missing one is noted and not refused."""
    check_amounts(totals, ["total_t"], findings)
    totals = without_repeats(totals.dropna(subset=KEYS["index"]), KEYS["index"], findings)
    total_t = totals["total_t"]
    findings.note_years(totals[total_t.isna()], Note.YEAR_UNMEASURED, "index")
    findings.note_years(totals[total_t == 0], Note.ZERO_SPAWN, "index")
    return totals[total_t.between(0, LARGEST_VALUE, inclusive="right")].rename(
        columns={"total_t": "spawn_index_t"}
    )
