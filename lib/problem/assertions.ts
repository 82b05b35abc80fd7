import { invalidArgument } from '../util/check'
import { isThenable } from '../util/safe-read'
import { isProblem, Problem } from './problem'
import { AN_ERROR_WITH_STATUS, isErrorWithStatus } from './status'
import { withCause } from './with-cause'

/** A status with an optional detail, or a function that makes a problem or another error with a status. */
type Otherwise<Arguments extends unknown[] = []> =
  | [status: number, detail?: string]
  | [makeError: (...args: Arguments) => Error]

/**
 * Throws a problem unless the condition is truthy, and narrows its type.
 *
 * @example
 * assert(order.owner === user.id, 403, 'This order is not yours')
 */
export function assert (condition: unknown, ...failure: Otherwise): asserts condition {
  if (!condition) throw errorFor(failure)
}

/**
 * Returns the value, or throws a problem if it is `null` or `undefined`. `0`, `''` and `false` pass.
 *
 * @example
 * const user = must(await find(id), 404, 'No such user')
 */
export function must<Value> (value: Value, ...failure: Otherwise): NonNullable<Value> {
  if (value === null || value === undefined) throw errorFor(failure)
  return value
}

/**
 * Returns the result of a function or a promise. What it throws becomes the cause of a problem.
 * A `Problem` passes unchanged.
 *
 * @example
 * const rates = await attempt(fetchRates(), 502, 'Exchange rates are not available')
 */
export function attempt<Result> (
  work: () => Result, ...failure: Otherwise<[error: unknown]>
): Result extends PromiseLike<infer Value> ? Promise<Value> : Result
export function attempt<Value> (work: PromiseLike<Value>, ...failure: Otherwise<[error: unknown]>): Promise<Value>
export function attempt (work: unknown, ...failure: Otherwise<[error: unknown]>): unknown {
  if (typeof work !== 'function' && !isThenable(work)) throw invalidArgument('work', 'a function or a promise', work)

  const fail = (error: unknown): never => {
    throw isProblem(error) ? error : withCause(errorFor(failure, error), error)
  }
  try {
    const result: unknown = typeof work === 'function' ? work() : work
    return isThenable(result) ? Promise.resolve(result).catch(fail) : result
  } catch (error) {
    return fail(error)
  }
}

function errorFor ([failure, detail]: Otherwise<[error: unknown]>, cause?: unknown): Error {
  if (typeof failure !== 'function') return new Problem(failure, detail, { cause })
  const error = failure(cause)
  if (isProblem(error) || isErrorWithStatus(error)) return error
  throw invalidArgument('the result of the failure function', AN_ERROR_WITH_STATUS, error)
}
