"""What a reader should know before relying on a harvest, and the advice table's columns that say it."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from herring.advice.states import ROUGH_CV, AdviceWarning, Basis, NoAdvice, OtherFits
from herring.config.rules import StockRule
from herring.config.sections import UpperReference
from herring.states import Severity, State, gravest, warnings_among
from herring.stock.concerns import concerning
from herring.stock.data import RegionData
from herring.tables import Row
from herring.text import with_stop

MODEL_TABLES = ("ages", "weights")
"""The input tables that a minor stock's advice does not use."""


def of_rules(
    advice: pd.DataFrame, rules: Mapping[str, StockRule | None], overrides: Mapping[str, str]
) -> Iterator[State]:
    """Yield the warnings on how each stock's rule met its fit, from the advice table.

    A stock with no Cutoff, no rule or no converged fit has a warning of that already.
    """
    for row in advice[advice.no_advice_kind.isin([NoAdvice.NO_INDEX])].itertuples():
        yield AdviceWarning.NO_INDEX.state(row.region, table="index", year=int(row.year) - 1)
    for region in advice.region[advice.no_advice_kind.isin([NoAdvice.NO_UNFISHED])].unique():
        yield AdviceWarning.NO_UNFISHED.state(region)
    for row in advice[advice.selected].itertuples():
        if (rule := rules.get(row.region)) is None:
            continue
        if row.rule != Basis.MODEL and rule.in_shares:
            yield AdviceWarning.MIXTURE.state(row.region)
        if row.rule == Basis.MODEL and row.region in overrides:
            yield AdviceWarning.IDLE_OVERRIDE.state(row.region, level=overrides[row.region])


def of_reference_points(points: pd.DataFrame, rules: Mapping[str, StockRule | None]) -> Iterator[State]:
    """Yield a warning for each stock whose rule rests on a poorly known unfished biomass."""
    for row in points[points.unfished_biomass_cv > ROUGH_CV].itertuples():
        if (rule := rules.get(row.region)) and rule.in_shares:
            unfished_t, cv = row.unfished_biomass_t, row.unfished_biomass_cv
            yield AdviceWarning.ROUGH_UNFISHED.state(row.region, unfished_t=unfished_t, cv=cv)


def of_upper_reference(data: RegionData, upper: UpperReference | None) -> Iterator[State]:
    """Yield a warning if a stock's data do not cover the period of its upper reference."""
    if upper and not upper.within(data.years):
        period = range(upper.first_year, upper.last_year + 1)
        yield AdviceWarning.PERIOD_OUTSIDE.state(data.region, period=period, years=data.years)


def of_calibration(advice: pd.DataFrame, trawl_forecast: pd.DataFrame) -> Iterator[State]:
    """Yield a warning for each stock whose recruitment differs between the trawl survey's calibrations."""
    for region, levels in advice[advice.rule.isin([Basis.TRAWL])].groupby("region", sort=False):
        forecasts = trawl_forecast[trawl_forecast.region == region].dropna(subset="category")
        if forecasts.category.nunique() > 1:
            harvest_t = levels.set_index("recruitment").harvest_t
            used, other = forecasts.sort_values("in_use", ascending=False).itertuples()
            yield AdviceWarning.CALIBRATION.state(
                region,
                level=used.category,
                calibration=used.calibration,
                harvest_t=harvest_t[used.category],
                other_level=other.category,
                other=other.calibration,
                other_t=harvest_t[other.category],
            )


def of_other_fits(grid: pd.DataFrame, scenarios: pd.DataFrame) -> Iterator[State]:
    """Yield a warning where a usable fit in `advice_grid` or `advice_scenarios` would reverse an opening."""
    grid, scenarios = grid.dropna(subset="harvest_t"), scenarios.dropna(subset="harvest_t")
    for advised in scenarios[scenarios.sets_advice].itertuples():
        is_open = advised.harvest_t > 0
        usable = [rows[rows.in_range & (rows.region == advised.region)] for rows in (grid, scenarios)]
        pairs, variants = (rows[(rows.harvest_t > 0) != is_open] for rows in usable)
        others = []
        if len(pairs):
            kind = OtherFits.PAIRS_CLOSE if is_open else OtherFits.PAIRS_OPEN
            others.append(kind.state(count=len(pairs), fitted=len(usable[0])))
        if cautioned := (pairs.fit_severity >= Severity.WARNING).sum():
            others.append(OtherFits.CAUTIONED.state(count=cautioned))
        if len(variants):
            kind = OtherFits.SCENARIOS_CLOSE if is_open else OtherFits.SCENARIOS_OPEN
            others.append(kind.state(names=variants.scenario))
        if others:
            kind = OtherFits.OPEN if is_open else OtherFits.CLOSED
            own = kind.state(harvest_t=advised.harvest_t, name=advised.scenario)
            yield AdviceWarning.OPENS_OR_CLOSES.state(advised.region, advised=own, others=others)


def warning_columns(states: Iterable[State]) -> Row:
    """Return the advice table's two columns of warnings."""
    found = warnings_among(states)
    text = " ".join(with_stop(state.text) for state in found)
    return {"warnings": text or None, "warning_severity": int(gravest(found))}


def with_warnings(advice: pd.DataFrame, states: list[State], minor: Iterable[str]) -> pd.DataFrame:
    """Return the advice table with those of `states` that concern each row's region."""
    regions = list(advice.region.unique())
    own = {region: concerning(states, [region], regions) for region in regions}
    own |= {name: [each for each in own.get(name, ()) if each.table not in MODEL_TABLES] for name in minor}
    columns = pd.DataFrame([warning_columns(own[region]) for region in advice.region], advice.index)
    return advice.assign(**columns)
