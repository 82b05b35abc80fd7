import type { Schema, Subschema } from '../defined/json-schema'
import { read } from '../util/safe-read'

/** The values of the union of literals at a path, for validators that do not report them. */
export function literalsAt (root: Schema | undefined, keys: string[]): unknown[] | undefined {
  return literalsOf(keys.reduce<Subschema | undefined>(childOf, root))
}

/** Every branch's values, or `undefined` if any branch is more than a list of values. */
export function allOrNone (branches: unknown[]): unknown[] | undefined {
  return branches.every(Array.isArray) ? branches.flat() : undefined
}

function childOf (schema: Subschema | undefined, key: string): Subschema | undefined {
  if (typeof schema !== 'object') return undefined
  if (schema.items !== undefined) return Array.isArray(schema.items) ? schema.items[Number(key)] : schema.items
  return read(schema.properties, key) as Subschema | undefined ??
    schema.allOf?.map((part) => childOf(part, key)).find(Boolean) ??
    Object.values(schema.patternProperties ?? {})[0] ??
    schema.additionalProperties
}

function literalsOf (schema: Subschema | undefined): unknown[] | undefined {
  if (typeof schema !== 'object') return undefined
  if ('const' in schema) return [schema.const]
  if (Array.isArray(schema.enum)) return schema.enum
  if (schema.type === 'null') return [null]
  const branches = schema.anyOf ?? schema.oneOf
  return branches && allOrNone(branches.map(literalsOf))
}
