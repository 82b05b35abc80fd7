import { definitionName } from '../json-schema/bundle'
import { mapSchema, type Schema, type Subschema } from '../json-schema/schema'

const IN_OPENAPI_30 = new Set([
  'title', 'description', 'default', 'example', 'deprecated', 'readOnly', 'writeOnly',
  'type', 'format', 'nullable', 'enum',
  'multipleOf', 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum',
  'minLength', 'maxLength', 'pattern',
  'items', 'minItems', 'maxItems', 'uniqueItems',
  'properties', 'additionalProperties', 'required', 'minProperties', 'maxProperties',
  'allOf', 'anyOf', 'oneOf', 'not', '$ref'
])

export function referenceTo (component: string): string {
  return `#/components/schemas/${component}`
}

/**
 * Converts a bundled schema to the given OpenAPI version.
 * Its definitions become components whose names begin with `owner`.
 */
export function toOpenApiSchema (schema: Schema, owner: string, version: string): Schema {
  return mapSchema(schema, (part) => {
    if (part.$ref !== undefined) part.$ref = referenceTo(owner + definitionName(part.$ref))
    const spelled = version.startsWith('3.0') ? toVersion30(part) : toVersion31(part)
    return Object.fromEntries(Object.entries(spelled).filter(([, value]) => value !== undefined))
  })
}

/**
 * For a schema that goes into a route, where the version of the spec is unknown. The result is valid in OpenAPI 3.0 and
 * 3.1, and may allow more values. It keeps TypeBox's symbols.
 */
export function toPortableSchema (schema: Schema): Schema {
  return mapSchema(schema, (part) => {
    const symbols = Object.getOwnPropertySymbols(part).map((key) => [key, Reflect.get(part, key)])
    // The two versions spell an exclusive bound differently, so it becomes an inclusive one.
    const { exclusiveMinimum, exclusiveMaximum, ...portable } = toVersion30(part)
    return Object.fromEntries([...Object.entries(portable).filter(([, value]) => value !== undefined), ...symbols])
  })
}

function toVersion31 ({ nullable, additionalItems, ...schema }: Schema): Schema {
  if (nullable === true && schema.type !== undefined) schema.type = [...new Set([schema.type, 'null'].flat())]
  return Array.isArray(schema.items) ? { ...schema, prefixItems: schema.items, items: additionalItems ?? true } : schema
}

// Keywords that OpenAPI 3.0 lacks are left out, so the schema may allow more values, but never fewer.
function toVersion30 (schema: Schema): Schema {
  if ('const' in schema) schema.enum = [schema.const]
  if (Array.isArray(schema.examples)) schema.example = schema.examples[0]
  if (Array.isArray(schema.items)) schema.items = anyOf([...schema.items, schema.additionalItems ?? false])
  if (schema.patternProperties !== undefined) {
    schema.additionalProperties = anyOf([
      ...Object.values(schema.patternProperties),
      schema.additionalProperties ?? false
    ])
  }
  for (const [exclusive, inclusive] of [['exclusiveMinimum', 'minimum'], ['exclusiveMaximum', 'maximum']] as const) {
    if (typeof schema[exclusive] === 'number') {
      Object.assign(schema, { [inclusive]: schema[exclusive], [exclusive]: true })
    }
  }
  if (schema.type !== undefined) Object.assign(schema, { type: undefined }, typesIn30([schema.type].flat()))
  if (schema.type === 'array') schema.items ??= {}

  return Object.fromEntries(
    Object.entries(schema).filter(([keyword]) => IN_OPENAPI_30.has(keyword) || keyword.startsWith('x-'))
  )
}

function typesIn30 (types: string[]): Schema {
  const nullable = types.includes('null') ? { nullable: true } : {}
  const branches = types.filter((type) => type !== 'null').map((type) => ({ type, ...nullable }))
  return branches.length === 0 ? { type: 'string', nullable: true, enum: [null] } : anyOf(branches)
}

function anyOf (parts: Subschema[]): Schema {
  const branches = parts.filter((part) => part !== false).map((part) => part === true ? {} : part)
  return branches.length > 1 ? { anyOf: branches } : branches[0] ?? {}
}
