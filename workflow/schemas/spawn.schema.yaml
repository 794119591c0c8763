type: object
additionalProperties: false
properties:
  years:
    type: [array, "null"]
    items: {type: integer, minimum: 1, maximum: 9999}
    minItems: 2
    maxItems: 2
    default: null
  method: {enum: [script, corrected], default: script}
  regions:
    type: [array, "null"]
    items: {type: string}
    minItems: 1
    default: null
  region_codes:
    type: [object, "null"]
    propertyNames: {type: string}
    additionalProperties: {type: integer, minimum: 1}
    default: null
  width_factors:
    type: [string, array]
    if: {type: string}
    then: {enum: [none, script, package]}
    items:
      type: object
      additionalProperties: false
      required: [first_year, last_year, factor]
      properties:
        first_year: {type: integer}
        last_year: {type: integer}
        factor: {type: number, exclusiveMinimum: 0}
        regions: {type: array, items: {type: string}}
    default: none
  understory_equation: {enum: [2005, 2004], default: 2005}
  all_quadrat_sizes: {type: boolean, default: false}
  macrocystis_by_transect: {type: boolean, default: false}
  parameters:
    type: [object, "null"]
    additionalProperties: false
    properties:
      fecundity_eggs_per_kg: &positive {type: number, exclusiveMinimum: 0}
      proportion_female: {type: number, exclusiveMinimum: 0, maximum: 1}
      surface_intercept: {type: number, minimum: 0}
      surface_slope: *positive
      macrocystis_coefficient: *positive
      macrocystis_layers_exponent: *positive
      macrocystis_height_exponent: *positive
      macrocystis_stalks_exponent: *positive
      macrocystis_swath_m: *positive
      substrate_coefficient: *positive
      algae_coefficient: *positive
      algae_layers_exponent: *positive
      algae_cover_exponent: *positive
    default: null
  intervals:
    type: [object, "null"]
    additionalProperties: false
    properties:
      replicates: {type: integer, minimum: 100, maximum: 20000, default: 1000}
      confidence: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.95}
      seed: {type: integer, minimum: 0, default: 1}
    default: {}
  sensitivity: {type: [number, "null"], exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.1}
