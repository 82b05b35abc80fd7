import { isPlainObject } from '../util/record'
import { isError, read, readString } from '../util/safe-read'

type Shape = (error: object, name: string) => boolean

const WORKOS_NAME = /^(BadRequest|Unauthorized|NotFound|Conflict|UnprocessableEntity)Exception$/
const RAZORPAY_CODE = /^(BAD_REQUEST|GATEWAY|SERVER)_ERROR$/
const RESEND_NAMES = [
  /^(missing|restricted|invalid)_api_key$/,
  /^invalid_(idempotency_key|idempotent_request|attachment|from_address|access|parameter|region)$/,
  /^(validation|security|application|internal_server)_error$/,
  /^(monthly_quota|daily_quota|rate_limit)_exceeded$/,
  /^(not_found|method_not_allowed|missing_required_field|concurrent_idempotent_requests|resource_in_use)$/
]

/**
 * The errors of SDKs that copy another server's status, but keep no response by which they could be recognised.
 * Apps give their own errors members such as `requestID` or `raw` too, so each test matches a combination.
 */
const SHAPES: Record<string, Shape> = {
  'The AI SDK': (error) => read(error, 'requestBodyValues') !== undefined,
  Airtable: (error) => !isError(error) && has(error, 'error', 'statusCode') &&
    error.constructor?.name === 'AirtableError',
  Algolia: (error) => has(error, 'stackTrace', 'status') &&
    has(read(read(error, 'stackTrace'), 0), 'host', 'triesLeft'),
  Clerk: (error) => read(error, 'clerkError') === true && has(error, 'clerkTraceId', 'errors'),
  Discord: (error) => has(error, 'requestBody', 'method', 'url') && has(read(error, 'requestBody'), 'files', 'json'),
  dockerode: (error) => read(error, 'statusCode') !== undefined && has(error, 'reason', 'json'),
  // The message is the JSON that it received. Boom puts its own text before that, and so does a streaming call.
  "Google's GenAI": (error, name) => name === 'ApiError' && read(error, 'status') !== undefined &&
    /(^|[.:] )\[?\{"/.test(messageOf(error)) && messageOf(error).includes('"error":'),
  Linear: (error) => has(error, 'query', 'variables', 'errors') && has(read(error, 'raw'), 'request', 'response'),
  Mailgun: (error) => read(error, 'type') === 'MailgunAPIError' && has(error, 'status', 'details'),
  nano: (error) => has(error, 'errid') && /^(couch|socket)$/.test(`${readString(error, 'scope')}`),
  'openapi-typescript-codegen': (error, name) => name === 'ApiError' && has(error, 'url', 'statusText', 'body') &&
    has(read(error, 'request'), 'method', 'url'),
  PocketBase: (error) => typeof read(error, 'isAbort') === 'boolean' && has(error, 'originalError'),
  Postmark: (error) => has(error, 'setUpStackTrace', 'statusCode', 'code'),
  QStash: (error, name) => name.startsWith('Qstash') && typeof read(error, 'status') === 'number',
  // Without JSON in the response, `error` is `undefined`.
  Razorpay: (error) => hasOnly(error, 'statusCode', 'error') &&
    (read(error, 'error') === undefined || RAZORPAY_CODE.test(`${readString(read(error, 'error'), 'code')}`)),
  Resend: (error, name) => hasOnly(error, 'statusCode', 'name', 'message') &&
    RESEND_NAMES.some((one) => one.test(name)),
  Supabase: (error) => (read(error, '__isAuthError') ?? read(error, '__isStorageError')) !== undefined,
  Twilio: isTwilioError,
  // Where an app has such names, its classes have a base class of their own.
  WorkOS: (error, name) => has(error, 'requestID', 'status') && name.endsWith('Exception') &&
    (has(error, 'rawData') || (WORKOS_NAME.test(name) && Object.getPrototypeOf(error.constructor).name === 'Error'))
}
const ALL_SHAPES = Object.values(SHAPES)

export function isSdkError (error: object): boolean {
  // Most crashes have no members at all.
  if (Object.keys(error).length === 0) return false
  const name = readString(error, 'name') ?? ''
  return ALL_SHAPES.some((fits) => fits(error, name))
}

function isTwilioError (error: object): boolean {
  if (read(error, 'status') === undefined) return false
  if ('moreInfo' in error) {
    return `${readString(error, 'moreInfo')}`.startsWith('https://www.twilio.com/') ||
      (has(error, 'code', 'details') && (error.moreInfo === undefined || error.constructor.name === 'RestException'))
  }
  const rest = /\[HTTP \d+\] (.*)/.exec(messageOf(error))?.[1]
  return rest !== undefined && (rest === 'Failed to execute request' || rest === read(error, 'title'))
}

function has (value: unknown, first: string, ...others: string[]): boolean {
  return typeof value === 'object' && value !== null && first in value && others.every((name) => name in value)
}

/** Whether the value is a plain object with exactly these members. */
function hasOnly (value: object, ...names: [string, ...string[]]): boolean {
  return isPlainObject(value) && has(value, ...names) && Object.keys(value).length === names.length
}

function messageOf (error: object): string {
  return readString(error, 'message') ?? ''
}
