import { kReceivedFrom } from '../problem/brands'
import { isError, read, readString } from '../util/safe-read'
import { isSdkError } from './sdk-errors'

type Members = Record<PropertyKey, Record<string, unknown> | undefined>

// A server sends at least one of these with every response, and an app has no reason to give one to its error.
const FRAMING_HEADER = /^(date|content-type|content-length|transfer-encoding|connection|server)$/i

/**
 * The shapes of the errors of HTTP clients, and of the SDKs that keep a response or its headers.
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
  // Elasticsearch
  (error) => error.meta?.headers !== undefined && error.meta.statusCode !== undefined,
  // @hapi/wreck, which throws a Boom with the other server's status
  (error) => error.data?.isResponseError === true,
  isSdkError
]

/**
 * Whether the value contains another server's response. Its status, message and headers must not be sent to our client.
 */
export function isUpstreamError (value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  try {
    // The shapes need not be tried on the most common error, which Fastify makes from a validator's issues.
    if ('validationContext' in value && 'validation' in value) return false
    return UPSTREAM_SHAPES.some((fits) => fits(value as Members))
  } catch {
    // A getter threw, so the error's origin is unknown. Treat it as another server's, which hides its message.
    return true
  }
}

/** Whether the value comes from an HTTP client, and so may contain the request that was sent. */
export function isHttpClientError (value: unknown): boolean {
  if (isUpstreamError(value)) return read(value, kReceivedFrom) === undefined
  // These are the errors of axios, got, ky and node-fetch for a call that got no response.
  return read(value, 'isAxiosError') === true || read(value, 'name') === 'FetchError' ||
    (read(value, 'name') === 'RequestError' && read(value, 'options') !== undefined) ||
    read(read(value, 'request'), 'bodyUsed') !== undefined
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
  if (headers.date !== undefined || readString(error, 'code')?.startsWith('UND_ERR_') === true) return true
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
