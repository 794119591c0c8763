"""Lay out a stock's last ten years: its catch and estimates, and its spawn by area."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from herring.report.brief.document import Column, Grid
from herring.report.brief.language import BriefLanguage, message
from herring.report.brief.stock import FittedStock

MOST_AREAS = 10
"""A table holds no more areas than this, so that it fits the page. Any others go in a further table."""


def tables(stock: FittedStock, language: BriefLanguage) -> Iterator[Grid]:
    """Yield the ten-year tables. An index with no areas is a column of the first, and has no table."""
    say, rows, shares = language.say, stock.recent, _shares(stock)
    facts = {"region": stock.code, "first": rows.year.iloc[0], "last": rows.year.iloc[-1]}
    synthetic = stock.region.results.synthetic
    years = Column(say("Year"), language.each(rows.year, ""), numeric=False, width=0.7)
    title = say("Synthetic spawn index (t)") if synthetic else say("Spawn index (t)")
    index = Column(title, [*map(language.amount, rows.spawn_index_t)], width=1.2)
    columns = [years, Column(say("Catch (t)"), [*map(language.amount, rows.catch_t)], width=0.7)]
    columns += [index] if shares.empty else []
    if stock.history.empty:
        yield Grid(say("The data for {region}, {first} to {last}.", **facts), columns)
    else:
        caption = say("Catch and estimates for {region}, {first} to {last}.", **facts)
        note = say("Recruits are counted at age 3 (2+), a year older than in DFO's own tables.")
        if stock.from_balanced:
            note += " " + say("The estimates are the balanced model's, with 90% intervals in brackets.")
        yield Grid(caption, [*columns, *_estimates(rows, language)], note)
    caption = say(
        message(
            "Synthetic spawn index for {region} and its share in each statistical area, {first} to {last}."
        )
        if synthetic
        else message("Spawn index for {region} and its share in each statistical area, {first} to {last}."),
        **facts,
    )
    areas = [
        Column(
            say("Area unknown") if pd.isna(area) else say("Area {area}", area=area), language.each(own, ".3f")
        )
        for area, own in shares.items()
    ]
    note = say("A dash means that there is no estimate.") if shares.isna().any(axis=None) else ""
    for first in range(0, len(areas), MOST_AREAS):
        yield Grid(caption, [years, index, *areas[first : first + MOST_AREAS]], note)


def _estimates(rows: pd.DataFrame, language: BriefLanguage) -> Iterator[Column]:
    def cells(name: str, unit: str, show: Callable[[Any], str]) -> list[str]:
        ends = (rows[f"{name}{part}{unit}"] for part in ("", "_lower", "_upper"))
        return [
            language.with_interval(value, low, high, show) for value, low, high in zip(*ends, strict=True)
        ]

    def millions(value: float) -> str:
        return language.number(value, ",.0f" if rows.recruits_millions.median() >= 20 else ",.2f")

    say = language.say
    yield Column(say("Recruits (millions)"), cells("recruits", "_millions", millions), width=1.5)
    yield Column(say("Spawning biomass (t)"), cells("spawning_biomass", "_t", language.amount), width=2)
    if rows.depletion.notna().any():
        shares = cells("depletion", "", lambda share: language.number(share, ".2f"))
        yield Column(say("Share of B₀"), shares, width=1.3)


def _shares(stock: FittedStock) -> pd.DataFrame:
    """Return each area's share of the index, with a row for each recent year and a column for each area."""
    rows, years = stock.region["index_by_area"], stock.recent.year
    rows = rows[(rows.level == "stat_area") & rows.year.isin(years)].astype({"stat_area": "Int64"})
    if rows.stat_area.isna().all():
        return pd.DataFrame()
    surveyed = rows.dropna(subset="share").year.unique()
    # In a surveyed year, an area with no spawns has none of the index. One whose spawns are blank is unknown.
    columns = {
        area: own.set_index("year").share.combine_first(
            pd.Series(0.0, surveyed).drop(own.year, errors="ignore")
        )
        for area, own in rows.groupby("stat_area", dropna=False)
    }
    return pd.DataFrame(columns).reindex(years)
