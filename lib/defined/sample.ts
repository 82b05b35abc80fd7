import { type Bundle, definitionName } from '../json-schema/bundle'
import type { Subschema } from '../json-schema/schema'

const MAX_DEPTH = 8

const BY_FORMAT: Record<string, string> = {
  date: '2030-01-31',
  'date-time': '2030-01-31T12:00:00Z',
  email: 'name@example.com',
  uri: 'https://example.com/',
  uuid: '00000000-0000-4000-8000-000000000000'
}

/** An example value for documentation. It can miss a constraint such as `pattern`, so check it before use. */
export function sampleOf (schema: Subschema | undefined, bundle: Bundle, depth: number = 0): unknown {
  if (typeof schema !== 'object' || depth > MAX_DEPTH) return undefined
  const sample = (part: Subschema | undefined): unknown => sampleOf(part, bundle, depth + 1)

  const given = [schema.examples, schema.enum].find(Array.isArray)?.[0] ?? schema.const ?? schema.default
  if (given !== undefined) return given
  if (schema.$ref !== undefined) return sample(bundle.definitions[definitionName(schema.$ref)])
  if (schema.allOf !== undefined) return Object.assign({}, ...schema.allOf.map(sample))
  const branches = schema.anyOf ?? schema.oneOf
  if (branches !== undefined) return sample(branches[0])

  switch ([schema.type].flat()[0]) {
    case 'object':
      return Object.fromEntries(Object.entries(schema.properties ?? {}).map(([name, part]) => [name, sample(part)]))
    case 'array':
      // Below the second level a list is empty, so that a recursive schema does not recurse forever.
      return Array.isArray(schema.items) || depth <= 2 ? [schema.items ?? []].flat().map(sample) : []
    case 'string':
      return BY_FORMAT[String(schema.format)] ?? 'string'
    case 'number':
    case 'integer':
      // Zod gives every integer the lowest safe one as its minimum.
      return schema.minimum === Number.MIN_SAFE_INTEGER ? 1 : schema.minimum ?? 1
    case 'boolean':
      return true
    default:
      return null
  }
}
