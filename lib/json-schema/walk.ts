import { MAX_POINTER_LENGTH, valueAt } from '../util/json-pointer'
import type { RouteSchema } from './route-schema'
import type { Schema, Subschema } from './schema'

export const UNION_KEYWORDS = ['anyOf', 'oneOf'] as const

export type UnionKeyword = typeof UNION_KEYWORDS[number]

/** Returns the schemas, and every schema that they apply to the same value through `$ref`, `allOf` or `more`. */
export function expand (
  schemas: Subschema[],
  route: RouteSchema,
  more: (schema: Schema) => Array<Subschema | undefined> = () => []
): Subschema[] {
  // The loop also visits the values that it adds. A set has no duplicates, so a cycle cannot make it endless.
  const all = new Set(schemas)
  for (const schema of all) {
    if (typeof schema !== 'object') continue
    for (const part of [route.resolve(schema), ...schema.allOf ?? [], ...more(schema)]) {
      if (part !== undefined) all.add(part)
    }
  }
  return [...all]
}

/** A schema directly inside another, with the keys that lead to it. */
export type Step = readonly [keys: Array<string | number>, schema: Subschema | undefined]

/** The subschemas that apply to one member or item of the value. */
export function childSchemas (schemas: Subschema[], parent: unknown, key: string): Subschema[] {
  return schemas
    .flatMap((schema) => stepsToChild(schema, parent, key))
    .map(([, child]) => child)
    .filter((child) => child !== undefined)
}

export function stepsToChild (schema: Subschema, parent: unknown, key: string): Step[] {
  if (typeof schema !== 'object') return []
  // A later branch of a union may have removed the list, after its items were validated.
  const isRemovedList = parent === undefined && /^\d+$/.test(key) && (schema.items ?? schema.prefixItems) !== undefined
  if (Array.isArray(parent) || isRemovedList) return [stepToItem(schema, Number(key))]
  const declared = stepsToDeclared(schema, key)
  return declared.length > 0 ? declared : [[['additionalProperties'], schema.additionalProperties]]
}

/** The schemas that `properties` and `patternProperties` give a key. */
export function stepsToDeclared (schema: Schema, key: string): Step[] {
  const named = valueAt(schema.properties, [key]) as Subschema | undefined
  const matching = Object.entries(schema.patternProperties ?? {})
    .filter(([pattern]) => matchesKey(new RegExp(pattern, 'u'), key))
    .map(([pattern, part]): Step => [['patternProperties', pattern], part])
  return named === undefined ? matching : [[['properties', key], named], ...matching]
}

export function matchesKey (pattern: RegExp, key: string): boolean {
  // The app's pattern may be slow on a long key, which the validator may have rejected without trying that pattern.
  return key.length <= MAX_POINTER_LENGTH && pattern.test(key)
}

function stepToItem ({ prefixItems, items, additionalItems }: Schema, index: number): Step {
  if (Array.isArray(items)) {
    return index < items.length ? [['items', index], items[index]] : [['additionalItems'], additionalItems]
  }
  const inPrefix = (prefixItems as Subschema[] | undefined)?.[index]
  return inPrefix === undefined ? [['items'], items] : [['prefixItems', index], inPrefix]
}
