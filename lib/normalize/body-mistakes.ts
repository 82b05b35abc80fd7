import type { FastifyRequest } from 'fastify'
import { expand } from '../json-schema/walk'
import { isMarkedPublic } from '../libraries/marks'
import { firstFrameOf } from '../libraries/stack'
import { deriveProblem } from '../problem/derived-problem'
import type { Problem } from '../problem/problem'
import { ownStatusOf } from '../problem/status'
import { isJsonType, mediaTypeOf } from '../util/media-type'
import { read, readString } from '../util/safe-read'
import { GetterBudget } from '../validation/adapters/zod-getters'
import { definitionsOf } from '../validation/adapters/zod-schema'
import type { Failure } from '../validation/failure'
import { BODY_PART } from '../validation/request-parts'
import { routeSchemaOf } from '../validation/route-input'
import type { Context } from './context'
import { copyHeadersOf } from './foreign'

// These functions name the cause if a client has sent its body in the wrong way, or has sent none.

const NO_BODY = 'the request has no body'

const JSON_TYPE = 'application/json'
const TYPE_KEYWORDS = ['type', 'anyOf', 'oneOf']
// `z.instanceof(Buffer)` is `custom` in Zod 4, and a refined `ZodAny` in Zod 3.
const TEXT_OR_BYTES = /string|custom|ZodAny|instance|binary|file|blob|Uint8Array/i
const UNSUPPORTED_TYPE_CODE = 'FST_ERR_CTP_INVALID_MEDIA_TYPE'
// Older versions of Fastify append the header.
const UNSUPPORTED_TYPE_MESSAGE = /^Unsupported Media Type(: |$)/
// The names of RFC 6838, which have at most 127 characters. No other text of the client's is repeated.
const WELL_FORMED_TYPE = /^[a-z\d][\w!#$&^.+-]{0,126}\/[a-z\d][\w!#$&^.+-]{0,126}$/

// @fastify/multipart passes on the errors of its parser, which have neither a status nor a code.
const DETAIL_BY_MESSAGE: ReadonlyArray<readonly [RegExp, string]> = [
  [/^(Multipart: Boundary not found$|The needle cannot )/, 'The content type has no valid multipart boundary'],
  [/^(Unexpected|\w+ terminated early due to unexpected) end of multipart data$/, 'The multipart body is not complete']
]

/** A 400 for a multipart request that cannot be parsed. */
export function fromMultipartParser (error: unknown, { request }: Context): Problem | undefined {
  if (!mediaTypeOf(request?.headers['content-type']).startsWith('multipart/')) return undefined
  const message = readString(error, 'message') ?? ''
  const detail = DETAIL_BY_MESSAGE.find(([pattern]) => pattern.test(message))?.[1]
  return detail === undefined ? undefined : deriveProblem(400, detail, { cause: error })
}

/** Before version 5.5, Fastify passes on the error of secure-json-parse, which has no frames and quotes the body. */
export function fromJsonParser (error: unknown, { request }: Context): Problem | undefined {
  if (read(error, 'name') !== 'SyntaxError' || ownStatusOf(error) !== 400 || request === undefined) return undefined
  const isUnparsed = request.body === undefined && isJsonType(mediaTypeOf(request.headers['content-type']))
  if (!isUnparsed || isMarkedPublic(error) || firstFrameOf(error) !== '') return undefined
  return deriveProblem(400, 'The body is not valid JSON', { cause: error })
}

/** Fastify's 415, with what was sent and what to send. */
export function fromUnsupportedType (error: unknown, { request }: Context): Problem | undefined {
  if (request === undefined || read(error, 'code') !== UNSUPPORTED_TYPE_CODE) return undefined
  // A route's error handler may have given it another status.
  if (ownStatusOf(error) !== 415) return undefined
  // The app can throw Fastify's error too, with its own message or after the body was parsed.
  if (!UNSUPPORTED_TYPE_MESSAGE.test(`${readString(error, 'message')}`) || request.body !== undefined) return undefined
  const fault = contentTypeFaultOf(request)
  if (fault === undefined) return undefined

  const sent = mediaTypeOf(request.headers['content-type'])
  const advised = expectedTypesOf(request).filter((type) => type !== sent && request.server.hasContentTypeParser(type))
  const detail = advised.length === 0 ? fault : `${fault}. Send ${advised.join(' or ')}`
  return deriveProblem(415, detail, { cause: error, code: UNSUPPORTED_TYPE_CODE, headers: copyHeadersOf(error) })
}

function contentTypeFaultOf (request: FastifyRequest): string | undefined {
  const header = request.headers['content-type']
  if (header === undefined) return hasNoBody(request) ? undefined : 'The body has no Content-Type'
  const sent = mediaTypeOf(header)
  // Newer versions of Fastify also check the header's parameters, and then have no `mediaType` for an invalid header.
  const isRefused = 'mediaType' in request && read(request, 'mediaType') === undefined
  if (isRefused || !WELL_FORMED_TYPE.test(sent)) return 'The Content-Type is not valid'
  return request.server.hasContentTypeParser(sent) ? undefined : `The Content-Type ${sent} is not supported`
}

function expectedTypesOf (request: FastifyRequest): string[] {
  const { schema } = request.routeOptions
  const content = read(schema?.body, 'content')
  const listed = content === undefined ? [read(schema, 'consumes') ?? []].flat() : Object.keys(Object(content))
  if (listed.length > 0) return [...new Set(listed.map(mediaTypeOf))].filter((type) => WELL_FORMED_TYPE.test(type))

  const route = routeSchemaOf(request, BODY_PART)
  // An upload route often has a body schema for its fields.
  if (route === undefined || request.server.hasContentTypeParser('multipart/form-data')) return []
  // Zod 3 says `typeName`. The other libraries have a `type`, as JSON Schema does.
  const parts = [...expand([route.root], route), ...definitionsOf([route.root], new GetterBudget())]
  const types = parts.map((part) => read(part, 'typeName') ?? read(part, 'type'))
  return TEXT_OR_BYTES.test(types.join()) ? [] : [JSON_TYPE]
}

/** Why the body as a whole has the wrong type, if the request shows that. */
export function reasonForWrongType (failure: Failure, request: FastifyRequest): string | undefined {
  const { body } = request
  if (failure.keys.length > 0 || !isAboutType(failure) || (body !== undefined && typeof body !== 'string')) {
    return undefined
  }
  // If a body is not empty although none was sent, a hook has supplied it.
  if (hasNoBody(request)) return body ? undefined : NO_BODY
  const sent = mediaTypeOf(request.headers['content-type'])
  if ((body !== undefined && !asksForObjectOrList(failure)) || !WELL_FORMED_TYPE.test(sent)) return undefined
  if (!isJsonType(sent)) return `it was sent as ${sent}`
  return body === undefined ? undefined : 'it is a string'
}

/** Why the body is no list, if the failures are about a list of one that Fastify's Ajv has made from it. */
export function reasonForWrappedBody (failures: Failure[], request: FastifyRequest): string | undefined {
  const aboutItem = failures.find(isAboutFirstItem)
  if (aboutItem === undefined || failures.some(({ appMessage }) => appMessage !== undefined)) return undefined
  let item = request.body
  while (Array.isArray(item) && item.length === 1) item = item[0]
  // A missing body becomes `null`, and perhaps then `''`, 0 or `false`. Any other item comes from a hook.
  if (hasNoBody(request)) return item ? undefined : NO_BODY
  // The parser of another type, such as NDJSON, may have returned the list itself.
  const sent = mediaTypeOf(request.headers['content-type'])
  // Older versions of Fastify leave a multipart body `undefined`, and do not store the list.
  const isMultipart = (item ?? null) === null && sent.startsWith('multipart/')
  const isWrapped = isMultipart || (typeof item === 'string' && sent.startsWith('text/'))
  const isCause = isWrapped && isAboutType(aboutItem) && asksForObjectOrList(aboutItem) && WELL_FORMED_TYPE.test(sent)
  return isCause ? `it was sent as ${sent}` : undefined
}

function isAboutType ({ keyword, appMessage }: Failure): boolean {
  return appMessage === undefined && TYPE_KEYWORDS.includes(keyword)
}

function asksForObjectOrList ({ params }: Failure): boolean {
  const expected = `${params?.type}`
  return /object|array/.test(expected) && !expected.includes('string')
}

function isAboutFirstItem ({ keys }: Failure): boolean {
  return keys.length > 0 && keys.every((key) => key === '0')
}

function hasNoBody ({ headers, raw }: FastifyRequest): boolean {
  if (headers['content-length'] !== undefined) return headers['content-length'] === '0'
  // HTTP/2 needs no header to announce a body.
  if (raw.httpVersionMajor === 2) return read(read(raw, 'stream'), 'endAfterHeaders') === true
  return headers['transfer-encoding'] === undefined && headers['content-type'] === undefined
}
