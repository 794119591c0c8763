"""The advice table as plain text, for the end of a run."""

import pandas as pd

from herring.advice.states import BASES, Basis, Limit, source_note
from herring.states import Severity
from herring.text import aligned

NUMBERS = ("Forecast (t)", "Cutoff (t)", "Limit (t)", "Harvest (t)")


def summary(advice: pd.DataFrame, options: pd.DataFrame) -> str:
    """Return a line for each region, with its harvest or why there is none. `options` is `harvest_options`.

    A column that no region uses, such as the Cutoff under DFO's present rules, is left out.
    """
    chosen = options[options.chosen].set_index("region")
    shown = advice.sort_values("selected", ascending=False, kind="stable").drop_duplicates("region")
    shown = shown.set_index("region", drop=False).loc[advice.region.unique()]
    lines = pd.DataFrame([_line(row, chosen) for _, row in shown.iterrows()]).dropna(axis=1, how="all")
    right = [place for place, heading in enumerate(lines) if heading in NUMBERS]
    table = aligned([list(lines), *lines.fillna("-").values.tolist()], right)

    used = set(shown.rule[shown.selected])
    notes = [f"{basis.capitalize()}: {meaning}." for basis, meaning in BASES.items() if basis in used]
    if Basis.MODEL in used:
        notes.append("The balanced model's forecast is next season's spawning biomass with no fishing.")
    else:
        notes += [note for name in advice.scenario.dropna().unique() for note in source_note(name)]
    rules = chosen[chosen.kind != "cutoff"].drop_duplicates("rule")
    notes += [f"{row.rule}: {row.description}." for row in rules.itertuples() if row.kind != "no_fishing"]
    if len(rules):
        notes.append(
            "Scientists offer rules as options, and managers choose. These are set in `advice.rule`."
        )
    notes += model_forecasts(advice)
    return "\n".join([*table, "", *notes] if notes else table)


def model_forecasts(advice: pd.DataFrame) -> list[str]:
    """Return the lines that give the balanced model's own forecast, where that does not set the advice."""
    rows = advice.dropna(subset="model_harvest_t").drop_duplicates("region")
    each = [
        f"  {row.region} {_tonnes(row.model_forecast_t)} t (cv {row.model_forecast_cv:.2f}), "
        f"for a harvest of {_tonnes(row.model_harvest_t)} t"
        for row in rows.itertuples()
    ]
    lead = "The model's own forecasts set no advice. With its own recruits, they are:"
    return [lead, *each] if each else []


def _line(row: pd.Series, chosen: pd.DataFrame) -> dict[str, str | None]:
    """Return one region's cells by heading. A cell that does not apply is None."""
    in_shares = row.region in chosen.index and chosen.kind[row.region] != "cutoff"
    return {
        "Region": row.region,
        "Year": f"{row.year:.0f}",
        "Recruitment": row.recruitment if row.selected and pd.notna(row.recruitment) else None,
        "Forecast (t)": _tonnes(row.forecast_t) if row.selected else "-",
        "Cutoff (t)": None if in_shares else _tonnes(row.cutoff_t),
        "Limit (t)": _tonnes(row.limit_t) if in_shares else None,
        "Harvest (t)": _tonnes(row.harvest_t) if row.selected else "-",
        "Rule": row.harvest_rule if in_shares else None,
        "Basis": _basis(row) if row.selected else f"no advice: {row.no_advice}",
    }


def _tonnes(value: float) -> str | None:
    return None if pd.isna(value) else f"{value:,.0f}"


def _basis(row: pd.Series) -> str:
    rate = f"{100 * row.harvest_rate:g}%"
    if row.rule in (Basis.MINOR, Basis.MINOR_BY_AGE):
        words = f"{row.rule}; {rate} of the {row.year - 1:.0f} biomass"
    else:
        limit = Limit(row.limited_by).state(rate=rate).text
        words = limit if row.rule == Basis.MODEL else f"{row.rule}; {limit}"
    is_grave = pd.notna(row.warning_severity) and row.warning_severity == Severity.GRAVE
    return f"{words}; MAY BE FAR WRONG, see the warnings" if is_grave else words
