import { cached } from '../util/cache'
import { isRecord } from '../util/record'

export interface Schema {
  type?: string | string[]
  properties?: Record<string, Subschema>
  patternProperties?: Record<string, Subschema>
  additionalProperties?: Subschema
  required?: string[]
  items?: Subschema | Subschema[]
  additionalItems?: Subschema
  allOf?: Subschema[]
  anyOf?: Subschema[]
  oneOf?: Subschema[]
  if?: Subschema
  then?: Subschema
  else?: Subschema
  $ref?: string
  description?: string
  [keyword: string]: unknown
}

export type Subschema = Schema | boolean

const SUBSCHEMA_KEYWORDS = new Set([
  'additionalProperties', 'unevaluatedProperties', 'propertyNames', 'items', 'prefixItems', 'additionalItems',
  'contains', 'allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else'
])
const SUBSCHEMA_MAP_KEYWORDS = new Set(['properties', 'patternProperties', 'definitions', '$defs'])

/** The schemas directly inside this one. */
export function subschemasOf (schema: Schema): Schema[] {
  const parts = Object.entries(schema).flatMap(([keyword, value]) => {
    const isMap = SUBSCHEMA_MAP_KEYWORDS.has(keyword) || keyword === 'dependencies'
    if (isMap && isRecord(value)) return Object.values(value)
    return SUBSCHEMA_KEYWORDS.has(keyword) ? value : []
  })
  return parts.filter(isRecord)
}

const withReference = new WeakMap<Schema, boolean>()

/** Whether the schema has a `$ref` at any depth. */
export function hasReference (schema: Subschema): boolean {
  if (typeof schema !== 'object') return false
  return cached(withReference, schema, () => '$ref' in schema || subschemasOf(schema).some(hasReference))
}

/** Copies a schema, passing each part through `change`, the innermost first. */
export function mapSchema (schema: Schema, change: (copy: Schema, original: Schema) => Schema): Schema {
  const map = (part: unknown): unknown =>
    Array.isArray(part) ? part.map(map) : isRecord(part) ? mapSchema(part, change) : part

  // The spread keeps the symbols by which TypeBox recognises its schemas.
  const copy = { ...schema }
  for (const [keyword, value] of Object.entries(schema)) {
    if (SUBSCHEMA_MAP_KEYWORDS.has(keyword) && isRecord(value)) {
      copy[keyword] = Object.fromEntries(Object.entries(value).map(([name, part]) => [name, map(part)]))
    } else if (SUBSCHEMA_KEYWORDS.has(keyword)) {
      copy[keyword] = map(value)
    }
  }
  return change(copy, schema)
}
