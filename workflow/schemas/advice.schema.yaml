type: object
additionalProperties: false
properties:
  harvest_rate: {type: number, minimum: 0, maximum: 1, default: 0.2}
  cutoffs_t:
    type: [object, "null"]
    additionalProperties: {type: [number, "null"], minimum: 0, maximum: 1.0e+9}
    default: {}
  recruitment:
    type: [object, "null"]
    additionalProperties: {enum: [poor, average, good, null]}
    default: {}
  trawl:
    type: object
    additionalProperties: false
    default: {}
    properties:
      regions:
        type: array
        items: {type: string, pattern: "\\S"}
        default: [SoG, WCVI]
      calibration: {enum: [recorded, fit], default: recorded}
      series: &table {type: [string, "null"], minLength: 1, default: null}
      observed: *table
      tows: *table
      lengths: *table
      age_length_key: *table
  minor_stocks:
    type: object
    additionalProperties: false
    default: {}
    properties:
      regions:
        type: array
        items: {type: string, pattern: "\\S"}
        default: [A27, A2W]
      harvest_rate: {type: number, minimum: 0, maximum: 1, default: 0.1}
      eggs_per_g: {type: number, exclusiveMinimum: 0, maximum: 1.0e+6, default: 100}
      at_age: *table
      ponds: *table
      closed_pond_t: {type: number, minimum: 0, maximum: 1.0e+6, default: 91}
      open_pond_t: {type: number, minimum: 0, maximum: 1.0e+6, default: 32}
