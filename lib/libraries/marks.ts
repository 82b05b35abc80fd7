import { STATUS_CODES } from 'node:http'
import { isInstance, read, readString } from '../util/safe-read'
import { tryOr } from '../util/try-or'
import { isUriReference } from '../util/uri'

// These functions read the members that http-errors, Boom and @fastify/error put on an error.

const kFastifyError = Symbol.for('fastify-error-generic')

/** A document's `code` is a string, so an integer is converted. That of a `DOMException` only repeats its name. */
export function codeOf (error: unknown): string | undefined {
  const code = read(error, 'code')
  return Number.isInteger(code) && !isInstance(error, DOMException) ? String(code) : readString(error, 'code')
}

/** Whether the error says that its message was written for a client. */
export function isMarkedPublic (error: unknown): boolean {
  return read(error, 'expose') === true || read(error, 'isBoom') === true || hasFastifyCode(error)
}

/** Whether the error was made for a response: by @fastify/error, by Boom, or as better-auth's `APIError`. */
export function isMadeForResponse (error: unknown): boolean {
  const name = read(error, 'name')
  if (name === 'APIError') return tryOr(() => 'errorStack' in (error as object) && 'body' in (error as object), false)
  // Another error that Boom has only wrapped has no `typeof`.
  const isFromBoom = read(error, 'isBoom') === true && read(error, 'typeof') !== undefined
  return isFromBoom || name === 'FastifyError' || read(error, kFastifyError) === true
}

export function hasFastifyCode (error: unknown): boolean {
  return readString(error, 'code')?.startsWith('FST_') === true
}

export function isHandlerTimeout (error: unknown): boolean {
  return read(error, 'code') === 'FST_ERR_HANDLER_TIMEOUT'
}

/**
 * The `type` and `title` of an error from `createRFC9457Error` of @fastify/error.
 * No other library's are read, because they may be another server's.
 */
export function typeAndTitleOf (error: unknown): { type: string, title: string | undefined } | undefined {
  const method = read(error, 'toProblemDetails')
  if (typeof method !== 'function' || read(error, kFastifyError) !== true) return undefined
  const details: unknown = tryOr(() => method.call(error), undefined)
  const [type, title] = [readString(details, 'type'), readString(details, 'title')]
  if (type === undefined || !isUriReference(type)) return undefined
  // Without a title, the library uses Node's phrase for the status, which may be older than that of RFC 9110.
  const isDefault = title === (STATUS_CODES[String(read(details, 'status'))] ?? 'Unknown Error')
  return { type, title: isDefault ? undefined : title }
}
