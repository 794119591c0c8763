"""Read the data files of iSCAM, DFO's herring model since 2011, in each of their layouts.

Later files start with counts of areas, groups and sexes, and have those three columns in every table. Earlier
ones have neither, and give catch as one row a year with a column for each gear. Both kinds gained parts over
the years, and no file states its version, so it is read with and without each such part.
"""

from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from herring.errors import InputError, Problem
from herring.files import limits
from herring.files.admb import Numbers
from herring.files.numbers import LAST_YEAR
from herring.states import State
from herring.stock.data import FISHERIES
from herring.stock.layouts import AGES, MOST_YEARS, NAMES, Findings
from herring.stock.model_folder import DatNote, refusal, text_of
from herring.stock.notes import Note
from herring.text import year_ranges

YOUNGEST_AGE, PLUS_GROUP = 2, 10
"""The range of ages in an iSCAM file. It counts the coming birthday, so its 2 to 10 are our 1+ to 9++."""
FISHERY_OF_GEAR = dict(enumerate(FISHERIES, start=1))
SURFACE_GEAR, DIVE_GEAR = 4, 5
CATCH_IN_WEIGHT, SPAWNING_BIOMASS_SURVEY, AGE_COMPOSITION = 1, 3, 1
CATCH_TYPES = (1, 2, 3)
"""These are iSCAM's codes for a catch in weight, in numbers and in roe."""
END_MARK = 999
LARGEST_USUAL_INDEX_T = 1e6
"""A file's units are doubted if its median index is above this, five times the coast's largest."""
MOST_BLOCKS = 100
"""No file has more gears, surveys or tables. A larger count is a year or a value, read out of place."""


class DatFile(NamedTuple):
    """The data that one iSCAM data file gives."""

    frames: dict[str, pd.DataFrame]
    """The four tables in our units, with `file` and `row`."""
    first_dive_year: int | None
    """The first year of dive surveys, or None if there is no survey.

    It is after the forecast year if every survey is a surface survey.
    """


class Blocks(NamedTuple):
    """The tables of an iSCAM data file, still in that file's own units and codes."""

    years: range
    catch: pd.DataFrame
    index: pd.DataFrame
    ages: pd.DataFrame
    weights: pd.DataFrame
    notes: list[State]


def read_dat(path: Path, region: str, findings: Findings) -> DatFile:
    """Read one iSCAM data file as the data of `region`.

    A broken structure raises InputError, and faults in single values go to `findings`.
    """
    file = str(path)
    blocks = _parse(text_of(path), file, findings)
    findings.states += [note._replace(region=region) for note in blocks.notes]
    catch, index, ages, weights = (
        _dated(frame.assign(file=file, region=region), findings)
        for frame in (blocks.catch, blocks.index, blocks.ages, blocks.weights)
    )
    frames = {
        "catch": _catch(catch, findings),
        "ages": _ages(ages, findings),
        "weights": _weights(weights, blocks.years, file, findings),
        "index": _index(index, findings),
    }
    if (median_t := frames["index"]["spawn_index_t"].median()) > LARGEST_USUAL_INDEX_T:
        years = blocks.years
        tonnes = DatNote.IN_TONNES.state(region, table="index", file=file, years=years, median_t=median_t)
        findings.states.append(tonnes)
    return DatFile(
        {table: frame[["row", *NAMES[table], "file"]] for table, frame in frames.items()},
        _first_dive_year(index.dropna(subset="year"), blocks.years, region, findings),
    )


def _first_dive_year(index: pd.DataFrame, years: range, region: str, findings: Findings) -> int | None:
    dive_years = index["year"][index["gear"] == DIVE_GEAR]
    if len(dive_years):
        return int(dive_years.min())
    if index.empty:
        return None
    forecast_year = years[-1] + 1
    findings.states.append(DatNote.SURFACE_ONLY.state(region, table="index"))
    return forecast_year + 1


def _parse(text: str, file: str, findings: Findings) -> Blocks:
    if cause := refusal(text):
        raise InputError(Problem(cause, file))
    (blocks, problems), *others = Numbers(text, file).readings(_blocks)
    for other, _ in others:
        for table in NAMES:
            if not getattr(blocks, table).equals(getattr(other, table)):
                cause = (
                    f"fits two of iSCAM's layouts, which give different {table} tables; "
                    "put each row of a table on a line of its own, and check the counts of rows"
                )
                raise InputError(Problem(cause, file))
    findings.problems += problems
    return blocks


def _blocks(numbers: Numbers) -> Blocks:
    old = numbers.peek() > MOST_BLOCKS or (numbers.peek(2), numbers.peek(3)) == (YOUNGEST_AGE, PLUS_GROUP)
    strata = [] if old else ["area", "group", "sex"]
    for things in () if old else ("areas", "groups", "sexes"):
        if (count := numbers.count(f"the number of {things}")) != 1:
            raise numbers.error(f"the file has {count} {things}; the model takes one", back=1)
    years = _years(numbers)
    _check_ages(numbers, numbers.count("the youngest age"), numbers.count("the plus group"))
    gears = numbers.count("the number of gears", MOST_BLOCKS)
    numbers.listed(gears, "the allocations")
    catch = _wide_catch(numbers, years, gears) if old else _long_catch(numbers, strata)
    if catch.empty and numbers.peek() == 0:  # As when delay-difference zeros are taken for counts.
        raise numbers.error("the file declares no catch and no survey")
    notes: list[State] = []
    index = _surveys(numbers, strata)
    ages = _compositions(numbers, strata, notes)
    weights = _weights_at_age(numbers, strata)
    _finish(numbers, old, notes)
    return Blocks(years, catch, index, ages, weights, notes)


