"""The result files that the report reads. The Snakefile imports this, so it reads none of them."""

from herring.config.plan import Config

TABLES = """
    notes fits series retrospective retrospective_peels penalty_weights objective_falls
    advice advice_grid advice_scenarios forecast_from_age_1 forecast_peels minor_stocks
    trawl_forecast trawl_retrospective
    diagnostics at_age residuals runs_tests age_residuals age_lack_of_fit jitter self_test hindcast
    standard_errors profiles uncertainty sampler posterior_draws decision_table
    productivity ricker stock_recruit mortality mortality_by_age mortality_regression
    published_fits published_series published_advice harvest_history
"""
INPUTS = ("catch", "index", "weights")
SPAWN = ("by_year", "audit", "intervals", "sensitivity")


def source_paths(config: Config, *, survey: bool) -> dict[str, str]:
    """Each table's path, by the name that the report knows it by."""
    return (
        {name: config.table_path(name) for name in TABLES.split()}
        | {name: config.input_path(name) for name in INPUTS}
        | {f"spawn_{name}": config.spawn_path(name) for name in SPAWN if survey}
    )
