import { kReceivedFrom } from '../problem/brands'
import { readString } from '../util/safe-read'

type Members = Record<PropertyKey, Record<string, unknown> | undefined>

/** How the errors of HTTP clients and SDKs look. They have a `status` just as an app's own do, so more has to fit. */
const UPSTREAM_SHAPES: ReadonlyArray<(error: Members) => boolean> = [
  // A document from `readProblem`
  (error) => error[kReceivedFrom] !== undefined,
  // axios, got, ky, AWS
  (error) => isResponse(error.response) || isResponse(error.rawResponse) || isResponse(error.$response),
  (error) => error.$metadata?.httpStatusCode !== undefined,
  // A fetch `Response`, OpenAI, Stripe, undici
  hasReceivedHeaders,
  // The AI SDK
  (error) => error.responseHeaders !== undefined,
  // Elasticsearch. An app's own `meta` may well hold a status, but hardly headers.
  (error) => error.meta?.headers !== undefined,
  // @hapi/wreck, which throws a Boom with the other server's status
  (error) => error.data?.isResponseError === true,
  // Twilio
  (error) => 'moreInfo' in error || (error.status !== undefined && /^\[HTTP \d+\] /.test(textOf(error.message))),
  // Supabase
  (error) => error.__isAuthError !== undefined || error.__isStorageError !== undefined,
  // dockerode
  (error) => error.statusCode !== undefined && 'reason' in error && 'json' in error,
  // Google's GenAI, whose message is the JSON that it received
  (error) => error.status !== undefined && textOf(error.name) === 'ApiError' && isReceivedJson(textOf(error.message))
]

/** Whether the value carries another server's response, whose status, message and headers are not ours to repeat. */
export function isUpstreamError (value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  try {
    return UPSTREAM_SHAPES.some((fits) => fits(value as Members))
  } catch {
    // What cannot be read cannot be shown to be ours.
    return true
  }
}

function isResponse (response: Members[string]): boolean {
  if (typeof response?.status === 'number') return true
  return typeof response?.statusCode === 'number' && response.headers !== undefined
}

// An app writes a few headers in a plain object. Received ones come in a `Headers`, with a `date`, or beside a body.
function hasReceivedHeaders (error: Members): boolean {
  const { headers } = error
  if (headers === undefined || headers === null) return false
  return typeof headers.get === 'function' || headers.date !== undefined ||
    error.body !== undefined || error.raw !== undefined || typeof error.error === 'object' ||
    readString(error, 'code')?.startsWith('UND_ERR_') === true
}

function textOf (value: unknown): string {
  return typeof value === 'string' ? value : ''
}

function isReceivedJson (message: string): boolean {
  return /^(got status: .*?\. )?\[?\{"/.test(message)
}
