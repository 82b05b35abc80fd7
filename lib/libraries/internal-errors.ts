import { underlyingErrors } from '../problem/causes'
import { read, readString } from '../util/safe-read'
import { isDriverError, isNoRowError } from './driver-errors'
import { isFailedCall } from './failed-calls'

/**
 * The kinds of internal error, which is an error that was not written for a client: a failure of something that the app
 * depends on, a bug, or an ORM's "no such row". The most serious kind comes first.
 */
const KINDS = ['infrastructure', 'bug', 'no row'] as const

export type InternalKind = typeof KINDS[number]

const ENGINE_ERRORS: ReadonlySet<unknown> = new Set([
  'TypeError', 'ReferenceError', 'RangeError', 'SyntaxError', 'EvalError', 'URIError'
])

/** The most serious kind of internal error among the error and its causes, if there is one. */
export function internalKindOf (error: unknown): InternalKind | undefined {
  const kinds = [error, ...underlyingErrors(error)].map(ownKindOf)
  return KINDS.find((kind) => kinds.includes(kind))
}

/** The kind of the error itself, whatever its causes are. */
export function ownKindOf (error: unknown): InternalKind | undefined {
  if (isSystemError(error) || isFailedCall(error)) return 'infrastructure'
  if (isDriverError(error)) return isNoRowError(error) ? 'no row' : 'infrastructure'
  // The message that `node:assert` generates quotes the values that it compared.
  return ENGINE_ERRORS.has(read(error, 'name')) || read(error, 'generatedMessage') === true ? 'bug' : undefined
}

/** Whether the error comes from a system call. The message of such an error names a file or a host. */
export function isSystemError (error: unknown): boolean {
  return read(error, 'syscall') !== undefined
}

/** Whether a system error still has Node's message, which names the call and a code such as `ENOENT`. */
export function hasSystemMessage (error: unknown): boolean {
  const syscall = readString(error, 'syscall')
  const message = readString(error, 'message') ?? ''
  return syscall !== undefined && message.includes(syscall) && /\b(E[A-Z\d_]{2}|UNKNOWN)/.test(message)
}

export function isNetworkError (error: unknown): boolean {
  return isFailedCall(error) || (isSystemError(error) && read(error, 'path') === undefined)
}
