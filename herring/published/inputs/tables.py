"""The four input tables of the 2003 assessment."""

import pandas as pd

from herring.published.inputs.appendix import age_table, catch_table
from herring.published.inputs.minor_stocks import minor_catch, minor_index
from herring.published.inputs.weight_at_age import estimate_weights

SOURCES = ("catch_at_age", "catch_fill", "reconstruction", "minor_stocks")


def input_tables(
    catch_at_age: pd.DataFrame,
    catch_fill: pd.DataFrame,
    reconstruction: pd.DataFrame,
    minor_stocks: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """The regions and years of Appendix 2 get all four tables; the minor stocks, catch and index."""
    rows = catch_at_age[catch_at_age.region.isin(reconstruction.region)]
    weights = pd.concat(
        {
            region: estimate_weights(rows[rows.region == region], years.sort_values().to_numpy())
            for region, years in reconstruction.groupby("region").year
        },
        names=["region"],
    )
    index = reconstruction.dropna(subset="spawn_index_t")[["region", "year", "spawn_index_t"]]
    return {
        "catch": pd.concat([catch_table(rows, catch_fill), minor_catch(minor_stocks)], ignore_index=True),
        "ages": age_table(rows),
        "weights": weights.reset_index("region").reset_index(drop=True),
        "index": pd.concat([index, minor_index(minor_stocks)], ignore_index=True),
    }
