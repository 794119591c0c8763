"""Say how each stock's advice moved, in sentences and tables."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from herring.advice.states import Basis
from herring.advice.tables import ADVICE
from herring.config.plan import BASE, called
from herring.config.regions import region_order
from herring.report import text
from herring.report.comparison.runs import StoredRun
from herring.report.page.blocks import Cell, Header, PageTable, Point
from herring.report.page.sections.advice_table import set_by
from herring.report.page.sections.basis import rules_explained

Row = dict[Header, str | Cell]


def regions_of(*tables: pd.DataFrame) -> list[str]:
    """Return the regions that index any of these tables, from north to south."""
    return sorted({region for table in tables for region in table.index}, key=region_order)


def change(was: Any, now: Any) -> str:
    """Format the change from one number to another as a percentage, or as a dash if there is none to give."""
    return text.change(now / was - 1) if pd.notna(was) and pd.notna(now) and was else text.MISSING


def headline(old: StoredRun, new: StoredRun) -> str:
    """Say which seasons and fits the two runs' advice is for, and how the total harvest moved.

    A total is given only where each run's harvests are for one season.
    """
    seasons = f"The old run advises on {old.seasons}, and the new run on {new.seasons}."
    if old.seasons == new.seasons:
        seasons = f"Both runs advise on {new.seasons}."
    if old.scenario != new.scenario:
        before, after = called(old.scenario), called(new.scenario)
        seasons += f" The {before} fits set the old advice, and the {after} fits the new."
    elif new.scenario != BASE:
        seasons += f" The {called(new.scenario)} fits set the advice in both."
    was, now = old.advice.dropna(subset="harvest_t").align(
        new.advice.dropna(subset="harvest_t"), join="inner", axis=0
    )
    if len(was) < 2 or was.year.nunique() > 1 or now.year.nunique() > 1:
        return seasons
    total = _moved(was.harvest_t.sum(), now.harvest_t.sum())
    return f"{seasons} The total harvest of the {len(was)} stocks with advice in both {total}."


def movements(old: StoredRun, new: StoredRun) -> Iterator[Point]:
    """Yield a few sentences for each stock on how its advice moved, and on what moved it."""
    for region in regions_of(old.advice, new.advice):
        was, now = (run.advice.loc[region] if region in run.advice.index else None for run in (old, new))
        if was is None or now is None or pd.isna(was.harvest_t) or pd.isna(now.harvest_t):
            yield Point(f"{region}:", f"The old run {_standing(was)}. The new run {_standing(now)}.")
        else:
            yield Point(f"{region}:", " ".join(_movement(was, now, new.tables[ADVICE.name], region)))


def _standing(advice: pd.Series | None) -> str:
    if advice is None:
        return "does not have this stock"
    if pd.isna(advice.harvest_t):
        return f"has no advice, as {advice.no_advice}"
    return f"allows {text.whole(advice.harvest_t)} t in {text.year(advice.year)}"


def _moved(was: float, now: float) -> str:
    before, after = text.whole(was), text.whole(now)
    if before == after:
        return f"stays at {after} t"
    share = f" ({change(was, now)})" if was and now else ""
    return f"{'rises' if now > was else 'falls'} from {before} t to {after} t{share}"


def _movement(was: pd.Series, now: pd.Series, levels: pd.DataFrame, region: str) -> Iterator[str]:
    if (was.harvest_t > 0) != (now.harvest_t > 0):
        yield f"The fishery {'opens' if now.harvest_t > 0 else 'closes'}."
    yield (
        f"The harvest {_moved(was.harvest_t, now.harvest_t)}, and the forecast "
        f"{_moved(was.forecast_t, now.forecast_t)}."
    )
    if _rule(was) != _rule(now):
        yield f"The harvest rule changes from {_rule(was)} to {_rule(now)}."
    if _basis(was) != _basis(now):
        yield f"The basis goes from {_basis(was)} to {_basis(now)}."
        held = levels.harvest_t[
            (levels.region == region) & levels.recruitment.isin([was.recruitment])
        ].dropna()
        if pd.notna(was.recruitment) and len(held) and text.whole(held.item()) != text.whole(now.harvest_t):
            yield f"With {was.recruitment} recruitment, the new harvest would be {text.whole(held.item())} t."
    for name, column in (("Cutoff", "cutoff_t"), ("unfished biomass", "unfished_biomass_t")):
        before, after = was[column], now[column]
        if pd.notna(before) and pd.notna(after) and text.whole(before) != text.whole(after):
            yield f"The {name} {_moved(before, after)}."
    if was.harvest_rate != now.harvest_rate:
        yield f"The rule's rate goes from {text.rate(was.harvest_rate)} to {text.rate(now.harvest_rate)}."


def _rule(advice: pd.Series) -> str:
    return "the minor stocks' rule" if pd.isna(advice.harvest_rule) else f"“{advice.harvest_rule}”"


def _basis(advice: pd.Series) -> str:
    if advice.rule == Basis.MODEL:
        return "the model's own forecast of spawners"
    return advice.rule if pd.isna(advice.recruitment) else f"{advice.recruitment} recruitment ({advice.rule})"


def advice_table(old: StoredRun, new: StoredRun) -> PageTable:
    """Return a table with each stock's old and new advice. A column that neither run fills is left out."""
    rows: list[Row] = []
    for region in regions_of(old.advice, new.advice):
        present = {
            name: run.advice.loc[region]
            for name, run in (("old", old), ("new", new))
            if region in run.advice.index
        }
        for place, (name, row) in enumerate(present.items()):
            rows.append(
                {
                    "Stock": "" if place else region,
                    "Run": name,
                    "Season": text.year(row.year),
                    "Harvest rule": text.words(row.harvest_rule),
                    "Recruitment": text.words(row.recruitment),
                    "Basis": Cell(text.words(row.rule), "short"),
                    ("Forecast (t)", "Adults"): text.whole(row.adults_t),
                    ("Forecast (t)", "In all"): text.whole(row.forecast_t),
                    "Cutoff (t)": text.whole(row.cutoff_t),
                    "Limit (t)": text.whole(row.limit_t),
                    "Harvest (t)": Cell(text.whole(row.harvest_t), "chosen" if name == "new" else ""),
                    "Set by": set_by(row),
                }
            )
    filled = [
        {title: cell for title, cell in row.items() if any(each[title] != text.MISSING for each in rows)}
        for row in rows
    ]
    bases = {*old.advice.rule.dropna(), *new.advice.rule.dropna()}
    notes = [
        "Adults are of ages 3+ and older." if filled and ("Forecast (t)", "Adults") in filled[0] else "",
        "A model forecast is of spawners with no fishing, and any other is of biomass before the fishery."
        if Basis.MODEL in bases
        else "",
        rules_explained(bases).strip(),
    ]
    return PageTable.of_rows("The advice of each run", filled, " ".join(filter(None, notes)))


def fits_table(old: StoredRun, new: StoredRun) -> PageTable:
    """Return a table of each region's M, q and spawning biomass in the two runs' advising fits."""
    rows: list[Row] = []
    for region in regions_of(old.fits, new.fits):
        fits = [run.fits.reindex([region]).iloc[0] for run in (old, new)]
        series = [run.series(region).spawning_biomass_t for run in (old, new)]
        year = series[0].index.intersection(series[1].index).max()
        was, now = (each.get(year) for each in series)
        group = "Spawning biomass (t)"
        rows.append(
            {
                "Region": region,
                **_pair("Data end", [each.last_year for each in fits], text.year),
                **_pair("M", [each.natural_mortality for each in fits], text.fixed),
                **_pair("q", [each.q for each in fits], text.fixed),
                (group, "Year"): text.year(year),
                **_pair(group, [was, now], text.whole),
                (group, "Change"): change(was, now),
            }
        )
    note = "Biomass is for the last year that both runs estimate, so its change is a revision of the past."
    return PageTable.of_rows("The fits that set the advice", rows, note)


def _pair(group: str, values: list[Any], show: Callable[[Any], str]) -> Row:
    return {(group, name): show(value) for name, value in zip(("Old", "New"), values, strict=True)}
