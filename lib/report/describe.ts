import { inspect } from 'node:util'
import { innerErrorsOf } from '../problem/causes'
import { read, readString } from '../util/safe-read'
import { truncate } from '../util/text'
import { tryOr } from '../util/try-or'

const MAX_MESSAGE_LENGTH = 2000

export interface Description {
  name: string | undefined
  message: string
  code: string | undefined
  stack?: string | undefined
}

/** Any thrown value as plain strings, for the log and for `debug`. Never throws. */
export function describe (value: unknown): Description {
  return { name: readString(value, 'name'), message: messageOf(value), code: readString(value, 'code') }
}

export function describeWithStack (value: unknown): Description {
  return { ...describe(value), stack: readString(value, 'stack') }
}

export function messageOf (value: unknown): string {
  // Node's error for a host that refuses on all its addresses has no message of its own.
  const message = ownMessageOf(value) || innerErrorsOf(value).map(ownMessageOf).join('; ')
  // Truncating a validation message makes V8 flatten the string.
  // With a huge key, that string is far longer than the request.
  if (message.length > MAX_MESSAGE_LENGTH && read(value, 'validationContext') !== undefined) return 'Validation failed'
  return limitMessage(message)
}

export function limitMessage (message: string): string {
  return truncate(message, MAX_MESSAGE_LENGTH)
}

function ownMessageOf (value: unknown): string {
  if (typeof value === 'string') return value
  return readString(value, 'message') ??
    tryOr(() => inspect(value, { breakLength: Infinity }), 'A value that cannot be inspected')
}
