import { keysOf } from '../util/json-pointer'
import { isRecord } from '../util/record'
import { read } from '../util/safe-read'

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

/** A schema in which every `$ref` is `#/definitions/<name>`, so that any part of it can be used alone. */
export interface Bundle {
  root: Schema
  definitions: Record<string, Schema>
}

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

/** Copies a schema, passing each part through `change`, the innermost first. */
export function mapSchema (schema: Schema, change: (copy: Schema, original: Schema) => Schema): Schema {
  const map = (part: unknown): unknown =>
    Array.isArray(part) ? part.map(map) : isRecord(part) ? mapSchema(part, change) : part

  // Spread, to keep the symbols by which TypeBox knows its schemas.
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

export function definitionName (reference: string): string {
  return reference.slice('#/definitions/'.length)
}

/** Throws on a `$ref` that leads out of the schema. */
export function bundle (schema: Schema): Bundle {
  const byId = new Map<unknown, Schema>([['', schema]])
  mapSchema(schema, (copy, original) => {
    byId.set(original.$id, original)
    return copy
  })

  const names = new Map<Schema, string>()
  const definitions: Bundle['definitions'] = {}

  function hoist (reference: string): string {
    const [id, pointer = ''] = reference.split('#')
    const target = keysOf(decodeURIComponent(pointer)).reduce<unknown>(read, byId.get(id))
    if (!isRecord(target)) throw new Error(`the $ref "${reference}" does not lead to a part of the same schema`)

    let name = names.get(target)
    if (name === undefined) {
      name = `Part${names.size + 1}`
      names.set(target, name)
      definitions[name] = mapSchema(target, rewrite)
    }
    return `#/definitions/${name}`
  }

  function rewrite ({ $id, id, $schema, $defs, definitions, prefixItems, ...part }: Schema): Schema {
    if (part.$ref !== undefined) part.$ref = hoist(part.$ref)
    // One spelling of a tuple: that of draft 7, which Ajv reads.
    if (Array.isArray(prefixItems)) return { ...part, items: prefixItems, additionalItems: part.items as Subschema }
    return part
  }

  return { root: mapSchema(schema, rewrite), definitions }
}
