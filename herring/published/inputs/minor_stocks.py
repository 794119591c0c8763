"""Tables 2.1 and 2.2, the minor stocks, as rows of the catch and index tables."""

import pandas as pd

from herring.published.inputs.appendix import KEY, with_fishery

GEARS = {"catch_seine_t": "Seine", "catch_gillnet_t": "Gillnet", "catch_other_t": "Other"}


def minor_catch(table: pd.DataFrame) -> pd.DataFrame:
    """These tables give no months, so a catch of the roe era is taken as a spring catch."""
    rows = table.rename(columns=GEARS).melt(["region", "year"], list(GEARS.values()), "gear", "catch_t")
    landed = with_fishery(rows.assign(months="Jan-Apr")).query("catch_t > 0")
    return landed.groupby(KEY, as_index=False).catch_t.sum().round({"catch_t": 2})


def minor_index(table: pd.DataFrame) -> pd.DataFrame:
    spawned = table[table.spawn_total_t > 0]
    return spawned.rename(columns={"spawn_total_t": "spawn_index_t"})[["region", "year", "spawn_index_t"]]
