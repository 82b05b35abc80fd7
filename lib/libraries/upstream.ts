import { kReceivedFrom } from '../problem/brands'
import { isError, read } from '../util/safe-read'

type Members = Record<PropertyKey, Record<string, unknown> | undefined>

// A server sends at least one of these with every response, and an app has no reason to give one to its error.
const FRAMING_HEADER = /^(date|content-type|content-length|transfer-encoding|connection|server)$/i

/**
 * The shapes of the errors of HTTP clients and SDKs.
 * The app's own errors have a `status` too, so each test checks more than that.
 */
const UPSTREAM_SHAPES: ReadonlyArray<(error: Members) => boolean> = [
  // A document from `readProblem`
  (error) => error[kReceivedFrom] !== undefined,
  // axios, got, ky, AWS
  (error) => isResponse(error.response) || isResponse(error.rawResponse) || isResponse(error.$response),
  (error) => error.$metadata?.httpStatusCode !== undefined,
  // A fetch `Response`, OpenAI, Stripe, undici
  hasReceivedHeaders,
  // The AI SDK
  (error) => error.responseHeaders !== undefined && !areWrittenByApp(error.responseHeaders),
  (error) => error.requestBodyValues !== undefined,
  // PocketBase, whose `response` is the body that it received
  (error) => typeof error.isAbort === 'boolean' && 'originalError' in error,
  // Elasticsearch
  (error) => error.meta?.headers !== undefined && error.meta.statusCode !== undefined,
  // @hapi/wreck, which throws a Boom with the other server's status
  (error) => error.data?.isResponseError === true,
  isTwilioError,
  // Supabase
  (error) => error.__isAuthError !== undefined || error.__isStorageError !== undefined,
  // dockerode
  (error) => error.statusCode !== undefined && 'reason' in error && 'json' in error,
  // Google's GenAI, whose message is the JSON that it received
  (error) => error.status !== undefined && textOf(error.name) === 'ApiError' && isGoogleJson(textOf(error.message))
]

/**
 * Whether the value contains another server's response. Its status, message and headers must not be sent to our client.
 */
export function isUpstreamError (value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  try {
    return UPSTREAM_SHAPES.some((fits) => fits(value as Members))
  } catch {
    // A getter threw, so the error's origin is unknown. Treat it as another server's, which hides its message.
    return true
  }
}

/** The status of the response that the error contains. */
export function receivedStatusOf (error: unknown): number | undefined {
  const responses = ['response', 'rawResponse', '$response', '$metadata', 'meta', 'raw'].map((key) => read(error, key))
  return [...responses, read(read(error, 'data'), 'res'), error]
    .flatMap((holder) => [read(holder, 'status'), read(holder, 'statusCode'), read(holder, 'httpStatusCode')])
    .find((status) => typeof status === 'number')
}

function isResponse (response: Members[string]): boolean {
  if (response?.headers !== undefined) return typeof (response.status ?? response.statusCode) === 'number'
  // NestJS keeps the body that it means to send under `response`.
  return typeof response?.status === 'number' && response.message === undefined && response.error === undefined
}

function hasReceivedHeaders (error: Members): boolean {
  const { headers } = error
  if (headers === undefined || headers === null) return false
  if (headers.date !== undefined || textOf(error.code).startsWith('UND_ERR_')) return true
  const hasReceivedPart = error.raw !== undefined || (isError(error) && typeof read(error, 'error') === 'object')
  if (hasReceivedPart) return !areWrittenByApp(headers)
  // better-auth's own errors have a body too, but their headers are empty.
  if (isError(error) && 'body' in error) return hasFramingHeader(headers)
  if (typeof headers.get === 'function') return !areWrittenByApp(headers)
  return error.body !== undefined && hasFramingHeader(headers)
}

function areWrittenByApp (headers: object): boolean {
  return namesOf(headers).length > 0 && !hasFramingHeader(headers)
}

function hasFramingHeader (headers: object): boolean {
  return namesOf(headers).some((name) => FRAMING_HEADER.test(name))
}

function namesOf (headers: object): string[] {
  return Symbol.iterator in headers ? Array.from(headers as Iterable<[string]>, ([name]) => name) : Object.keys(headers)
}

function isTwilioError (error: Members): boolean {
  if (error.status === undefined) return false
  if ('moreInfo' in error) {
    const hasAllMembers = 'code' in error && 'details' in error
    return textOf(error.moreInfo).startsWith('https://www.twilio.com/') ||
      (hasAllMembers && (error.moreInfo === undefined || error.constructor.name === 'RestException'))
  }
  const rest = /\[HTTP \d+\] (.*)/.exec(textOf(error.message))?.[1]
  return rest !== undefined && (rest === 'Failed to execute request' || rest === textOf(error.title))
}

// Boom puts its own text before the message, and so does a streaming call of the SDK.
function isGoogleJson (message: string): boolean {
  return /(^|[.:] )\[?\{"/.test(message) && message.includes('"error":')
}

function textOf (value: unknown): string {
  return typeof value === 'string' ? value : ''
}
