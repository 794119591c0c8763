type: object
additionalProperties: false
properties:
  seed: {type: integer, minimum: 0, maximum: 4294967295, default: 2003}
  jitter_starts: {type: integer, minimum: 0, maximum: 10000, default: 20}
  jitter_sd: {type: number, exclusiveMinimum: 0, maximum: 5, default: 0.5}
  self_test_replicates: {type: integer, minimum: 0, maximum: 10000, default: 50}
