"""The tables that the per-region steps write a part of. The Snakefile imports this, so it imports nothing."""

DIAGNOSE = {
    "at_age": "year age numbers_millions spawners_millions availability gillnet_selectivity weight_g "
    "natural_mortality",
    "residuals": "series year unit observed predicted residual standardised",
    "runs_tests": "series count runs p_value rmse standardised_rmse",
    "age_residuals": "fishery year age observed_share predicted_share residual",
    "age_lack_of_fit": "fishery year sample_size lack_of_fit degrees_of_freedom",
    "jitter": "start converged objective natural_mortality current_biomass_t change reached_best",
    "self_test": "replicate converged natural_mortality_error q_error current_biomass_error "
    "spawning_biomass_error",
    "hindcast": "peel year observed_t predicted_t naive_t",
    "parameters": "parameter estimate standard_error",
    "standard_errors": "quantity year estimate standard_error lower_95 upper_95",
    "profiles": "quantity value change change_ages change_catch change_spawn change_priors",
    "profile_limits": "quantity estimate lower_95 upper_95",
}
POSTERIOR = {
    "sampler": "status chains draws divergences max_r_hat min_ess slowest_parameter slowest_r_hat "
    "slowest_ess",
    "posterior": "quantity year median lower_95 upper_95 r_hat ess_bulk ess_tail",
    "posterior_draws": "chain draw diverging natural_mortality q current_biomass_t forecast_adults_t "
    "forecast_from_age_1_t forecast_poor_t forecast_average_t forecast_good_t",
    "decision_table": "recruitment catch_t cutoff_t p_below_cutoff harvest_rate p_above_harvest_rate",
}
COLUMNS = {name: ["region", *columns.split()] for name, columns in (DIAGNOSE | POSTERIOR).items()}
_NOT_FLOAT = {
    "string": "region series unit fishery parameter quantity status slowest_parameter recruitment",
    "Int64": "year age count runs degrees_of_freedom start replicate peel chains draws divergences "
    "chain draw",
    "bool": "converged reached_best diverging",
}
TYPES = {column: kind for kind, columns in _NOT_FLOAT.items() for column in columns.split()}
