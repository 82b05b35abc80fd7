import type { TUnsafe } from '@sinclair/typebox'
import type { TUnsafe as TUnsafeOfImport } from '@sinclair/typebox' with { 'resolution-mode': 'import' }
import { isProblemType } from '../defined/declared'
import type { AnyProblemType, Definition, ProblemType } from '../defined/problem-type'
import { type Bundle, definitionName } from '../json-schema/bundle'
import { mapSchema, type Schema } from '../json-schema/schema'
import { kDefinition } from '../problem/brands'
import type { ProblemDocument } from '../problem/document'
import { check } from '../util/check'
import type { ValidationEntry } from '../validation/entries'
import { Type } from './typebox'

// TypeBox 0.34 lets a schema have any key. TypeBox 1.x would then find its own marks there, such as `~optional`.
type DeclaredMembers<Schema> = { [Key in keyof Schema as string extends Key ? never : Key]: Schema[Key] }

type Initial = '$' | 'a' | 'b' | 'c' | 'd' | 'e' | 'f' | 'g' | 'h' | 'i' | 'j' | 'k' | 'l' | 'm' |
  'n' | 'o' | 'p' | 'q' | 'r' | 's' | 't' | 'u' | 'v' | 'w' | 'x' | 'y' | 'z'

/**
 * A schema whose static type both TypeBox 0.34 and TypeBox 1.x can read.
 * TypeBox 0.34 marks its schemas with one symbol for `require` and with another for `import`, so this has both.
 */
export type Typed<Value> = DeclaredMembers<TUnsafe<Value>> & DeclaredMembers<TUnsafeOfImport<Value>> & {
  '~unsafe': Value
  [keyword: `${Initial}${string}`]: TUnsafe<Value>[string]
}

/** The document of a request that failed its schema. */
export interface ValidationProblemDocument extends ProblemDocument {
  /** The first failures, at most `validation.maxErrors` of them. */
  errors: ValidationEntry[]
  /** How many more there were. */
  omittedErrors?: number
}

/** The document of a defined type. */
export type DocumentOf<Defined> = Defined extends ProblemType<infer Extensions, infer Status, infer Type>
  ? ProblemDocument & { type: Type, status: Status } & Extensions
  : ProblemDocument

// `format: 'uri-reference'` is left out, because TypeBox 0.34 rejects every value for a format that is not registered.
const STANDARD = {
  type: Type.String({
    description: 'A URI reference that names the kind of problem. about:blank when the status says it all.'
  }),
  title: Type.String({ description: 'A short summary of the kind of problem.' }),
  status: Type.Integer({ minimum: 400, maximum: 599, description: 'The HTTP status of the response.' }),
  detail: Type.Optional(Type.String({ description: 'What went wrong this time.' })),
  instance: Type.Optional(Type.String({ description: 'A URI reference for this occurrence.' })),
  code: Type.Optional(Type.String({ description: 'A stable string for programs to branch on.' })),
  requestId: Type.Optional(Type.String({ description: "The id of the request in the server's log." }))
}

const VALIDATION = {
  errors: Type.Array(Type.Object({
    detail: Type.String({ description: 'What is wrong with the value.' }),
    pointer: Type.String({ description: 'A JSON Pointer to the value, as a URI fragment.' }),
    in: Type.Union(['body', 'query', 'path', 'header'].map((part) => Type.Literal(part))),
    code: Type.String({ description: 'The JSON Schema keyword that failed.' })
  }, { additionalProperties: true })),
  omittedErrors: Type.Optional(Type.Integer({ minimum: 1, description: 'How many failures are not listed.' }))
}

// RFC 9457 requires clients to ignore unknown members, so every schema allows them.
function documentSchema<Value> (description: string, members: Record<string, Schema>): Typed<Value> {
  return Type.Object({ ...STANDARD, ...members }, { description, additionalProperties: true }) as Typed<Value>
}

/**
 * Any problem document.
 *
 * @example
 * type AnyProblem = Static<typeof ProblemSchema>
 */
export const ProblemSchema: Typed<ProblemDocument> = documentSchema('A problem document, as in RFC 9457.', {})

/**
 * The document of a request that failed its schema, with `errors`.
 *
 * @example
 * type ValidationProblem = Static<typeof ValidationProblemSchema>
 */
export const ValidationProblemSchema: Typed<ValidationProblemDocument> = documentSchema(
  'The request is not valid.',
  VALIDATION
)

/**
 * The document of a defined type: its `type` and `status` as constants, and its extensions.
 *
 * @example
 * const OutOfCreditSchema = problemSchema(OutOfCredit)
 */
export function problemSchema<Defined extends AnyProblemType> (type: Defined): Typed<DocumentOf<Defined>> {
  check('the argument of problemSchema', type, [isProblemType, 'a defined type'])
  const definition = type[kDefinition]
  const members = inlineReferences(definition.bundle.root, definition.bundle)
  return definedSchema(definition, members) as Typed<DocumentOf<Defined>>
}

export function definedSchema (
  { type, status, title, description }: Definition,
  { properties, required = [] }: Schema
): Schema {
  const schema: Schema = documentSchema(description ?? title, {
    type: Type.Literal(type),
    status: { ...Type.Literal(status), type: 'integer' }
  })
  // The schemas are merged here, because TypeBox 0.34 cannot tell which members of a 1.x or plain schema are optional.
  return {
    ...schema,
    properties: { ...schema.properties, ...properties },
    required: [...schema.required!, ...required]
  }
}

/** Replaces each `$ref`, which would break inside a route's schema. Where a type recurs, anything is allowed. */
export function inlineReferences (schema: Schema, bundle: Bundle, open: string[] = []): Schema {
  return mapSchema(schema, (part) => {
    if (part.$ref === undefined) return part
    return open.includes(part.$ref)
      ? Type.Unknown()
      : inlineReferences(bundle.definitions[definitionName(part.$ref)]!, bundle, [...open, part.$ref])
  })
}

/** The schema with `type` as a constant, which distinguishes it from the other branches of a union. */
export function withType (schema: Schema, type: string): Schema {
  return { ...schema, properties: { ...schema.properties, type: Type.Literal(type) } }
}
