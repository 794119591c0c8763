"""The effect of the penalty weights, and our results beside the printed ones."""

import pandas as pd

WEIGHTS = ["spawn_weight", "catch_weight"]
RESULTS = ["objective", "natural_mortality", "current_biomass_t", "q", "forecast_adults_t"]
ROUNDING = 1e-6


def penalty_weight_table(
    full_fits: pd.DataFrame, base_weights: tuple[float, float], printed: pd.DataFrame
) -> pd.DataFrame:
    """Section 3.2's layout: for each region, one weight is held while the other falls from its highest."""
    blocks = [
        rows[rows[held] == weight].sort_values(varied, ascending=False).assign(held=held)
        for _, rows in full_fits.groupby("region", sort=False)
        for held, varied, weight in zip(WEIGHTS, WEIGHTS[::-1], base_weights, strict=True)
    ]
    table = pd.concat(blocks, ignore_index=True)[
        ["region", "held", *WEIGHTS, *RESULTS, "converged", "status"]
    ]
    names = [f"printed_{name}" for name in RESULTS]
    return table.join(
        printed.set_index(["region", *WEIGHTS]).add_prefix("printed_")[names], on=["region", *WEIGHTS]
    )


def objective_falls(grid: pd.DataFrame) -> pd.DataFrame:
    """Converged fits whose objective is above that of the next higher weight.

    Every term is positive, so the true minimum cannot fall as a weight rises. Such a fit is a local optimum.
    """
    converged = grid[grid.converged].sort_values(WEIGHTS)
    found = []
    for held, raised in zip(WEIGHTS, WEIGHTS[::-1], strict=True):
        higher = converged.groupby(["region", "peel", held]).objective.shift(-1)
        rows = converged.assign(raised=raised, objective_when_raised=higher)
        found.append(rows[higher < converged.objective - ROUNDING])
    columns = ["region", "peel", *WEIGHTS, "objective", "raised", "objective_when_raised"]
    return pd.concat(found, ignore_index=True)[columns].astype({"raised": "str"})


def beside_printed_series(base_series: pd.DataFrame, reconstruction: pd.DataFrame) -> pd.DataFrame:
    """Our spawning biomass and recruits beside Appendix 2's, which counts fish in hundred thousands."""
    printed = reconstruction[["region", "year"]].assign(
        printed_spawning_biomass_t=reconstruction.spawning_biomass_t,
        printed_recruits_millions=reconstruction.n_age_2 / 10,
    )
    return base_series[["region", "year", "spawning_biomass_t", "recruits_millions"]].merge(printed)


def beside_printed(base_fits: pd.DataFrame, parameters: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """M and q beside Appendix 2's, with the error in spawning biomass from `beside_printed_series`."""
    ordered = series.sort_values("year")
    error = ordered.spawning_biomass_t / ordered.printed_spawning_biomass_t - 1
    table = base_fits[["region", "natural_mortality", "q"]].merge(
        parameters.set_index("region").add_prefix("printed_").reset_index()
    )
    return table.assign(
        median_biomass_error=table.region.map(error.abs().groupby(ordered.region).median()).astype(float),
        last_biomass_error=table.region.map(error.groupby(ordered.region).last()).astype(float),
    )
