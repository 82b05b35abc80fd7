import { inspect } from 'node:util'
import { isHttpClientError } from '../libraries/upstream'
import { kReceivedFrom } from '../problem/brands'
import { innerErrorsOf, underlyingErrors } from '../problem/causes'
import { isError, read, readString } from '../util/safe-read'
import { truncate } from '../util/text'
import { tryOr } from '../util/try-or'
import { withoutQueries } from './http-client-errors'

const MAX_MESSAGE_LENGTH = 2000
const MAX_NAME_LENGTH = 200
const MAX_KEYS = 20

/** A thrown value in a few short members, for the log and for `debug`. */
export interface Description {
  name?: string | undefined
  message?: string | undefined
  code?: string | undefined
  status?: number | undefined
  /** The names of the other members of an object that is not an `Error`. Their values may be private. */
  keys?: string[] | undefined
  stack?: string | undefined
}

/** Never throws. */
export function describe (value: unknown): Description {
  const code = read(value, 'code')
  const description = {
    name: limitName(nameOf(value)),
    message: messageOf(value),
    code: typeof code === 'string' || typeof code === 'number' ? limitName(String(code)) : undefined
  }
  if (typeof value !== 'object' || value === null || isError(value)) return description
  const status = [read(value, 'status'), read(value, 'statusCode')].find((one) => typeof one === 'number')
  return { ...description, status, keys: tryOr(() => otherKeysOf(value), undefined) }
}

export function describeWithStack (value: unknown): Description {
  const stack = readString(value, 'stack')
  return { ...describe(value), stack: stack && isHttpClientError(value) ? withoutQueries(stack) : stack }
}

/** The errors behind a value. For the log, that includes one that Boom keeps in `data`. */
export function loggedCausesOf (value: unknown): unknown[] {
  return underlyingErrors(value, (error) => {
    const data = read(error, 'isBoom') === true && read(error, 'data')
    return isError(data) ? [data, ...innerErrorsOf(error)] : innerErrorsOf(error)
  })
}

export function messageOf (value: unknown): string | undefined {
  const own = ownMessageOf(value)
  // Node's error for a host that refuses on all its addresses has no message of its own.
  const message = own === '' ? innerErrorsOf(value).flatMap((inner) => ownMessageOf(inner) ?? []).join('; ') : own
  if (message === undefined || message.length <= MAX_MESSAGE_LENGTH) return message
  // Truncating a validation message makes V8 flatten the string.
  // With a huge key, that string is far longer than the request.
  return read(value, 'validationContext') === undefined ? limitMessage(message) : 'Validation failed'
}

export function limitMessage (message: string): string {
  return truncate(message, MAX_MESSAGE_LENGTH)
}

export function limitName (name: unknown): string | undefined {
  return typeof name === 'string' ? truncate(name, MAX_NAME_LENGTH) : undefined
}

function ownMessageOf (value: unknown): string | undefined {
  if (Object(value) !== value) return String(value)
  // A document from `readProblem` was written to be read.
  if (read(value, kReceivedFrom) !== undefined) return tryOr(() => inspect(value, { breakLength: Infinity }), undefined)
  const message = readString(value, 'message')
  // A long message is not searched, because that would flatten it.
  const mayHaveUrl = message !== undefined && (message.length > MAX_MESSAGE_LENGTH || message.includes('://'))
  return mayHaveUrl && isHttpClientError(value) ? withoutQueries(message) : message
}

/** A subclass of `Error` that does not set `name` is called `Error`. The `name` of any other object may be a user's. */
function nameOf (value: unknown): string | undefined {
  if (Object(value) !== value) return undefined
  const name = isError(value) ? readString(value, 'name') : undefined
  return name === undefined || name === 'Error' ? readString(read(value, 'constructor'), 'name') || name : name
}

function otherKeysOf (object: object): string[] | undefined {
  if (ArrayBuffer.isView(object) || Array.isArray(object) || kReceivedFrom in object) return undefined
  const keys = Object.keys(object).filter((key) => !['message', 'code', 'status'].includes(key))
  return keys.slice(0, MAX_KEYS).map((key) => limitName(key)!)
}
