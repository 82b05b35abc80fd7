import type { Definition } from '../defined/problem-type'
import type { ValidationSettings } from '../normalize/from-validation'
import { BLANK_TYPE, PROBLEM_JSON } from '../problem/constants'
import { Problem } from '../problem/problem'
import { isRecord } from '../util/record'
import { Components } from './components'
import { byStatus, descriptionOf, examplesOf } from './documentation'
import { ANNOTATION_KEY, enableAnnotations, type RouteAnnotation } from './route-annotation'
import { ProblemSchema, ValidationProblemSchema, withType } from './schemas'

interface OpenApiDocument {
  openapi: string
  paths?: Record<string, Record<string, unknown>>
  components?: { schemas?: object }
}

type Validation = Omit<Definition, 'code' | 'bundle'>
type Listed = Definition | Validation | number

enableAnnotations()

/**
 * A `transformObject` for @fastify/swagger. Documents each route's `config.problems`, the validation problem
 * where a route validates, and a `default` problem. A response that the route documents itself stays as it is.
 *
 * @example
 * await app.register(swagger, { openapi: {}, transformObject: transformProblems })
 */
export function transformProblems<Document extends object> (
  input: { openapiObject: Document } | { swaggerObject: unknown }
): Document {
  if (!('openapiObject' in input)) {
    throw new TypeError(
      'fastify-problem-json: transformProblems needs OpenAPI 3. ' +
      'Give @fastify/swagger the option "openapi" in place of "swagger".'
    )
  }
  const document = input.openapiObject as OpenApiDocument
  const components = new Components(document.components?.schemas, document.openapi)
  const paths = mapValues(document.paths ?? {}, (pathItem) => mapValues(pathItem, (member) =>
    isRecord(member) && isRecord(member.responses) ? documentOperation(member, member.responses, components) : member))
  return { ...input.openapiObject, components: { ...document.components, schemas: components.schemas }, paths }
}

function documentOperation (
  { [ANNOTATION_KEY]: note, ...operation }: Record<string, unknown>,
  own: object,
  components: Components
): object {
  const { problems = [], validation } = (note ?? {}) as Partial<RouteAnnotation>
  const listed: Listed[] = validation === undefined ? problems : [...problems, validationProblem(validation)]
  // A body that cannot be parsed is a 400 too, and has no `errors`. With 422 for validation, `default` covers it.
  if (validation?.status === 400 && operation.requestBody !== undefined) listed.push(400)

  const responses: Record<string, unknown> = { ...own }
  for (const [status, group] of byStatus(listed)) {
    responses[status] ??= response(descriptionOf(group), schemaOf(group, components), group)
  }
  responses.default ??= response('Any other problem', schemaOf([500], components), [500])
  return { ...operation, responses }
}

function response (description: string, schema: object, group: Listed[]): object {
  return { description, content: { [PROBLEM_JSON]: { schema, examples: examplesOf(group) } } }
}

function schemaOf (group: Listed[], components: Components): object {
  if (group.every((listed) => typeof listed === 'number')) return { $ref: components.builtIn('Problem', ProblemSchema) }

  const byType = group.map((listed): [string, string] => {
    if (typeof listed === 'number') {
      return [BLANK_TYPE, components.builtIn('BlankProblem', withType(ProblemSchema, BLANK_TYPE))]
    }
    if ('bundle' in listed) return [listed.type, components.defined(listed)]
    return [listed.type, components.builtIn(listed.name, withType(ValidationProblemSchema, listed.type))]
  })
  const branches = byType.map(([, $ref]) => ({ $ref }))
  if (branches.length === 1) return branches[0]!
  // A validation problem is also a plain one, so `oneOf` would refuse it.
  if (new Map(byType).size < byType.length) return { anyOf: branches }
  return { oneOf: branches, discriminator: { propertyName: 'type', mapping: Object.fromEntries(byType) } }
}

function validationProblem ({ status, type = BLANK_TYPE, title }: ValidationSettings): Validation {
  const errors = [{ detail: 'is required', pointer: '#/name', in: 'body', code: 'required' }]
  const example = new Problem(status, 'body/name is required', {
    type,
    title,
    code: 'FST_ERR_VALIDATION',
    extensions: { errors }
  }).toJSON()
  return {
    name: 'ValidationProblem',
    type,
    title: example.title,
    status,
    description: 'The request does not fit its schema.',
    examples: [example]
  }
}

function mapValues<From, To> (record: Record<string, From>, map: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]))
}
