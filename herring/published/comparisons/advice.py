"""Sets the advice beside that of Schweigert (2004), and checks his against the harvest rule."""

from pathlib import Path

import pandas as pd

from herring.advice.harvest import harvest, harvest_t
from herring.advice.states import LEVELS
from herring.advice.tables import DRAFT_ADVICE, FORECAST_FROM_AGE_1
from herring.config.plan import Config
from herring.config.regions import region_order
from herring.config.rules import CUTOFF, STANDARD_RULES
from herring.diagnostics.tables import PROFILE_LIMITS
from herring.published.reader import read_printed
from herring.published.tables import advice as tables
from herring.tables import Reader, Row, Table, Written

T_PER_KT = 1000
MILLIONS_PER_PRINTED_UNIT = 0.1
ROUNDING_T = 50
"""Table 4.2 is printed to the nearest 100 t."""
TABLE_4_1_YEAR, TABLE_4_3_YEAR = 2003, 2004
KEY = ["region", "year"]
IN_THE_TEXT = {
    "region": ["SoG", "WCVI"],
    "year": 2004,
    "prop_recruits_forecast": [0.20, 0.10],
    "adults_forecast_1e5": [11337.0, 2440.0],
    "recruits_forecast_1e5": [2834.0, 271.0],
    "category_forecast": ["average", "poor"],
}
"""The forecasts for 2004, which Appendix 3 gives in its last paragraphs and in no table."""


def compare(config: Config, read: Reader) -> Written:
    """Return the advice's tables with the printed values added, and the tables that compare the two."""
    if (folder := config.published) is None:
        return {}

    def beside(table: Table, printed: pd.DataFrame) -> pd.DataFrame:
        """Return our rows, with each column of `printed` for which the table has a `printed_` column."""
        assert table.amends
        ours = read(table.amends)
        keyed = printed.astype(ours.dtypes[KEY].to_dict()).set_index(KEY).add_prefix("printed_")
        return ours.merge(keyed.filter(list(table.columns)).reset_index(), on=KEY, how="left")

    minor = "region year spawn_total_t catch_seine_t catch_gillnet_t catch_other_t total_stock_t"
    table_4_1 = read_printed(
        folder,
        "forecast_check_2003",
        "region forecast_biomass_t observed_biomass_t roe_catch_t escapement_t "
        "forecast_recruitment observed_recruitment",
    )
    history = read_printed(folder, "harvest_history", "region year value_kt quantity note")
    cutoffs = read_printed(folder, "cutoffs", "region year cutoff_t")
    recruits = trawl_forecasts(folder)
    table_4_3 = beside_table_4_3(read(DRAFT_ADVICE), folder)
    return {
        tables.MINOR_STOCKS: beside(tables.MINOR_STOCKS, read_printed(folder, "minor_stocks", minor)),
        tables.FORECAST_PEELS: beside(tables.FORECAST_PEELS, table_4_1.assign(year=TABLE_4_1_YEAR)),
        tables.TRAWL_FORECAST: beside(tables.TRAWL_FORECAST, recruits),
        tables.TRAWL_RETROSPECTIVE: beside(tables.TRAWL_RETROSPECTIVE, recruits),
        tables.HARVEST_HISTORY: history_against_rule(history[history.region.isin(config.regions)], cutoffs),
        tables.PUBLISHED_ADVICE: table_4_3.assign(**our_profile_limits(config, read, table_4_3.region)),
        tables.ADOPTED_ADVICE: beside_adopted(table_4_3, folder),
    }


def trawl_forecasts(folder: Path) -> pd.DataFrame:
    """Return the printed forecasts of recruits (Appendix 3), with the names and units of our own tables."""
    columns = "year " + " ".join(
        f"prop_recruits_{kind} recruits_{kind}_1e5 adults_{kind}_1e5 category_{kind}"
        for kind in ("forecast", "observed")
    )
    parts = [
        read_printed(folder, f"recruit_forecast_{region.lower()}", columns).assign(region=region)
        for region in ("SoG", "WCVI")
    ]
    limits = read_printed(folder, "recruit_regression_sog", "year forecast_lower_95 forecast_upper_95")
    table = pd.concat([*parts, pd.DataFrame(IN_THE_TEXT)], ignore_index=True)
    table = table.merge(limits.assign(region="SoG", year=limits.year + 1), on=KEY, how="left")
    named = table[KEY].assign(prop_lower_95=table.forecast_lower_95, prop_upper_95=table.forecast_upper_95)
    for prefix, kind in (("", "forecast"), ("observed_", "observed")):
        named[f"{prefix}prop_recruits"] = table[f"prop_recruits_{kind}"]
        named[f"{prefix}category"] = table[f"category_{kind}"]
        for fish in ("adults", "recruits"):
            named[f"{prefix}{fish}_millions"] = table[f"{fish}_{kind}_1e5"] * MILLIONS_PER_PRINTED_UNIT
    return named


