import { type Bundle, bundle, definitionName } from '../json-schema/bundle'
import { mapSchema, type Schema } from '../json-schema/schema'
import { STANDARD_MEMBERS } from '../problem/document'
import { invalidArgument } from '../util/check'
import { isRecord } from '../util/record'
import { read, readString } from '../util/safe-read'
import type { StandardJsonSchema } from './problem-type'

// The plugin writes these itself, so a schema's own would be lost.
const REQUEST_MEMBERS = ['requestId', 'traceId', 'debug']

const OBJECT_SCHEMA = 'a JSON Schema of type "object" with properties, or an object schema of Zod 4 or ArkType'

/**
 * The JSON Schema of members that are added to a document.
 *
 * @param name The option's name, for an error.
 */
export function bundleMembers (name: string, given: unknown): Bundle {
  const vendor = read(read(given, '~standard'), 'vendor')
  const schema = isObjectSchema(given) ? given : fromStandardSchema(name, given)
  const { root, definitions } =
    asUsableSchema(name, () => bundle(vendor === 'arktype' ? mapSchema(schema, withUnknownItems) : schema))
  // A library writes a recursive or named schema as a reference to its definition.
  const members = root.$ref === undefined || root.properties ? root : definitions[definitionName(root.$ref)]
  if (!isObjectSchema(members)) throw invalidArgument(name, OBJECT_SCHEMA, schema)

  const taken = Object.keys(members.properties!).find(
    (key) => STANDARD_MEMBERS.has(key) || REQUEST_MEMBERS.includes(key)
  )
  if (taken !== undefined) throw takenNameError(taken)
  return { root: members, definitions, isFromLibrary: vendor === 'zod' || vendor === 'arktype' }
}

export function takenNameError (member: string): TypeError {
  return invalidArgument('the name of an extension', 'none that the document already has', member)
}

/** Runs a step that throws if a schema is invalid, and adds the schema's name to that error. */
export function asUsableSchema<Result> (name: string, step: () => Result, advice: string = ''): Result {
  try {
    return step()
  } catch (cause) {
    const reason = readString(cause, 'message')
    throw new TypeError(`fastify-problem-json: ${name} is not a usable schema: ${reason}${advice}`, { cause })
  }
}

/** ArkType leaves out `items` for `unknown[]`, which declares whatever the items contain, and for the empty tuple. */
function withUnknownItems (schema: Schema): Schema {
  return schema.type === 'array' && schema.maxItems !== 0 ? { items: {}, ...schema } : schema
}

function isObjectSchema (value: unknown): value is Schema {
  return isRecord(value) && value.type === 'object' && isRecord(value.properties)
}

function fromStandardSchema (name: string, given: unknown): Schema {
  const standard = read(given, '~standard') as Partial<StandardJsonSchema['~standard']> | undefined
  if (standard === undefined) throw invalidArgument(name, OBJECT_SCHEMA, given)
  const { jsonSchema } = standard
  if (jsonSchema === undefined) {
    throw new TypeError(
      `fastify-problem-json: ${name} cannot give a JSON Schema. ` +
        'Use a library with Standard JSON Schema (Zod 4, ArkType), ' +
        "or pass the result of your library's converter, such as z.toJSONSchema(schema)."
    )
  }
  const advice = '. Describe the members as they are sent: a date as an ISO string, and without transforms.'
  return asUsableSchema(name, () => jsonSchema.output({ target: 'draft-07' }) as Schema, advice)
}
