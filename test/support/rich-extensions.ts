import { Type } from '@sinclair/typebox'

const properties = {
  maybe: Type.Union([Type.Integer({ exclusiveMinimum: 0, exclusiveMaximum: 9 }), Type.Null()]),
  several: { type: ['string', 'number', 'null'], examples: ['a'], 'x-own': 1 },
  legacy: { type: 'boolean', nullable: true },
  pair: Type.Tuple([Type.String({ format: 'email' }), Type.Number({ minimum: 5 })]),
  openPair: { type: 'array', items: [{ type: 'null' }], additionalItems: true },
  loosePair: { type: 'array', items: [{ type: 'null' }] },
  none: { type: 'array', items: [] },
  list: { type: 'array' },
  record: Type.Record(Type.String(), Type.Number()),
  both: Type.Intersect([Type.Object({ a: Type.Literal(1) }), Type.Object({ b: Type.String({ default: 'b' }) })]),
  tree: Type.Recursive((This) => Type.Object({ below: Type.Array(This) })),
  chain: Type.Recursive((This) => Type.Object({ next: Type.Optional(This) }))
}

/** A schema with each construct that OpenAPI 3.0 and 3.1 spell differently. */
export const RICH_EXTENSIONS = { type: 'object', properties }