def _years(numbers: Numbers) -> range:
    first, last = numbers.count("the first year"), numbers.count("the last year")
    if last < first:
        raise numbers.error(f"the last year, {last}, is before the first, {first}", back=1)
    limits.check_count(last - first + 1, MOST_YEARS, "years", numbers.file)
    numbers.expect_records(first, last)
    return range(first, last + 1)


def _check_ages(numbers: Numbers, youngest: int, oldest: int) -> None:
    if (youngest, oldest) != (YOUNGEST_AGE, PLUS_GROUP):
        cause = f"ages run from {youngest} to {oldest}; the model needs {YOUNGEST_AGE} to {PLUS_GROUP}"
        raise numbers.error(cause, back=1)


def _wide_catch(numbers: Numbers, years: range, gears: int) -> pd.DataFrame:
    types: list[float] = [CATCH_IN_WEIGHT] * gears
    if numbers.peek() in CATCH_TYPES and numbers.may_have():
        types = numbers.listed(gears, "the gears' catch types")
    numbers.values(8, "the mortality, growth and maturity parameters")
    # Every gear's cell is called catch_t while it is read, so that messages about it use one name.
    wide = numbers.table(len(years), ["year", *["catch_t"] * gears], "catch").to_numpy()
    records = [
        (row, year, gear, kind, value)
        for row, year, *values in wide
        for gear, (kind, value) in enumerate(zip(types, values, strict=True), 1)
    ]
    long = pd.DataFrame(records, columns=["row", "year", "gear", "type", "catch_t"], dtype=float)
    return long.astype({"row": "int64"})


def _long_catch(numbers: Numbers, strata: list[str]) -> pd.DataFrame:
    numbers.values(7, "the growth and maturity parameters")
    if numbers.count("the flag for a maturity vector"):
        numbers.listed(len(AGES), "the maturity vector")
    elif numbers.may_have():  # iSCAM still reads one value in its place, which hand-made files may leave out.
        numbers.values(1, "the maturity vector")
    if numbers.may_have():
        numbers.values(4, "the delay-difference parameters")
    columns = ["year", "gear", *strata, "type", "catch_t"]
    return numbers.table(numbers.count("the number of catch rows"), columns, "catch")


def _surveys(numbers: Numbers, strata: list[str]) -> pd.DataFrame:
    surveys = numbers.count("the number of surveys", MOST_BLOCKS)
    rows = numbers.counts(surveys, "the number of years of a survey")
    # The first herring files give no types for their spawn surveys.
    if strata or numbers.peek() <= MOST_BLOCKS or not sum(rows):
        for count, kind in zip(rows, numbers.counts(surveys, "a survey's type", MOST_BLOCKS), strict=True):
            if count and kind != SPAWNING_BIOMASS_SURVEY:
                cause = f"a survey has type {kind}; only type 3, spawning biomass, can be used"
                raise numbers.error(cause, back=1)
    columns = ["year", "spawn_index_t", "gear", *strata, "weight", "timing"]
    return numbers.table(sum(rows), columns, "the spawn index")


def _compositions(numbers: Numbers, strata: list[str], notes: list[State]) -> pd.DataFrame:
    gears = numbers.count("the number of gears with age samples", MOST_BLOCKS)
    rows = numbers.counts(gears, "the number of a gear's age samples")
    youngest = numbers.counts(gears, "a gear's youngest age")
    oldest = numbers.counts(gears, "a gear's plus group")
    kinds = [AGE_COMPOSITION] * gears
    if strata and numbers.may_have():
        numbers.listed(gears, "the effective sample sizes")
        if numbers.may_have():
            kinds = numbers.counts(gears, "the flag for ages or lengths", MOST_BLOCKS)
    keys = ["year", "gear", *strata]
    blocks = [numbers.table(0, [*keys, *AGES], "ages")]
    for count, first, last, kind in zip(rows, youngest, oldest, kinds, strict=True):
        if count and kind == AGE_COMPOSITION:
            _check_ages(numbers, first, last)
            blocks.append(numbers.table(count, [*keys, *AGES], "a gear's ages"))
        elif count:
            numbers.skip(count * (len(keys) + last - first + 1), "the length samples")
            notes.append(Note.LENGTH_SAMPLES.state(table="ages", file=numbers.file, count=count))
    return pd.concat(blocks, ignore_index=True)


