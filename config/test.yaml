# The smallest grid that reaches the report, for the tests. These keys change those of config.yaml.
results: results-test
regions: [HG, SoG]
peels: [0, 1]
spawn_weights: [20, 100]
catch_weights: [100]
# This leaves cap_300 and balanced.
scenarios: {weights_before_2003: null, m_by_age: null, francis: null, corrected_index: null, low_dive_q: null}
spawn: {intervals: {replicates: 100}}
biology: {replicates: 1000}
diagnostics: {jitter_starts: 3, self_test_replicates: 3}
posterior: {chains: 2, tune: 40, draws: 40, most_draws: 40}
evaluation: {operating_models: [depensatory], years: 3, replicates: 3}
