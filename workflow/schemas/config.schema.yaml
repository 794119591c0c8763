$schema: https://json-schema.org/draft/2020-12/schema
description: The config of a herring assessment. config/config.yaml explains each key.
type: object
additionalProperties: false
required: [regions]
properties:
  title:
    type: string
    default: Pacific herring stock assessment
  results:
    description: Braces would be read as Snakemake wildcards.
    type: string
    pattern: "^[^{}]+$"
    default: results
  regions:
    type: array
    minItems: 1
    items: {type: string, pattern: "\\S"}
  peels:
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: integer, minimum: 0}
    default: [0]
  spawn_weights: &weights
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: number, exclusiveMinimum: 0, maximum: 1.0e+9}
    default: [100]
  catch_weights: *weights
  data:
    type: object
    additionalProperties: false
    default: {}
    properties:
      assessment:
        type: [string, object, "null"]
        additionalProperties: {type: string}
        default: null
      survey: {type: [string, "null"], default: null}
      index: {type: [string, "null"], default: null}
      published: {type: string, default: data/published}
  model:
    type: object
    additionalProperties: false
    default: {}
    properties: &model
      spawn_weight: {type: number, exclusiveMinimum: 0}
      catch_weight: {type: number, exclusiveMinimum: 0}
      dive_from_year: {type: integer}
      pool_from_age: {type: integer, minimum: 2, maximum: 9}
      estimate_exponent: {type: boolean}
      mortality_at_age:
        type: [array, "null"]
        items: {type: number, exclusiveMinimum: 0}
      estimate_mortality: {type: boolean}
      sample_cap: {type: [number, "null"], exclusiveMinimum: 0}
      francis: {type: boolean}
      max_steps: {type: integer, minimum: 0, maximum: 100000}
  scenarios:
    type: [object, "null"]
    default: null
    propertyNames: {type: string, minLength: 1}
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      properties: *model
  spawn: {$ref: spawn.schema.yaml}
  advice: {$ref: advice.schema.yaml}
  biology: {$ref: biology.schema.yaml}
  diagnostics: {$ref: diagnostics.schema.yaml}
  posterior: {$ref: posterior.schema.yaml}
