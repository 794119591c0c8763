"""The three kinds of interval side by side, with the spread of the estimates across the weight grid."""

import pandas as pd

from herring.diagnostics.standard_errors import CAUTION

KEY = ["region", "quantity"]


def side_by_side(
    errors: pd.DataFrame, limits: pd.DataFrame, posterior: pd.DataFrame, grid: pd.DataFrame
) -> pd.DataFrame:
    """A row for each quantity that is not yearly. `grid` has region, quantity and each fit's value."""

    def single(table: pd.DataFrame, columns: list[str], prefix: str) -> pd.DataFrame:
        rows = table[table.year.isna()] if "year" in table else table
        return rows.set_index(KEY)[columns].add_prefix(prefix)

    ends = ["lower_95", "upper_95"]
    spread = grid.groupby(KEY).value.agg(grid_lowest="min", grid_highest="max", grid_fits="count")
    table = single(errors, ["estimate", "standard_error", *ends], "")
    table = table[table.standard_error > 0]  # A fixed M or q is no estimate.
    for more in (
        single(limits, ends, "profile_"),
        single(posterior, ["median", *ends], "posterior_"),
        spread,
    ):
        table = table.join(more)
    return table.reset_index().assign(caution=CAUTION)
