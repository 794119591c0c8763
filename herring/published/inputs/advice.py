"""Supplies the advice's optional inputs from printed tables, in a run on the printed data."""

from pathlib import Path

import pandas as pd

from herring.advice.minor_stocks import SPAWN_PARTS
from herring.published.reader import read_printed

TRAWL_FILES = {"series": "recruit_regression_sog.csv", "tows": "trawl_tows_2003.csv"}
"""The printed file that stands in for each key of `advice.trawl`."""


def run_shares(folder: Path) -> pd.DataFrame:
    """Return the share of recruits in each spring's run, as region, year and prop_recruits.

    SoG's come from Appendix Table 3.3, and WCVI's from Appendix Table 3.2.
    """
    sog = read_printed(folder, "recruit_regression_sog", "year prop_recruits_observed_next_year")
    wcvi = read_printed(folder, "recruit_forecast_wcvi", "year prop_recruits_observed")
    shares = [
        sog.assign(region="SoG", year=sog.year + 1, prop_recruits=sog.prop_recruits_observed_next_year),
        wcvi.assign(region="WCVI", prop_recruits=wcvi.prop_recruits_observed),
    ]
    return pd.concat(shares)[["region", "year", "prop_recruits"]].dropna()


def spawn_parts(folder: Path) -> pd.DataFrame:
    """Return the minor stocks' index by survey method, with the column names of the spawn index's table."""
    table = read_printed(folder, "minor_stocks", " ".join(["region year", *SPAWN_PARTS.values()]))
    return table.rename(columns={printed: name for name, printed in SPAWN_PARTS.items()})
