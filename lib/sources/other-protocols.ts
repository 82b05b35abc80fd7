import { isRecord } from '../util/record'
import { read, readString } from '../util/safe-read'

// These protocols have their own formats for errors, which their clients rely on.

// These codes are from RFC 6749, 6750, 7009, 7591, 8628, 8707, 9101, 9396 and 9449. `invalid_request`, `invalid_token`,
// `expired_token` and `access_denied` are left out, because apps also use them outside OAuth.
const OAUTH_CODES: ReadonlySet<unknown> = new Set([
  'invalid_client', 'invalid_grant', 'invalid_scope', 'unauthorized_client', 'insufficient_scope',
  'unsupported_grant_type', 'unsupported_response_type', 'unsupported_token_type',
  'invalid_redirect_uri', 'invalid_client_metadata', 'invalid_software_statement', 'unapproved_software_statement',
  'authorization_pending', 'slow_down', 'invalid_target', 'invalid_request_uri', 'invalid_request_object',
  'invalid_authorization_details', 'invalid_dpop_proof', 'use_dpop_nonce'
])

const OAUTH_STATUSES = [400, 401, 403]

/** @param body The parsed body, if it is JSON. */
export function isErrorOfOtherProtocol (status: number, mediaType: string, body: unknown): boolean {
  return mediaType === 'application/graphql-response+json' ||
    isGraphQlResponse(body) || isJsonRpcResponse(body) || isOAuthError(status, body)
}

function isGraphQlResponse (body: unknown): boolean {
  if (!isRecord(body)) return false
  const { errors, data, extensions, ...others } = body
  if (!Array.isArray(errors) || Object.keys(others).length > 0) return false
  // Other APIs send `{ errors: [{ message }] }` too, but without `data` and without GraphQL's members in each error.
  const isGraphQlError = (error: unknown): boolean =>
    (read(error, 'locations') ?? read(error, 'extensions')) !== undefined
  return data !== undefined || errors.some(isGraphQlError)
}

/** True for an error response, and for a batch that contains one. */
function isJsonRpcResponse (body: unknown): boolean {
  return [body].flat().some((response) => read(response, 'jsonrpc') === '2.0' && isRecord(read(response, 'error')))
}

function isOAuthError (status: number, body: unknown): boolean {
  const code = readString(body, 'error')
  // The description of a 5xx may be a crash's message, and no client acts on it.
  if (code === undefined || status >= 500) return false
  if (readString(body, 'error_description') !== undefined) return true
  return OAUTH_STATUSES.includes(status) && OAUTH_CODES.has(code)
}
