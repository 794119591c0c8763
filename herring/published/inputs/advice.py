"""Printed tables that stand in for a user's own inputs to the advice, while the data are the printed ones."""

from pathlib import Path

import pandas as pd

from herring.advice.minor_stocks import SPAWN_PARTS
from herring.published.reader import read_printed

TRAWL_FILES = {"series": "recruit_regression_sog.csv", "tows": "trawl_tows_2003.csv"}
"""By their keys under `advice.trawl`."""


def run_shares(folder: Path) -> pd.DataFrame:
    """region, year, prop_recruits: the springs of Appendix Table 3.3 for SoG, and of Table 3.2 for WCVI."""
    sog = read_printed(folder, "recruit_regression_sog", "year prop_recruits_observed_next_year")
    wcvi = read_printed(folder, "recruit_forecast_wcvi", "year prop_recruits_observed")
    shares = [
        sog.assign(region="SoG", year=sog.year + 1, prop_recruits=sog.prop_recruits_observed_next_year),
        wcvi.assign(region="WCVI", prop_recruits=wcvi.prop_recruits_observed),
    ]
    return pd.concat(shares)[["region", "year", "prop_recruits"]].dropna()


def spawn_parts(folder: Path) -> pd.DataFrame:
    """The minor stocks' index by method of survey, under the names of the spawn index's own table."""
    table = read_printed(folder, "minor_stocks", " ".join(["region year", *SPAWN_PARTS.values()]))
    return table.rename(columns={printed: name for name, printed in SPAWN_PARTS.items()})
