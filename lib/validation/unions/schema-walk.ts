import type { Schema, Subschema } from '../../defined/json-schema'
import { valueAt } from '../../util/json-pointer'
import type { RouteSchema } from '../route-schema'

export const UNION_KEYWORDS = ['anyOf', 'oneOf'] as const

export type UnionKeyword = typeof UNION_KEYWORDS[number]

/** The schemas, with all that they apply to the same value through `$ref` and `allOf`, and all that `more` adds. */
export function expand (
  schemas: Subschema[],
  route: RouteSchema | undefined,
  more: (schema: Schema) => Array<Subschema | undefined> = () => []
): Subschema[] {
  // A set grows while it is read, and ends a cycle.
  const all = new Set(schemas)
  for (const schema of all) {
    if (typeof schema !== 'object') continue
    for (const part of [route?.resolve(schema), ...schema.allOf ?? [], ...more(schema)]) {
      if (part !== undefined) all.add(part)
    }
  }
  return [...all]
}

/** What the schemas apply to one member or item of the value. */
export function childSchemas (schemas: Subschema[], parent: unknown, key: string): Subschema[] {
  return schemas
    .filter((schema) => typeof schema === 'object')
    .flatMap((schema) => Array.isArray(parent) ? [itemSchema(schema, Number(key))] : memberSchemas(schema, key))
    .filter((schema) => schema !== undefined)
}

/** The schemas that `properties` and `patternProperties` give a key. */
export function declaredSchemas (schema: Schema, key: string): Subschema[] {
  const named = valueAt(schema.properties, [key]) as Subschema | undefined
  const matching = Object.entries(schema.patternProperties ?? {})
    .filter(([pattern]) => new RegExp(pattern, 'u').test(key))
    .map(([, part]) => part)
  return named === undefined ? matching : [named, ...matching]
}

function memberSchemas (schema: Schema, key: string): Array<Subschema | undefined> {
  const declared = declaredSchemas(schema, key)
  return declared.length > 0 ? declared : [schema.additionalProperties]
}

function itemSchema ({ prefixItems, items, additionalItems }: Schema, index: number): Subschema | undefined {
  if (Array.isArray(items)) return items[index] ?? additionalItems
  return (prefixItems as Subschema[] | undefined)?.[index] ?? items
}
