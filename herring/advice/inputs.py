"""This module reads the optional tables behind advice: the trawl survey, ponds, and biology by age."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from herring.advice.minor_stocks import FIRST_MATURE_AGE
from herring.advice.tows import survey_table, tow_table
from herring.config.checks import advice_faults
from herring.config.plan import Config
from herring.config.regions import match_region
from herring.errors import InputError, Problem
from herring.files.columns import Column, shown
from herring.files.tables import read_table
from herring.stock.layouts import MOST_ASSESSMENT_ROWS, REGION, YEAR, Findings, located
from herring.stock.validation import HEAVIEST_G, LARGEST_VALUE, LIGHTEST_G, without_repeats


def _number(name: str, *aliases: str) -> Column:
    return Column(name, "number", aliases=aliases, filled=True)


SUMMER = Column("year", "integer", aliases=("summer",), filled=True)
"""The column of a trawl survey's summer. The kind "year" would take a season such as 2003/04 for 2004."""
TOW = Column("tow", "text", aliases=("set", "haul"), filled=True)
LENGTH = _number("length_mm", "standard_length_mm")
FISH = Column("fish", "number", required=False, aliases=("count", "number"), filled=True)
LAYOUTS = {
    "series": (SUMMER, Column("prop_age_2_trawled", "number", aliases=("prop_age_2",))),
    "observed": (REGION, YEAR, Column("prop_recruits", "number", aliases=("prop_recruits_observed",))),
    "tows": (
        SUMMER._replace(required=False, filled=False),
        Column("date", "date", required=False),
        TOW,
        _number("cpue_kg_per_m3", "cpue"),
        Column("prop_age_2", "number", required=False),
        Column("used_in_forecast", "boolean", required=False, aliases=("used",), filled=True),
    ),
    "lengths": (SUMMER, TOW, LENGTH, FISH),
    "age_length_key": (SUMMER, LENGTH, Column("age", "text"), FISH),
    "ponds": (REGION, YEAR, _number("closed_ponds", "closed"), _number("open_ponds", "open")),
    "at_age": (
        *(REGION, YEAR, Column("age", "text", filled=True), _number("proportion"), _number("weight_g")),
        *(_number("fecundity_eggs", "fecundity"), _number("proportion_female", "sex_ratio")),
    ),
}
KEYS = {
    "series": ["year"],
    "observed": ["region", "year"],
    "tows": ["year", "tow"],
    "ponds": ["region", "year"],
    "at_age": ["region", "year", "age"],
}
SHARE, AMOUNT = (0, 1, "a proportion"), (0, LARGEST_VALUE, "an amount")
RANGES = {
    **dict.fromkeys(("prop_age_2_trawled", "prop_recruits", "prop_age_2", "proportion_female"), SHARE),
    **dict.fromkeys(("cpue_kg_per_m3", "fish", "proportion"), AMOUNT),
    **dict.fromkeys(("closed_ponds", "open_ponds"), (0, 10_000, "a number of ponds")),
    "year": (1, 9999, "a year"),
    "length_mm": (40, 500, "a herring's length in millimetres"),
    "weight_g": (LIGHTEST_G, HEAVIEST_G, "a herring's weight in grams"),
    "fecundity_eggs": (0, 1_000_000, "a number of eggs for one female"),
}
FEWEST_EGGS = 500
"""The lowest fecundity accepted. Females carry 10,000 to 40,000 eggs, so less is per gram or in thousands."""
NO_LOGIT = "has no logit, so the regression cannot use it"


class AdviceInputs(NamedTuple):
    """The optional tables, checked. One that the user does not have is empty."""

    tows: pd.DataFrame
    summers: pd.DataFrame
    """The trawl survey by summer.

    It and `tows` have the columns of the result tables. The other tables have those of LAYOUTS.
    """
    observed: pd.DataFrame
    ponds: pd.DataFrame
    at_age: pd.DataFrame


def read_advice_inputs(config: Config, defaults: Mapping[str, Path]) -> AdviceInputs:
    """Read the tables that the `advice` settings name. One InputError lists every problem in either.

    `defaults` are the files to use for tables that the settings leave out.
    """
    settings = config.advice
    findings = Findings([Problem(cause, "config") for cause in advice_faults(config)])
    paths = {**defaults, **{name: Path(path) for name, path in settings.table_paths().items()}}
    tables = {name: _read(name, paths.get(name), findings) for name in LAYOUTS}
    trawled = [*settings.trawl.regions, *config.regions]
    tables["observed"] = _of_regions(
        tables["observed"], trawled, "is not in `advice.trawl.regions`", findings
    )
    minor = config.minor_regions
    for name, hint in (("at_age", ""), ("ponds", "; add its ponds to the seine rows of the catch table")):
        tables[name] = _of_regions(tables[name], minor, f"is not a minor stock{hint}", findings)
    # A table with faults lacks rows, which would be reported again as missing from it.
    if not findings.problems:
        _check_tows(tables["tows"], tables["lengths"], tables["age_length_key"], findings)
        _check_at_age(tables["at_age"], findings)
    if findings.problems:
        raise InputError(dict.fromkeys(findings.problems))
    tables = {name: table.astype({"year": int}) for name, table in tables.items()}
    tows = tow_table(tables["tows"], tables["lengths"], tables["age_length_key"])
    summers = survey_table(tows, tables["series"])
    return AdviceInputs(tows, summers, tables["observed"], tables["ponds"], tables["at_age"])


