# A small grid for a first look (`make quick`). These keys change those of config.yaml.
results: results-quick
peels: [0, 1, 2]
spawn_weights: [20, 100]
catch_weights: [100, 200]
diagnostics: {self_test_replicates: 10}
posterior: {chains: 2, tune: 100, draws: 200, most_draws: 200}  # too short to pass the checks on mixing
evaluation: {operating_models: [recent], replicates: 10, replicates_per_job: 5}
