import type { FastifyRequest } from 'fastify'
import { RouteSchema } from '../json-schema/route-schema'
import type { Subschema } from '../json-schema/schema'
import { cached } from '../util/cache'
import { valueAt } from '../util/json-pointer'
import { mediaTypeOf } from '../util/media-type'
import { isThenable, read } from '../util/safe-read'
import { tryOr } from '../util/try-or'
import type { Compile } from './failure'
import { toIssueList } from './issues-of'
import type { RequestPart } from './request-parts'

const schemasByValidator = new WeakMap<object, RouteSchema>()

/** The route's validator for a part of the request. A body may have one for each media type. */
export function validatorOf (request: FastifyRequest, { context }: RequestPart): unknown {
  const validator = request.getValidationFunction(context)
  return typeof validator === 'function' ? validator : read(validator, mediaTypeOf(request.headers['content-type']))
}

/** The schema that the route's validator was compiled from. */
export function routeSchemaOf (request: FastifyRequest, part: RequestPart): RouteSchema | undefined {
  const validator = validatorOf(request, part)
  if (typeof validator !== 'function') return undefined
  return cached(schemasByValidator, validator, () => {
    // Ajv keeps the schema as Fastify gave it, with the names of headers in lower case.
    const root = read(validator, 'schema') ?? declaredSchemaOf(request, part)
    return new RouteSchema(root as Subschema, Object.values(request.server.getSchemas()))
  })
}

export function compilerOf (request: FastifyRequest, { context }: RequestPart): Compile {
  return (schema) => tryOr(() => issuesFrom(request.compileValidationSchema(schema, context)), undefined)
}

// This is separate from `compilerOf`, because the result is cached and must not keep a request in memory.
function issuesFrom (validate: (value: unknown) => unknown): (value: unknown) => unknown[] {
  return (value) => {
    const result = validate(value)
    // An async validator rejects if the value is invalid. Nothing else handles this promise.
    if (isThenable(result)) result.then(undefined, () => {})
    return toIssueList(read(result, 'error')) ?? []
  }
}

function declaredSchemaOf (request: FastifyRequest, { context }: RequestPart): unknown {
  const schema = read(request.routeOptions.schema, context)
  const mediaType = mediaTypeOf(request.headers['content-type'])
  return valueAt(schema, ['content', mediaType, 'schema']) ?? schema
}
