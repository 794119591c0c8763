# Today's procedure (`make today`). These keys change those of config.yaml, in any folder and for any data.
# The balanced model sets the advice, by rules in shares of its unfished biomass. docs/advice.md explains them.
results: results-today

# The age-structured model and its weight grid still run, as a sensitivity.
model: {samples_without_catch: all}
scenarios:
  balanced: {kind: balanced}
  weights_before_2003: null
  m_by_age: null
  cap_300: null
  francis: null
  corrected_index: null
  low_dive_q: null

advice:
  scenario: balanced
  # Scientists offer rules as options, and managers choose. These are from DFO's Science Response on Pacific
  # herring and, for SoG, its report of 2024. PRD's is the one that DFO published before 2025.
  rule:
    HG: no_fishing
    PRD: ramp_30_60_5
    CC: ramp_30_60_10_cap_5000
    SoG: ramp_30_60_14
    WCVI: ramp_30_60_10_cap_2000
  default_rule: ramp_30_60_10  # for any other stock, but not for the minor stocks A27 and A2W
  rules:
    no_fishing: {kind: no_fishing}
    ramp_30_60_5: {kind: hockey_stick, rate: 0.05, share: 0.3, upper_share: 0.6, regions: [PRD]}
    ramp_30_60_10_cap_2500: {kind: hockey_stick, rate: 0.1, share: 0.3, upper_share: 0.6, cap_t: 2500, regions: [PRD]}
    escapement_50_10: {kind: escapement, rate: 0.1, share: 0.5, regions: [PRD, CC]}
    escapement_50_20: {kind: escapement, rate: 0.2, share: 0.5, regions: [PRD]}
    ramp_30_60_10_cap_5000: {kind: hockey_stick, rate: 0.1, share: 0.3, upper_share: 0.6, cap_t: 5000, regions: [CC]}
    ramp_30_60_5_cap_5000: {kind: hockey_stick, rate: 0.05, share: 0.3, upper_share: 0.6, cap_t: 5000, regions: [CC]}
    ramp_30_60_14: {kind: hockey_stick, rate: 0.14, share: 0.3, upper_share: 0.6, regions: [SoG]}
    ramp_30_60_10_cap_2000: {kind: hockey_stick, rate: 0.1, share: 0.3, upper_share: 0.6, cap_t: 2000, regions: [WCVI]}
    ramp_30_60_15_cap_2000: {kind: hockey_stick, rate: 0.15, share: 0.3, upper_share: 0.6, cap_t: 2000, regions: [WCVI]}
    ramp_50_60_10: {kind: hockey_stick, rate: 0.1, share: 0.5, upper_share: 0.6, regions: [WCVI]}
    ramp_50_60_15: {kind: hockey_stick, rate: 0.15, share: 0.5, upper_share: 0.6, regions: [WCVI]}
    escapement_30_5: {kind: escapement, rate: 0.05, share: 0.3, regions: [WCVI]}
    escapement_30_10: {kind: escapement, rate: 0.1, share: 0.3, regions: [WCVI]}
  # DFO's provisional upper stock references, from the same documents. One of them starts SoG's period in 1998.
  upper_reference:
    HG: {first_year: 1975, last_year: 1985, share: 0.75}
    PRD: {first_year: 1983, last_year: 1992, share: 1}
    CC: {first_year: 1990, last_year: 1999, share: 1}
    SoG: {first_year: 1988, last_year: 2007, share: 0.8}
    WCVI: {first_year: 1990, last_year: 1999, share: 1}
  # Today's rules have no Cutoffs, levels of recruitment or trawl survey, and give minor stocks no harvest.
  cutoffs_t: null
  recruitment: null
  trawl: {regions: []}
  minor_stocks: {regions: []}

evaluation:
  rules: {cutoff: null, ramp_30_60_10: null}
