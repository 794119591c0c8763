"""Tables that show how the ASM's fits change with the penalty weights."""

import pandas as pd

from herring.diagnostics.tables import OBJECTIVE_FALLS, PENALTY_WEIGHTS

WEIGHTS = ["spawn_weight", "catch_weight"]
ROUNDING = 1e-6


def penalty_weight_table(full_fits: pd.DataFrame, base_weights: tuple[float, float]) -> pd.DataFrame:
    """List each region's fits with one weight held at its base value while the other falls."""
    blocks = [
        rows[rows[held] == weight].sort_values(varied, ascending=False).assign(held=held)
        for _, rows in full_fits.groupby("region", sort=False)
        for held, varied, weight in zip(WEIGHTS, WEIGHTS[::-1], base_weights, strict=True)
    ]
    return pd.concat(blocks)[list(PENALTY_WEIGHTS.columns)]


def objective_falls(grid: pd.DataFrame) -> pd.DataFrame:
    """List the converged fits whose objective is above that of the fit at the next higher weight.

    Every term is positive, so the true minimum cannot fall as a weight rises. Such a fit is a local optimum.
    """
    converged = grid[grid.converged].sort_values(WEIGHTS)
    found = []
    for held, raised in zip(WEIGHTS, WEIGHTS[::-1], strict=True):
        higher = converged.groupby(["region", "peel", held]).objective.shift(-1)
        rows = converged.assign(raised=raised, objective_when_raised=higher)
        found.append(rows[higher < converged.objective - ROUNDING])
    return pd.concat(found)[list(OBJECTIVE_FALLS.columns)]