def history_against_rule(history: pd.DataFrame, cutoffs: pd.DataFrame) -> pd.DataFrame:
    """Set Table 4.2's recommended yields beside what the 20% rule gives for its forecasts.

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
    return tables.HARVEST_HISTORY.frame(
        sorted(rows, key=lambda row: (region_order(row["region"]), row["year"]))
    )


def _judged(row: Row) -> Row:
    """Compare a year's yield with the rule's. It departs only if rounding cannot explain the difference."""
    forecast_t, cutoff_t, yield_t = row.get("forecast_t"), row["cutoff_t"], row.get("recommended_yield_t")
    if forecast_t is None or yield_t is None or pd.isna(forecast_t + yield_t):
        return {}
    rule = STANDARD_RULES[CUTOFF].for_stock(CUTOFF, cutoff_t)
    least = harvest_t(rule, forecast_t - ROUNDING_T) - ROUNDING_T
    most = harvest_t(rule, forecast_t + ROUNDING_T) + ROUNDING_T
    return {
        "rule_harvest_t": harvest_t(rule, forecast_t),
        "departure_t": yield_t - harvest_t(rule, forecast_t),
        "departed": not least <= yield_t <= most,
        "catch_above_rule": row["roe_catch_t"] > most if "roe_catch_t" in row else None,
        "limited_by": harvest(rule, forecast_t).limited_by,
    }


def beside_table_4_3(advice: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """Set our advice for 2004 beside Table 4.3, with a row for each printed region and level."""
    by_level = " ".join(f"forecast_{level}_kt harvest_{level}_kt" for level in LEVELS)
    limits = "profile_lower_95_kt profile_upper_95_kt"
    printed = read_printed(folder, "forecast_2004", f"region cutoff_kt {by_level} {limits}")
    advice = advice[advice.year == TABLE_4_3_YEAR]
    levels = advice.dropna(subset="recruitment").set_index(["region", "recruitment"])
    ours = levels[["selected", "forecast_t", "harvest_t"]].to_dict("index")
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
                "rule_on_printed_t": harvest_t(
                    STANDARD_RULES[CUTOFF].for_stock(CUTOFF, cutoff_t), forecast_t
                ),
                "printed_profile_lower_95_t": each["profile_lower_95_kt"] * T_PER_KT,
                "printed_profile_upper_95_t": each["profile_upper_95_kt"] * T_PER_KT,
            }
            rows.append(ours.get((each["region"], level), {"selected": False}) | row)
    table = tables.PUBLISHED_ADVICE.frame(rows)
    return table.assign(forecast_difference=table.forecast_t / table.printed_forecast_t - 1)


def our_profile_limits(config: Config, read: Reader, regions: pd.Series) -> dict[str, pd.Series]:
    """Return our profile limits for the forecast that section 4 of the report profiles.

    Its recruits are the survivors of the 1+ fish, so it belongs to no level of recruitment.
    """
    limits = read(PROFILE_LIMITS).query("quantity == 'forecast_from_age_1_t'")
    limits = limits[limits.scenario == config.advice.scenario].set_index("region")
    return {
        "forecast_from_age_1_t": regions.map(read(FORECAST_FROM_AGE_1).set_index("region").forecast_t),
        "profile_lower_95_t": regions.map(limits.lower_95),
        "profile_upper_95_t": regions.map(limits.upper_95),
    }


def beside_adopted(table_4_3: pd.DataFrame, folder: Path) -> list[Row]:
    """Set our advice beside what was adopted, as the next year's Table 4.2 prints it.

    That table names no level of recruitment, so the level is found by matching its forecast in Table 4.3.
    """
    history = read_printed(folder, "harvest_history_2005", "region year quantity value_kt")
    adopted_t = (history.set_index([*KEY, "quantity"]).value_kt * T_PER_KT).round().to_dict()
    rows = []
    for region, levels in table_4_3.groupby("region", sort=False):
        forecast_t, yield_t, quota_t = (
            adopted_t.get((region, TABLE_4_3_YEAR, name), float("nan"))
            for name in ("forecast", "recommended_yield", "roe_quota")
        )
        row: Row = {"region": region, "year": TABLE_4_3_YEAR, "roe_quota_t": quota_t}
        row |= {"adopted_forecast_t": forecast_t, "adopted_harvest_t": yield_t}
        for each in levels.to_dict("records"):
            if each["selected"]:
                row |= {name: each[name] for name in ("recruitment", "forecast_t", "harvest_t")}
                row["harvest_difference_t"] = each["harvest_t"] - yield_t
            if round(abs(each["printed_forecast_t"] - forecast_t), 6) <= ROUNDING_T:
                row["adopted_recruitment"] = each["recruitment"]
                row["harvest_at_adopted_level_t"] = each["harvest_t"]
        rows.append(row)
    return rows