def _weights_at_age(numbers: Numbers, strata: list[str]) -> pd.DataFrame:
    rows = 0
    if numbers.peek() != END_MARK or numbers.position + 1 < len(numbers.words):
        several = strata and numbers.may_have()
        tables = numbers.count("the number of weight tables", MOST_BLOCKS) if several else 1
        rows = sum(numbers.counts(tables, "the number of weight rows"))
    if not rows:
        raise numbers.error("the file has no weights at age, and the model needs them for every year")
    return numbers.table(rows, ["year", *(["gear", *strata] if strata else []), *AGES], "weights")


def _finish(numbers: Numbers, old: bool, notes: list[State]) -> None:
    """Pass over the annual mean weights, whose columns vary between versions of iSCAM, to the end mark."""
    if not old and numbers.peek() <= MOST_BLOCKS:
        series = numbers.count("the number of mean weight tables")
        if (
            series
            and numbers.peek() != END_MARK
            and sum(numbers.counts(series, "the number of mean weights"))
        ):
            while numbers.position < len(numbers.words) and numbers.peek() != END_MARK:
                numbers.skip(1, "the annual mean weights")
        elif not series and numbers.peek() == 0:
            numbers.position += 1
    if numbers.position >= len(numbers.words):
        raise numbers.error(f"the end mark {END_MARK} is missing, so the file may be cut short")
    if numbers.peek() != END_MARK:
        raise numbers.error(f"the end mark {END_MARK} should come here; check the counts of rows above")
    if numbers.position + 1 < len(numbers.words):
        notes.append(Note.AFTER_END_MARK.state(row=numbers.rows[numbers.position], file=numbers.file))


def _dated(frame: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    year = frame["year"]
    wrong = year.notna() & ~(year.between(1, LAST_YEAR) & (year % 1 == 0))
    once = frame[wrong].drop_duplicates("row")
    cause = "{year:g} is not a year"
    findings.flag(once[once["year"] >= 0], "year", cause)
    findings.flag(
        once[once["year"] < 0], "year", f"{cause}; write out or delete the rows that the minus stands for"
    )
    for stratum in ("area", "group"):
        if stratum in frame:
            other = frame[frame[stratum].notna() & (frame[stratum] != 1)]
            findings.flag(other, stratum, f"is {{{stratum}:g}}, but the file has one {stratum}")
    return frame.assign(year=year.mask(wrong))


def _thousandfold(values: pd.Series) -> pd.Series:
    """Multiply by 1,000 in decimal, so that 2.847 gives just what a table that says 2847 gives."""
    return values.map(lambda value: float(Decimal(repr(value)).scaleb(3))).astype(float)


def _catch(catch: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    caught, fishery = catch["catch_t"].abs() > 0, catch["gear"].map(FISHERY_OF_GEAR)
    findings.flag(
        catch[caught & fishery.isna() & catch["gear"].notna()],
        "gear",
        "gear {gear:g} has catch, but only gears 1 to 3 (winter, seine and gillnet) are fisheries",
    )
    findings.flag(
        catch[caught & (catch["type"] != CATCH_IN_WEIGHT) & catch["type"].notna()],
        "type",
        "catch type {type:g} cannot be used; the model needs type 1, the weight of whole fish",
    )
    catch = catch.assign(
        fishery=fishery, catch_t=_thousandfold(catch["catch_t"]), catch_millions=float("nan")
    )
    return catch[fishery.notna()]


def _ages(ages: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    fishery, surveyed = ages["gear"].map(FISHERY_OF_GEAR), ages["gear"].isin([SURFACE_GEAR, DIVE_GEAR])
    findings.note_years(ages[surveyed], Note.SURVEY_AGES, "ages")
    unknown = ages[fishery.isna() & ~surveyed & ages["gear"].notna()]
    findings.flag(unknown, "gear", "gear {gear:g} is not a fishery (1 to 3) or a survey (4 and 5)")
    return ages.assign(fishery=fishery)[fishery.notna()]


def _index(index: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    unknown = index[~index["gear"].isin([SURFACE_GEAR, DIVE_GEAR]) & index["gear"].notna()]
    findings.flag(unknown, "gear", "gear {gear:g} is not the surface survey (4) or the dive survey (5)")
    first_dive_year = index["year"][index["gear"] == DIVE_GEAR].min()
    late = (index["gear"] == SURFACE_GEAR) & (index["year"] > first_dive_year)
    findings.note_years(index[late], Note.LATE_SURFACE_SURVEY, "index")
    return index.assign(spawn_index_t=_thousandfold(index["spawn_index_t"]))


def _weights(weights: pd.DataFrame, years: range, file: str, findings: Findings) -> pd.DataFrame:
    """Return the weights of the years that the file declares, in grams. They set the model's years."""
    outside = weights["year"].notna() & ~weights["year"].isin(years)
    findings.note_years(weights[outside], Note.OUTSIDE_FILE_YEARS, "weights", span=year_ranges(years))
    weights = weights[~outside]
    given = weights["year"].dropna()
    first, last = given.min(), given.max()
    if uncovered := [year for year in years if not first <= year <= last]:
        cause = f"a gap in the weight table: no row for {year_ranges(uncovered)}, and every year needs one"
        findings.problems.append(Problem(cause, file))
    return weights.assign(**{age: _thousandfold(weights[age]) for age in AGES})
