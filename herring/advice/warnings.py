"""What a reader should know before relying on a harvest, and the advice table's columns that say it."""

from collections.abc import Iterable, Iterator

import pandas as pd

from herring.advice.states import Doubt, NoAdvice, Rule
from herring.config.plan import called
from herring.states import Severity, State, gravest, warnings_among
from herring.stock.concerns import concerning
from herring.tables import Row
from herring.text import about_t, listed, with_stop

MODEL_TABLES = ("ages", "weights")
"""Those that a minor stock's advice does not use."""


def of_advice(advice: pd.DataFrame, trawl_forecast: pd.DataFrame) -> Iterator[State]:
    """A stock with no Cutoff or no converged fit has a warning of that already."""
    for row in advice[advice.no_advice_kind.isin([NoAdvice.NO_INDEX])].itertuples():
        yield Doubt.NO_ADVICE.state(row.region, table="index", year=int(row.year) - 1, why=row.no_advice)
    for region, levels in advice[advice.rule.isin([Rule.TRAWL])].groupby("region", sort=False):
        forecasts = trawl_forecast[trawl_forecast.region == region].dropna(subset="category")
        if forecasts.category.nunique() > 1:
            harvest_t = levels.set_index("recruitment").harvest_t
            outcomes = (
                f"{row.category} with “{row.calibration}”, "
                f"{'which is in use, for' if row.in_use else 'which would give'} a harvest of "
                f"{about_t(harvest_t[row.category])}"
                for row in forecasts.sort_values("in_use", ascending=False).itertuples()
            )
            yield Doubt.CALIBRATION.state(region, outcomes="; and ".join(outcomes))


def of_other_fits(grid: pd.DataFrame, scenarios: pd.DataFrame) -> Iterator[State]:
    """From `advice_grid` and `advice_scenarios`: where a plausible fit would open or close a fishery."""
    grid, scenarios = grid.dropna(subset="harvest_t"), scenarios.dropna(subset="harvest_t")
    for advised in scenarios[scenarios.sets_advice].itertuples():
        is_open = advised.harvest_t > 0
        pairs, variants = (
            rows[rows.plausible & (rows.region == advised.region) & ((rows.harvest_t > 0) != is_open)]
            for rows in (grid, scenarios)
        )
        cautioned = (pairs.fit_severity >= Severity.WARNING).sum()
        doubt = f" ({cautioned} of them with a caution on the fit)" if cautioned else ""
        plausible = grid.plausible[grid.region == advised.region]
        fitted, whose = plausible.sum(), "" if plausible.all() else " with a plausible fit"
        whose += "" if advised.is_base else " in the base model"
        where = [f"at {len(pairs)} of {fitted} pairs of weights{whose}{doubt}"] if len(pairs) else []
        where += [f"under {listed(f'“{name}”' for name in variants.scenario)}"] if len(variants) else []
        if where:
            state, other = (
                (f"open ({about_t(advised.harvest_t)})", "closed") if is_open else ("closed", "open")
            )
            yield Doubt.OPENS_OR_CLOSES.state(
                advised.region,
                name=called(advised.scenario),
                state=state,
                other=other,
                where=", and ".join(where),
            )


def warning_columns(states: Iterable[State]) -> Row:
    found = warnings_among(states)
    text = " ".join(with_stop(state.text) for state in found)
    return {"warnings": text or None, "warning_severity": int(gravest(found))}


def with_warnings(advice: pd.DataFrame, states: list[State], minor: Iterable[str]) -> pd.DataFrame:
    """The advice table, with those of `states` that concern each row's region."""
    regions = list(advice.region.unique())
    own = {region: concerning(states, [region], regions) for region in regions}
    own |= {name: [each for each in own[name] if each.table not in MODEL_TABLES] for name in minor}
    columns = pd.DataFrame([warning_columns(own[region]) for region in advice.region], advice.index)
    return advice.assign(**columns)
