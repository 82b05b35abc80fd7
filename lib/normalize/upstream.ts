import { kReceivedFrom } from '../problem/brands'
import { read, readString } from '../problem/untrusted'

// Where HTTP clients and SDKs keep the response: axios, got, ky, Octokit, AWS.
const RESPONSE_HOLDERS = ['response', 'rawResponse', '$response']

/**
 * Whether the value carries another server's response, whose status, message and headers are not ours to repeat.
 * Judged by shape, since SDKs often put `status` and `headers` on the error just as an app does with its own.
 */
export function carriesResponse (value: unknown): boolean {
  return read(value, kReceivedFrom) !== undefined ||
    RESPONSE_HOLDERS.some((key) => isResponse(read(value, key))) ||
    hasReceivedHeaders(value) ||
    // Elasticsearch. An app's own `meta` may well hold a status, but hardly headers.
    read(read(value, 'meta'), 'headers') !== undefined ||
    read(value, 'responseHeaders') !== undefined ||
    read(read(value, '$metadata'), 'httpStatusCode') !== undefined ||
    // @hapi/wreck throws a Boom with the other server's status.
    read(read(value, 'data'), 'isResponseError') === true
}

function isResponse (value: unknown): boolean {
  return typeof read(value, 'status') === 'number' ||
    (typeof read(value, 'statusCode') === 'number' && read(value, 'headers') !== undefined)
}

// An app writes a few headers in a plain object. Received ones come in a `Headers`, with a `date`, or beside a body.
function hasReceivedHeaders (value: unknown): boolean {
  const headers = read(value, 'headers')
  if (headers === undefined) return false
  return typeof read(headers, 'get') === 'function' ||
    read(headers, 'date') !== undefined ||
    read(value, 'body') !== undefined ||
    read(value, 'raw') !== undefined ||
    typeof read(value, 'error') === 'object' ||
    readString(value, 'code')?.startsWith('UND_ERR_') === true
}
