type: object
additionalProperties: false
properties:
  seed: {type: integer, minimum: 0, maximum: 4294967295, default: 2003}
  chains: {type: integer, minimum: 2, maximum: 16, default: 4}
  tune: {type: integer, minimum: 20, maximum: 20000, default: 200}
  draws: {type: integer, minimum: 0, maximum: 50000, not: {minimum: 1, maximum: 19}, default: 1500}
  most_draws: {type: integer, minimum: 0, maximum: 50000, default: 3000}
  catches_t:
    type: object
    default: {}
    propertyNames: {type: string}
    additionalProperties:
      type: array
      minItems: 1
      maxItems: 1000
      items: {type: number, minimum: 0}
