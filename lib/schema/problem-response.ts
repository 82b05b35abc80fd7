import { typeUriOf } from '../defined/declared'
import type { Definition } from '../defined/problem-type'
import type { Schema } from '../json-schema/schema'
import type { ValidationSettings } from '../normalize/context'
import type { ProblemFormat } from '../options/types'
import { BLANK_TYPE, PROBLEM_JSON } from '../problem/constants'
import { Problem } from '../problem/problem'
import type { Components } from './components'
import { examplesOf } from './documentation'
import type { SpecOptions } from './route-annotation'
import { definedSchema, ProblemSchema, ValidationProblemSchema, withType } from './schemas'
import { addSampleMembers, forScope, withoutIndexSignature } from './scope-schema'

/** The validation problem, described like a defined type. */
export type ValidationDefinition = Omit<Definition, 'code' | 'bundle'>

/** One problem that a response can contain. */
export type ResponseProblem = Definition | ValidationDefinition | number

export interface OpenApiResponse {
  description?: string
  headers?: Record<string, unknown>
  content?: Record<string, { schema?: Schema, examples?: object }>
}

/** The spec that a response is added to. `options` is `undefined` for a route that has no annotation. */
export interface Target {
  components: Components
  options: SpecOptions | undefined
}

const MEDIA_TYPES: Record<ProblemFormat, string> = {
  json: PROBLEM_JSON,
  xml: 'application/problem+xml',
  html: 'text/html',
  text: 'text/plain'
}

const PARAMS: Schema = {
  type: 'object',
  description: 'The parameters of the keyword that failed, such as limit or allowedValues.',
  additionalProperties: true
}

const RETRY_AFTER = ['Retry-After', 'When to try again: seconds from now, or an HTTP date.'] as const
const HEADER_BY_STATUS = new Map<string, readonly [name: string, description: string]>([
  ['401', ['WWW-Authenticate', 'How to authenticate.']],
  ['405', ['Allow', 'The methods that the resource supports.']],
  ['429', RETRY_AFTER],
  ['503', RETRY_AFTER]
])

/** The OpenAPI response for the problems that share a status. */
export function problemResponse (
  status: string,
  description: string,
  group: ResponseProblem[],
  target: Target
): OpenApiResponse {
  const { options } = target
  const examples = examplesOf(group)
  for (const example of Object.values(examples)) addSampleMembers(example.value, options)
  if (!options?.exact) {
    return { description, content: { [PROBLEM_JSON]: { schema: schemaOfGroup(group, target), examples } } }
  }

  // HTML and text show the same document. As `type: string` they would put `string` into the error type of every
  // generated client, and then `error.type` would not compile.
  const content: OpenApiResponse['content'] = {}
  for (const format of options.formats) {
    // Each format gets its own object, because YAML writes an object that appears twice as an alias.
    const schema = schemaOfGroup(group, target)
    content[MEDIA_TYPES[format]] = format === 'json' ? { schema, examples } : { schema }
  }
  const header = HEADER_BY_STATUS.get(status)
  if (header === undefined) return { description, content }
  return { description, headers: { [header[0]]: { description: header[1], schema: { type: 'string' } } }, content }
}

export function validationDefinition (settings: ValidationSettings): ValidationDefinition {
  const { status, type = BLANK_TYPE, title, code } = settings
  const errors = [{ detail: 'is required', pointer: '#/name', in: 'body', code: 'required' }]
  const options = { type, title, code, extensions: { errors } }
  const example = new Problem(status, 'body/name is required', options).toJSON()
  const description = 'The request does not fit its schema.'
  return { name: 'ValidationProblem', type, title: example.title, status, description, examples: [example] }
}

function schemaOfGroup (group: ResponseProblem[], target: Target): Schema {
  const isExact = target.options?.exact === true
  // A plain status may stand for a problem of any type, unless the app has declared all its types.
  if (!isExact && group.every((listed) => typeof listed === 'number')) {
    return { $ref: target.components.addBuiltIn('Problem', forScope(ProblemSchema, target.options)) }
  }

  const branches = group.map((listed) => ({ $ref: addComponent(listed, isExact, target) }))
  if (branches.length === 1) return branches[0]!
  const mapping = new Map(group.map((listed, index) => [typeUriOf(listed), branches[index]!.$ref]))
  const head = isExact ? { type: 'object' } : {}
  // A validation problem also matches the schema of a plain problem, so `oneOf` would reject it.
  if (mapping.size < branches.length) return { ...head, anyOf: branches }
  return { ...head, oneOf: branches, discriminator: { propertyName: 'type', mapping: Object.fromEntries(mapping) } }
}

function addComponent (listed: ResponseProblem, isExact: boolean, { components, options }: Target): string {
  if (typeof listed === 'number') {
    const blank = forScope(withType(ProblemSchema, BLANK_TYPE), options)
    return components.addBuiltIn(isExact ? 'Problem' : 'BlankProblem', blank)
  }
  if ('bundle' in listed) {
    const schema = definedSchema(listed, listed.bundle.root)
    return components.addDefined(listed, forScope(isExact ? withFixedCode(schema, listed.code) : schema, options))
  }
  const schema = withType(ValidationProblemSchema, listed.type)
  return components.addBuiltIn(listed.name, forScope(withEntriesFor(schema, options!), options))
}

function withFixedCode (schema: Schema, code: string | undefined): Schema {
  if (code === undefined) return schema
  const properties = { ...schema.properties, code: { type: 'string', const: code } }
  return { ...schema, properties, required: [...schema.required!, 'code'] }
}

function withEntriesFor (schema: Schema, { exact, validation }: SpecOptions): Schema {
  const errors = schema.properties!.errors as Schema
  let items = errors.items as Schema
  if (validation.params) items = { ...items, properties: { ...items.properties, params: PARAMS } }
  if (exact) items = withoutIndexSignature(items)
  return { ...schema, properties: { ...schema.properties, errors: { ...errors, items } } }
}
