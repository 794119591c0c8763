"""The advice beside the printed tables of Schweigert 2004, and those tables against the harvest rule."""

import pandas as pd

from herring.advice.harvest import HARVEST_RATE, harvest_t, limited_by
from herring.advice.recruitment import LEVELS
from herring.advice.tables import FLAG, INTEGER, TEXT, Row, numbers, texts, typed
from herring.config.plan import Config
from herring.config.regions import region_order
from herring.tables import Reader, Written

T_PER_KT = 1000
ROUNDING_T = 50
"""Table 4.2 is printed to the nearest 100 t."""
QUANTITIES = ("forecast", "recommended_yield", "roe_quota", "roe_catch")

HISTORY = {
    "region": TEXT,
    "year": INTEGER,
    **numbers(*(f"{name}_t" for name in QUANTITIES), "cutoff_t"),
    "cutoff_year": INTEGER,
    **numbers("rule_harvest_t", "departure_t"),
    "departed": FLAG,
    "catch_above_rule": FLAG,
    **texts("limited_by", "note"),
}
BESIDE_TABLE_4_3 = {
    **texts("region", "recruitment"),
    "selected": FLAG,
    **numbers("forecast_t", "printed_forecast_t", "forecast_difference", "harvest_t", "printed_harvest_t"),
    **numbers("printed_cutoff_t", "rule_on_printed_t"),
}


def history_against_rule(history: pd.DataFrame, cutoffs: pd.DataFrame) -> pd.DataFrame:
    """Table 4.2's recommended yields beside what the 20% rule makes of its forecasts.

    Cutoffs are printed for four seasons only. A year takes the latest by then, or else the first.
    """
    rows = []
    for (region, year), printed in history.groupby(["region", "year"], sort=False):
        known = cutoffs[cutoffs.region == region].set_index("year").cutoff_t.sort_index()
        if known.empty:
            continue
        cutoff_year = max(known.index[known.index <= year], default=known.index[0])
        row: Row = {
            "region": region,
            "year": year,
            "cutoff_t": known[cutoff_year],
            "cutoff_year": cutoff_year,
        }
        row |= {f"{each.quantity}_t": round(each.value_kt * T_PER_KT, 0) for each in printed.itertuples()}
        row["note"] = "; ".join(printed.note.dropna().unique()) or None
        rows.append(row | _judged(row))
    return typed(sorted(rows, key=lambda row: (region_order(row["region"]), row["year"])), HISTORY)


def _judged(row: Row) -> Row:
    """A year departs from the rule if no values that round to the printed ones would satisfy it."""
    forecast_t, cutoff_t, yield_t = row.get("forecast_t"), row["cutoff_t"], row.get("recommended_yield_t")
    if forecast_t is None or yield_t is None or pd.isna(forecast_t + yield_t):
        return {}
    least = harvest_t(forecast_t - ROUNDING_T, cutoff_t) - ROUNDING_T
    most = harvest_t(forecast_t + ROUNDING_T, cutoff_t) + ROUNDING_T
    return {
        "rule_harvest_t": harvest_t(forecast_t, cutoff_t),
        "departure_t": yield_t - harvest_t(forecast_t, cutoff_t),
        "departed": not least <= yield_t <= most,
        "catch_above_rule": row["roe_catch_t"] > most if "roe_catch_t" in row else None,
        "limited_by": limited_by(forecast_t, cutoff_t),
    }


def beside_table_4_3(advice: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """A row for each region and level that was printed. `forecast_difference` is ours / printed − 1."""
    ours = {
        (row["region"], row["recruitment"]): row
        for row in advice.dropna(subset="recruitment").to_dict("records")
    }
    rows = []
    for each in printed[printed.region.isin(advice.region)].to_dict("records"):
        for level in LEVELS:
            forecast_t, cutoff_t = each[f"forecast_{level}_kt"] * T_PER_KT, each["cutoff_kt"] * T_PER_KT
            row = {
                "region": each["region"],
                "recruitment": level,
                "printed_forecast_t": forecast_t,
                "printed_harvest_t": each[f"harvest_{level}_kt"] * T_PER_KT,
                "printed_cutoff_t": cutoff_t,
                "rule_on_printed_t": harvest_t(forecast_t, cutoff_t, HARVEST_RATE),
            }
            rows.append(ours.get((each["region"], level), {"selected": False}) | row)
    table = typed(rows, BESIDE_TABLE_4_3)
    return table.assign(forecast_difference=table.forecast_t / table.printed_forecast_t - 1)


def compare(config: Config, read: Reader) -> Written:
    return {}
