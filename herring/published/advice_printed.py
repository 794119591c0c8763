"""The printed tables that advice is compared with, and the printed trawl survey."""

from pathlib import Path

import pandas as pd

from herring.advice.recruitment import LEVELS
from herring.files.tables import Column, read_table
from herring.published.reader import REGION, YEAR

FISH_PER_PRINTED_UNIT = 1e5
RETROSPECTIVES = {"SoG": "recruit_forecast_sog", "WCVI": "recruit_forecast_wcvi"}
IN_THE_TEXT = pd.DataFrame(
    {
        "region": ["SoG", "WCVI"],
        "year": 2004,
        "prop_recruits_forecast": [0.20, 0.10],
        "adults_forecast_1e5": [11337.0, 2440.0],
        "recruits_forecast_1e5": [2834.0, 271.0],
        "category_forecast": ["average", "poor"],
    }
)
"""The forecasts for 2004, which Appendix 3 gives in its last paragraphs and in no table."""


def _columns(numbers: str, texts: str = "") -> list[Column]:
    kinds = [Column(name, "number") for name in numbers.split()]
    return kinds + [Column(name, "text") for name in texts.split()]


BY_LEVEL = " ".join(f"{name}_{level}_kt" for name in ("forecast", "harvest") for level in LEVELS)
RETROSPECTIVE = _columns(
    "prop_recruits_forecast prop_recruits_observed recruits_forecast_1e5 recruits_observed_1e5 "
    "adults_forecast_1e5 adults_observed_1e5",
    "category_forecast category_observed",
)
COLUMNS = {
    "forecast_2004": [REGION, *_columns(f"{BY_LEVEL} cutoff_kt")],
    "forecast_check_2003": [
        REGION,
        *_columns(
            "forecast_biomass_t observed_biomass_t roe_catch_t escapement_t",
            "forecast_recruitment observed_recruitment",
        ),
    ],
    "harvest_history": [REGION, YEAR, *_columns("value_kt", "quantity note")],
    "cutoffs": [REGION, YEAR, *_columns("cutoff_t")],
    "minor_stocks": [
        REGION,
        YEAR,
        *_columns("spawn_surface_t spawn_macrocystis_t spawn_dive_t spawn_total_t"),
        *_columns("catch_seine_t catch_gillnet_t catch_other_t total_stock_t"),
    ],
    "recruit_regression_sog": [
        YEAR,
        *_columns("prop_age_2_trawled prop_recruits_observed_next_year forecast_lower_95 forecast_upper_95"),
    ],
    **{name: [YEAR, *RETROSPECTIVE] for name in RETROSPECTIVES.values()},
}


def read_printed(folder: Path | None, name: str) -> pd.DataFrame:
    """A printed table; with no folder, its columns and no rows."""
    if folder is None:
        kinds = {each.name: "float64" if each.kind in ("number", "year") else "str" for each in COLUMNS[name]}
        return pd.DataFrame(columns=list(kinds)).astype(kinds)
    return read_table(folder / f"{name}.csv", COLUMNS[name]).reset_index(drop=True)


def printed_run_shares(folder: Path) -> pd.DataFrame:
    """region, year, prop_recruits: the springs of Appendix Table 3.3 for SoG, and of Table 3.2 for WCVI."""
    sog, wcvi = read_printed(folder, "recruit_regression_sog"), read_printed(folder, "recruit_forecast_wcvi")
    shares = [
        sog.assign(region="SoG", year=sog.year + 1, prop_recruits=sog.prop_recruits_observed_next_year),
        wcvi.assign(region="WCVI", prop_recruits=wcvi.prop_recruits_observed),
    ]
    return pd.concat(shares)[["region", "year", "prop_recruits"]].dropna()


def printed_trawl_forecasts(folder: Path | None) -> pd.DataFrame:
    """Appendix Tables 3.2 to 3.4 and the forecasts for 2004, under the names and units of our own tables."""
    parts = [read_printed(folder, name).assign(region=region) for region, name in RETROSPECTIVES.items()]
    table = pd.concat([*parts, IN_THE_TEXT] if folder else parts, ignore_index=True)
    limits = read_printed(folder, "recruit_regression_sog")
    table = table.merge(limits.assign(region="SoG", year=limits.year + 1), on=["region", "year"], how="left")
    millions = FISH_PER_PRINTED_UNIT / 1e6
    return table[["region", "year"]].assign(
        prop_recruits=table.prop_recruits_forecast,
        prop_lower_95=table.forecast_lower_95,
        prop_upper_95=table.forecast_upper_95,
        adults_millions=table.adults_forecast_1e5 * millions,
        recruits_millions=table.recruits_forecast_1e5 * millions,
        category=table.category_forecast.astype("string"),
        observed_prop_recruits=table.prop_recruits_observed,
        observed_adults_millions=table.adults_observed_1e5 * millions,
        observed_recruits_millions=table.recruits_observed_1e5 * millions,
        observed_category=table.category_observed.astype("string"),
    )
