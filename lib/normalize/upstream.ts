import { kReceivedFrom } from '../problem/brands'
import { readString } from '../util/safe-read'

type Shape = Record<PropertyKey, Record<string, unknown> | undefined>

/**
 * Whether the value carries another server's response, whose status, message and headers are not ours to repeat.
 * Judged by shape, since SDKs often put `status` and `headers` on the error just as an app does with its own.
 */
export function isUpstreamError (value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  const error = value as Shape
  try {
    return error[kReceivedFrom] !== undefined ||
      isResponse(error.response) || isResponse(error.rawResponse) || isResponse(error.$response) ||
      hasReceivedHeaders(error) ||
      error.responseHeaders !== undefined ||
      error.$metadata?.httpStatusCode !== undefined ||
      // An app's own `meta` may well hold a status, but hardly headers.
      error.meta?.headers !== undefined ||
      // @hapi/wreck throws a Boom with the other server's status.
      error.data?.isResponseError === true
  } catch {
    // What cannot be read cannot be shown to be ours.
    return true
  }
}

function isResponse (response: Shape[string]): boolean {
  return (
    typeof response?.status === 'number' ||
    (typeof response?.statusCode === 'number' && response.headers !== undefined)
  )
}

// An app writes a few headers in a plain object. Received ones come in a `Headers`, with a `date`, or beside a body.
function hasReceivedHeaders (error: Shape): boolean {
  const { headers } = error
  if (headers === undefined || headers === null) return false
  return typeof headers.get === 'function' || headers.date !== undefined ||
    error.body !== undefined || error.raw !== undefined || typeof error.error === 'object' ||
    readString(error, 'code')?.startsWith('UND_ERR_') === true
}
