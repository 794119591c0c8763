"""Read a spawn index that has a row for each year, or a row for each spawn as DFO's public file does."""

import math
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from herring.errors import InputError
from herring.files import limits
from herring.files.columns import Column, as_typed, match_header
from herring.files.paths import expand_home
from herring.files.tables import Skipped, columns_present, parse_table, read_table, table_file
from herring.states import Kind, Severity
from herring.stock.areas import index_by_area
from herring.stock.layouts import (
    FRAME_NAME,
    KEYS,
    LAYOUTS,
    MOST_ASSESSMENT_ROWS,
    REGION,
    SURVEY,
    YEAR,
    Findings,
    empty,
    in_tonnes,
    located,
)
from herring.stock.notes import Note
from herring.stock.one_region import OneRegion, region_of_index
from herring.stock.skipped import with_skipped
from herring.stock.validation import LARGEST_VALUE, check_amounts, without_repeats
from herring.text import count_of, fold

PARTS = ["Surface", "Macrocystis", "Understory"]
SPAWN_KEY = ["year", "LocationCode", "SpawnNumber"]
IN_FRENCH = {
    "LocationCode": ("CodeLieu", "Code du lieu", "Code de lieu", "CodeEmplacement", "Code de l'emplacement"),
    "SpawnNumber": ("NuméroFrai", "Numéro du frai", "Numéro de frai"),
    "Understory": ("Sous-étage",),
}
# These are read as text, so that an area called 2W cannot stop the index itself from being read.
PLACES = (
    Column("stat_area", "text", required=False, aliases=("StatisticalArea", "Zone statistique")),
    Column("section", "text", required=False),
)
WITHHELD_AREAS = (10, 28)
"""The statistical areas whose indices DFO has left blank in its public file since November 2023."""
SECTIONS_PER_AREA = 10
"""A section's number starts with its statistical area's, so section 280 is in area 28."""
TOTAL = in_tonnes("total_t", "spawn_index", "index", "indice_du_frai", "total")._replace(
    aliases=("spawn_index", "indice_du_frai", "total_spawn_index")
)
BY_YEAR = (REGION, YEAR, TOTAL, SURVEY)
OF_ONE_REGION = (YEAR, TOTAL, SURVEY)
BY_SPAWN = (
    REGION._replace(filled=False),  # Blank for spawns outside every assessment region.
    YEAR,
    *(Column(name, "integer", required=False, aliases=IN_FRENCH[name]) for name in SPAWN_KEY[1:]),
    *(in_tonnes(part, part)._replace(aliases=IN_FRENCH.get(part, ())) for part in PARTS),
    *PLACES,
)


class PublicFile(Kind):
    """What may be said of the places in a file with a row for each spawn."""

    AREA_WITHHELD = (
        "area_withheld",
        Severity.WARNING,
        "{region}: the index table has no values for statistical area {area}, which has {count:,} "
        "{count:spawn|spawns} in {years:ranges}. DFO has left areas 10 and 28 blank in its public file since "
        "2023. The totals of those years are therefore too low (by 7% for SoG in 1964), which can lower the "
        "estimated biomass and change the harvest. For complete totals, use the index in DFO's assessment "
        "files, or the survey database.",
    )
    WITHHELD_OUTSIDE = (
        "area_withheld_outside",
        Severity.NOTE,
        "{file} has no index for statistical area {area} ({count:,} {count:spawn|spawns}), as DFO has left "
        "areas 10 and 28 blank in its public file since 2023. Those spawns are in no region.",
    )
    PLACE_NOT_A_NUMBER = (
        "place_not_a_number",
        Severity.NOTE,
        "{file}: the {column} of {count:,} {count:spawn|spawns} is not a whole number, first in row {row}. "
        "They count in the index, and the table by area shows them with no {column}.",
    )


def load_index(
    source: str | Path | pd.DataFrame,
    findings: Findings,
    called: str = FRAME_NAME,
    regions: Sequence[str] = (),
) -> pd.DataFrame:
    """Read an index in any layout as one row a year, with `file` and `row`.

    The layout is told from the columns. Messages know a frame as `called`. A file with no region column is
    taken to be for one of `regions`.
    """
    source = source if isinstance(source, pd.DataFrame) else expand_home(source)
    name = called if isinstance(source, pd.DataFrame) else str(source)
    findings.sources["index"] = name
    before = len(findings.problems)
    try:
        headers = _headers(source)
        layout = _layout(headers)
        region = region_of_index(name, regions) if layout is OF_ONE_REGION else None
    except InputError as error:
        findings.problems += error.problems
        findings.unread.add("index")
        return empty("index")
    # The files of spawns, and our own table by year, have many columns that are known to be of no use here.
    skipped: list[Skipped] | None = (
        None if headers.keys() & {*PARTS} and layout is not LAYOUTS["index"] else []
    )
    options: dict[str, Any] = {"states": findings.states, "table": "index", "skipped": skipped}
    if isinstance(source, pd.DataFrame):
        frame = parse_table(source.to_csv(index=False).encode(), name, layout, findings.problems, **options)
    else:
        most_rows = limits.MOST_ROWS if layout is BY_SPAWN else MOST_ASSESSMENT_ROWS
        frame = read_table(source, layout, findings.problems, most_rows=most_rows, **options)
        findings.files.append(table_file(source))
    frame = located(frame, name)
    if region:
        frame, findings.index_region = frame.assign(region=region), region
        findings.states.append(OneRegion.READ_AS.state(region, table="index", file=name))
    if "total_t" in frame and fold(headers["total_t"]) in map(fold, TOTAL.aliases):
        findings.states.append(
            OneRegion.IN_TONNES.state(region, table="index", file=name, header=headers["total_t"])
        )
    if skipped:
        named = with_skipped(frame.rename(columns={"total_t": "spawn_index_t"}), skipped, "index", findings)
        frame = frame.assign(survey=named["survey"])
    if layout is BY_SPAWN:
        frame = _sum_spawns(frame, name, findings)
    if "total_t" in frame:
        frame = _surveyed_years(frame, findings)
    if len(findings.problems) > before and (frame.empty or layout is not LAYOUTS["index"]):
        findings.unread.add("index")
    return frame


