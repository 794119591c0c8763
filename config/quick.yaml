# A small grid for a first look (`make quick`). These keys change those of config.yaml.
results: results-quick
peels: [0, 1, 2]
spawn_weights: [20, 100]
catch_weights: [100, 200]
