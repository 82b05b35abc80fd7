import type { Schema } from '../json-schema/schema'

// These make the same objects as the builders of TypeBox 0.34, which marks its schemas with registered symbols.
// Importing it would load some 200 files in every app that only wants `transformProblems`.

const KIND = Symbol.for('TypeBox.Kind')
const OPTIONAL = Symbol.for('TypeBox.Optional')

export const Type = {
  String: (options: Schema): Schema => ({ ...options, [KIND]: 'String', type: 'string' }),
  Integer: (options: Schema): Schema => ({ ...options, [KIND]: 'Integer', type: 'integer' }),
  Literal: (value: string | number): Schema => ({ [KIND]: 'Literal', const: value, type: typeof value }),
  Unknown: (): Schema => ({ [KIND]: 'Unknown' }),
  Optional: (schema: Schema): Schema => ({ ...schema, [OPTIONAL]: 'Optional' }),
  Array: (items: Schema): Schema => ({ [KIND]: 'Array', type: 'array', items }),
  Union: (anyOf: Schema[]): Schema => anyOf.length === 1 ? { ...anyOf[0] } : { [KIND]: 'Union', anyOf },
  Object (properties: Record<string, Schema>, options: Schema): Schema {
    const required = Object.keys(properties).filter((name) => !(OPTIONAL in properties[name]!))
    return { ...options, [KIND]: 'Object', type: 'object', required, properties }
  }
}
