import { statusOf } from '../defined/declared'
import type { Schema } from '../json-schema/schema'
import { isErrorStatus } from '../problem/status'
import { isRecord } from '../util/record'
import { Components } from './components'
import { byStatus, descriptionOf } from './documentation'
import { type ResponseProblem, type OpenApiResponse, problemResponse, validationDefinition } from './problem-response'
import { ANNOTATION_KEY, enableAnnotations, type RouteAnnotation, UNDECLARED_STATUSES } from './route-annotation'

interface OpenApiDocument {
  openapi: string
  paths?: Record<string, Record<string, unknown>>
  components?: { schemas?: object }
}

// What @fastify/swagger writes for a response that has no description.
const NO_DESCRIPTION = 'Default Response'
const BODYLESS_METHODS = ['get', 'head', 'trace']

enableAnnotations()

/**
 * A `transformObject` for `@fastify/swagger`. Documents each route's `config.problems`, the validation problem where a
 * route validates, and a `default` problem. A body that the route documents itself is listed as well.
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
  const paths = mapValues(document.paths ?? {}, (pathItem, path) => mapValues(pathItem, (member, method) => {
    if (!isRecord(member) || !isRecord(member.responses)) return member
    // For the other methods, Fastify parses a body even without a schema. A path parameter may be no valid URL.
    const mayBeMalformed = !BODYLESS_METHODS.includes(method) || path.includes('{')
    return documentOperation(member, mayBeMalformed, components)
  }))
  return { ...input.openapiObject, components: { ...document.components, schemas: components.schemas }, paths }
}

function documentOperation (
  annotated: Record<string, unknown>,
  mayBeMalformed: boolean,
  components: Components
): object {
  const { [ANNOTATION_KEY]: value, ...operation } = annotated
  const annotation = value as RouteAnnotation | undefined
  const target = { components, options: annotation?.options }
  const responses = { ...operation.responses as Record<string, OpenApiResponse> }
  for (const status of annotation?.replacedStatuses ?? []) responses[status] = { headers: responses[status]?.headers }

  function add (status: string, description: string, group: ResponseProblem[]): void {
    const own = responses[status]
    const response = problemResponse(status, description, group, target)
    responses[status] = own === undefined ? response : mergeResponses(own, response)
  }

  const groups = byStatus(listProblems(annotation, mayBeMalformed, Object.keys(responses)))
  for (const [status, group] of groups) add(String(status), descriptionOf(group), group)
  for (const [status, response] of Object.entries(responses)) {
    const example = Number(status.replace('XX', '00'))
    const isProblem = status.endsWith('XX') || (annotation?.options.exact === true && hasEmptyBody(response))
    if (isErrorStatus(example) && isProblem) add(status, descriptionOf([example]), [example])
  }
  add('default', 'Any other problem', [500])
  return { ...operation, responses }
}

function listProblems (
  annotation: RouteAnnotation | undefined,
  mayBeMalformed: boolean,
  documentedStatuses: string[]
): ResponseProblem[] {
  const listed: ResponseProblem[] = [...annotation?.problems ?? []]
  if (annotation?.validates === true) listed.push(validationDefinition(annotation.options.validation))
  // `default` covers these plain problems, unless their status has a response of its own.
  const unlisted = UNDECLARED_STATUSES.filter((status) => (status === 500 || mayBeMalformed) &&
    (documentedStatuses.includes(String(status)) || listed.some((problem) => statusOf(problem) === status)))
  return [...listed, ...unlisted]
}

/** The route's own description, headers and bodies take precedence. */
function mergeResponses (own: OpenApiResponse, problem: OpenApiResponse): OpenApiResponse {
  const { description = NO_DESCRIPTION, headers: ownHeaders = {}, content, ...others } = own
  const ownNames = Object.keys(ownHeaders).map((name) => name.toLowerCase())
  const addedHeaders = Object.entries(problem.headers ?? {}).filter(([name]) => !ownNames.includes(name.toLowerCase()))
  const headers = { ...Object.fromEntries(addedHeaders), ...ownHeaders }
  return {
    ...others,
    description: description === NO_DESCRIPTION ? problem.description : description,
    ...Object.keys(headers).length > 0 && { headers },
    content: hasEmptyBody(own) ? problem.content : { ...problem.content, ...content }
  }
}

/** `@fastify/swagger` adds a JSON body with an empty schema to a response that has only headers or a description. */
function hasEmptyBody ({ content }: OpenApiResponse): boolean {
  const keywordsOf = ({ schema = {} }: { schema?: Schema }): string[] => Object.keys(schema)
  return content !== undefined && Object.values(content).flatMap(keywordsOf).every((name) => name === 'description')
}

function mapValues<From, To> (record: Record<string, From>, map: (value: From, key: string) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]))
}