def _read(name: str, path: Path | None, findings: Findings) -> pd.DataFrame:
    columns = LAYOUTS[name]
    if path is None:
        kinds = {each.name: object if each.kind in ("text", "region") else float for each in columns}
        return located(pd.DataFrame(columns=list(kinds)).astype(kinds), "")
    most_rows = MOST_ASSESSMENT_ROWS if name in KEYS else 10 * MOST_ASSESSMENT_ROWS
    table = located(read_table(path, columns, findings.problems, most_rows=most_rows), path)
    for column in table.columns.intersection(list(RANGES)):
        least, most, what = RANGES[column]
        outside = table[(table[column] < least) | (table[column] > most)]
        findings.flag(outside, column, f"{{{column}:g}} is not {what}, which is from {least} to {most:,.0f}")
    if name in ("series", "observed"):
        share = columns[-1].name
        table = table.dropna(subset=share)  # A blank is a year without a survey.
        findings.flag(table[table[share].isin([0, 1])], share, f"a proportion of {{{share}:g}} {NO_LOGIT}")
    if name == "tows":
        table = _dated(table, findings)
    if "fish" in table:
        table["fish"] = table.fish.fillna(1.0)  # Without the column, a row is one fish.
    if "age" in table:
        table = _aged(table, findings)
    return without_repeats(table.dropna(subset=KEYS[name]), KEYS[name], findings) if name in KEYS else table


def _dated(tows: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    of_date = pd.to_datetime(tows.date).dt.year.astype(float)
    findings.flag(
        tows[(tows.year - of_date).abs() > 0], "year", "{year:.0f} is not the year of the tow's date"
    )
    tows = tows.assign(year=tows.year.fillna(of_date))
    findings.flag(tows[tows.year.isna()], "year", "a tow needs a year or a date", listed=1)
    return tows.assign(used_in_forecast=tows.used_in_forecast.astype("boolean").fillna(True).astype(bool))


def _aged(table: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Return the rows of fish that were aged, with the age as a number. Age 2+ may be written 2 or 2+."""
    table = table.dropna(subset="age")
    matches = {text: re.fullmatch(r"(\d{1,2})(?:[.,]0*)?\s*\+*", text) for text in table.age.unique()}
    age = table.age.map({text: float(match[1]) for text, match in matches.items() if match}).astype(float)
    unread = table[age.isna()]
    findings.flag(unread.assign(age=unread.age.map(shown)), "age", "{age} is not an age such as 2 or 2+")
    return table.assign(age=age)


def _of_regions(table: pd.DataFrame, regions: Sequence[str], cause: str, findings: Findings) -> pd.DataFrame:
    """Return the table with its regions spelled as in `regions`, and flag any other region."""
    strangers = [name for name in table.region.unique() if match_region(name, regions) not in regions]
    findings.flag(
        table[table.region.isin(strangers)].drop_duplicates("region"), "region", "{region} " + cause
    )
    return table.assign(region=[match_region(name, regions) for name in table.region]).astype(
        {"region": object}
    )


def _check_tows(tows: pd.DataFrame, lengths: pd.DataFrame, key: pd.DataFrame, findings: Findings) -> None:
    def within(table: pd.DataFrame, other: pd.DataFrame) -> pd.Series:
        known = set(zip(other.year, other.tow, strict=True))
        return pd.Series(
            [pair in known for pair in zip(table.year, table.tow, strict=True)], table.index, bool
        )

    before = len(findings.problems)
    samples = lengths[lengths.fish > 0].drop_duplicates(["year", "tow"])
    findings.flag(samples[~within(samples, tows)], "tow", "the tow table has no tow {tow} in {year:.0f}")
    unkeyed = samples[~samples.year.isin(key.year[key.fish > 0])].drop_duplicates("year")
    findings.flag(unkeyed, "year", "`advice.trawl.age_length_key` has no aged fish for {year:.0f}")
    if lengths.empty:
        findings.flag(key.head(1), None, "an age-length key needs `advice.trawl.lengths` to apply it to")
    if tows.empty:
        return
    unknown = tows[tows.used_in_forecast & tows.prop_age_2.isna() & ~within(tows, samples)]
    findings.flag(unknown, "prop_age_2", "tow {tow} has neither a proportion nor measured fish")
    effort = (tows.cpue_kg_per_m3 * tows.used_in_forecast).groupby(tows.year).transform("sum")
    cause = "no tow of {year:.0f} is both used and has a CPUE above zero"
    findings.flag(tows[effort == 0].drop_duplicates("year"), "cpue_kg_per_m3", cause)
    if len(findings.problems) == before:
        means = survey_table(
            tow_table(tows, lengths, key), pd.DataFrame(columns=["year", "prop_age_2_trawled"])
        )
        extreme = means.year[(means.prop_age_2 <= 0) | (means.prop_age_2 >= 1)].astype(float)
        cause = "the tows of {year:.0f} hold no 2+ fish, or nothing else; that share " + NO_LOGIT
        findings.flag(tows[tows.year.isin(extreme)].drop_duplicates("year"), "prop_age_2", cause)


def _check_at_age(at_age: pd.DataFrame, findings: Findings) -> None:
    mature = at_age.age >= FIRST_MATURE_AGE
    few = at_age[mature & (at_age.proportion > 0) & (at_age.fecundity_eggs < FEWEST_EGGS)]
    findings.flag(few, "fecundity_eggs", "{fecundity_eggs:g} is too few; give the eggs of one female")
    females = (at_age.proportion * at_age.proportion_female * mature).groupby([at_age.region, at_age.year])
    barren = at_age[females.transform("sum") == 0].drop_duplicates(["region", "year"])
    findings.flag(barren, "proportion", "{region} has no females of age 2+ or older in {year:.0f}")
