import { underlyingErrors } from '../problem/causes'
import { read } from '../util/safe-read'
import { isDriverError, isNoRowError } from './driver-errors'
import { isFailedCall } from './failed-calls'

/**
 * An error that was never written for a client: a failure of what the app depends on, a fault in the code, or an ORM's
 * answer that there is no such row. The gravest comes first.
 */
const KINDS = ['infrastructure', 'bug', 'no row'] as const

export type InternalKind = typeof KINDS[number]

const ENGINE_ERRORS: ReadonlySet<unknown> = new Set([
  'TypeError', 'ReferenceError', 'RangeError', 'SyntaxError', 'EvalError', 'URIError'
])

/** The gravest kind of internal error that this one is or was caused by, if any. */
export function internalKindOf (error: unknown): InternalKind | undefined {
  if (read(error, 'expose') === true) return undefined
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

/** Its message names a file or a host. */
export function isSystemError (error: unknown): boolean {
  return read(error, 'syscall') !== undefined
}

export function isNetworkError (error: unknown): boolean {
  return isFailedCall(error) || (isSystemError(error) && read(error, 'path') === undefined)
}