def lists_spawns(path: str | Path) -> bool:
    """Say whether a file is an index with a row for each spawn, as DFO's public file is."""
    try:
        return _layout(_headers(expand_home(path))) is BY_SPAWN
    except InputError:
        return False


def _headers(source: str | Path | pd.DataFrame) -> dict[str, str]:
    """Return the columns of any layout that the source has, each with its header as typed."""
    every = [*LAYOUTS["index"], TOTAL, *BY_SPAWN[2:]]
    if not isinstance(source, pd.DataFrame):
        return columns_present(source, every)
    header = list(source.columns)
    return as_typed(header, {name: found[0] for name, found in match_header(header, every).items()})


def _layout(present: Collection[str]) -> Sequence[Column]:
    by_year = "total_t" in present and "SpawnNumber" not in present
    if by_year and "region" not in present:
        return OF_ONE_REGION
    if "spawn_index_t" not in present:
        if by_year:
            return BY_YEAR
        if any(part in present for part in PARTS):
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
    places = {column.name: _place_numbers(spawns, column.name, file, findings) for column in PLACES}
    spawns = spawns.assign(total_t=tonnes, **places)
    _note_withheld_areas(spawns, file, findings)
    findings.areas = index_by_area(spawns)
    years = spawns.groupby(["region", "year"], as_index=False)
    return years.agg(total_t=("total_t", _exact_sum), row=("row", "first"), file=("file", "first"))


def _place_numbers(spawns: pd.DataFrame, column: str, file: str, findings: Findings) -> pd.Series:
    """Return a column of statistical areas or sections as numbers, and note any cell that is not one."""
    numbers = pd.to_numeric(spawns[column], errors="coerce").astype(float)
    numbers = numbers.where((numbers % 1 == 0) & (numbers.abs() < 2**31))
    if len(rows := spawns.loc[numbers.isna() & spawns[column].notna(), "row"]):
        findings.states.append(
            PublicFile.PLACE_NOT_A_NUMBER.state(
                table="index", row=int(rows.iloc[0]), file=file, column=column, count=len(rows)
            )
        )
    return numbers


def _note_withheld_areas(spawns: pd.DataFrame, file: str, findings: Findings) -> None:
    """Say so if the file lists spawns in an area that DFO withholds, and none of them has an index."""
    area_of_spawn = spawns["stat_area"].fillna(spawns["section"] // SECTIONS_PER_AREA)
    for area in WITHHELD_AREAS:
        there = spawns[area_of_spawn == area].dropna(subset="year")
        if there["total_t"].notna().any():
            continue
        for region, own in there.groupby("region", dropna=False):
            details: dict[str, Any] = {
                "file": file,
                "area": area,
                "count": len(own),
                "years": sorted({*map(int, own["year"])}),
            }
            if pd.isna(region):
                findings.states.append(PublicFile.WITHHELD_OUTSIDE.state(None, table="index", **details))
            else:
                findings.states.append(PublicFile.AREA_WITHHELD.state(region, table="index", **details))


def _exact_sum(tonnes: pd.Series) -> float:
    """Sum tonnes so that the order of rows cannot matter. The sum is missing if every spawn is."""
    measured = tonnes.dropna()
    return math.fsum(measured) if len(measured) else math.nan


def _surveyed_years(totals: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Keep the years whose total is above 0, and note the others.

    A computed total is not the user's to correct, so a zero or missing one is not refused.
    """
    check_amounts(totals, ["total_t"], findings)
    totals = without_repeats(totals.dropna(subset=KEYS["index"]), KEYS["index"], findings)
    total_t = totals["total_t"]
    findings.note_years(totals[total_t.isna()], Note.YEAR_UNMEASURED, "index")
    findings.note_years(totals[total_t == 0], Note.ZERO_SPAWN, "index")
    return totals[total_t.between(0, LARGEST_VALUE, inclusive="right")].rename(
        columns={"total_t": "spawn_index_t"}
    )
