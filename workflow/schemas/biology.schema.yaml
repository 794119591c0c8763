type: object
additionalProperties: false
properties:
  cutoff_fraction: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.25}
  spawn_fraction: {type: number, minimum: 0, exclusiveMaximum: 1, default: 0.23}
  recruits_at: {enum: [prefishery, season_start], default: prefishery}
  exclude_year_classes:
    type: [object, "null"]
    propertyNames: {type: string}
    additionalProperties:
      type: [array, "null"]
      items: {type: integer, minimum: 0, maximum: 9999}
    default: null
  replicates: {type: integer, minimum: 100, maximum: 100000, default: 10000}
  seed: {type: integer, minimum: 0, default: 1997}
  first_year: {type: [integer, "null"], default: null}
  last_year: {type: [integer, "null"], default: null}
  pooled_regions:
    type: [array, "null"]
    items: {type: string, pattern: "\\S"}
    default: null
  sample_dates: &path {type: [string, "null"], minLength: 1, default: null}
  spawn_dates: *path
  covariates: *path
