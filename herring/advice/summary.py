"""The advice table as plain text."""

import pandas as pd

from herring.advice.states import RULES, Limit, source_note
from herring.states import Severity
from herring.text import aligned

HEADINGS = ("Region", "Year", "Recruitment", "Forecast (t)", "Cutoff (t)", "Harvest (t)", "Basis")
RIGHT_ALIGNED = range(3, 6)


def summary(advice: pd.DataFrame) -> str:
    """A line for each region of the advice table: the selected harvest, or why there is none."""
    lines, rules = [HEADINGS], set()
    for region, rows in advice.groupby("region", sort=False):
        chosen = rows[rows.selected.astype(bool)]
        row = (chosen if len(chosen) else rows).iloc[0]
        if chosen.empty:
            why = f"no advice: {row.no_advice}"
            lines.append((region, f"{row.year:.0f}", "-", "-", _tonnes(row.cutoff_t), "-", why))
            continue
        level = "-" if pd.isna(row.recruitment) else row.recruitment
        tonnes = _tonnes(row.forecast_t), _tonnes(row.cutoff_t), _tonnes(row.harvest_t)
        is_grave = pd.notna(row.warning_severity) and row.warning_severity == Severity.GRAVE
        grave = "; MAY BE FAR WRONG, see the warnings" if is_grave else ""
        lines.append((region, f"{row.year:.0f}", level, *tonnes, _basis(row) + grave))
        rules.add(row.rule)
    table = aligned(lines, RIGHT_ALIGNED)
    notes = [f"{rule.capitalize()}: {meaning}." for rule, meaning in RULES.items() if rule in rules]
    notes += [note for name in advice.scenario.dropna().unique() for note in source_note(name)]
    notes += filter(None, [model_forecasts(advice)])
    return "\n".join([*table, "", *notes] if notes else table)


def model_forecasts(advice: pd.DataFrame) -> str:
    rows = advice.dropna(subset="model_harvest_t").drop_duplicates("region")
    each = "".join(
        f"\n  {row.region} {_tonnes(row.model_forecast_t)} t (cv {row.model_forecast_cv:.2f}), "
        f"for a harvest of {_tonnes(row.model_harvest_t)} t"
        for row in rows.itertuples()
    )
    return each and f"The model's own forecasts set no advice. With its own recruits, they are:{each}"


def _tonnes(value: float) -> str:
    return "-" if pd.isna(value) else f"{value:,.0f}"


def _basis(row: pd.Series) -> str:
    rate = f"{100 * row.harvest_rate:g}%"
    if pd.isna(row.recruitment):
        return f"{row.rule}; {rate} of the {row.year - 1:.0f} biomass"
    return f"{row.rule}; {Limit(row.limited_by).state(rate=rate)}"
