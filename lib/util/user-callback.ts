import { check, type Rule } from './check'
import { isThenable } from './safe-read'

/** Logs a fault in the app's code that does not stop the response. */
export type Warn = (message: string, error?: unknown) => void

/**
 * Runs one of the app's callbacks. If it throws, rejects, or returns a value that fails the rule, that is logged and
 * the result is `undefined`. The client then gets the same response as without the callback.
 */
export function callUserCallback<Result> (
  name: string,
  warn: Warn,
  rule: Rule | undefined,
  callback: () => Result
): NonNullable<Result> | undefined {
  const fail = (error: unknown): void => warn(`The ${name} callback failed`, error)
  try {
    const result = callback()
    if (result === undefined || result === null) return undefined
    if (isThenable(result)) result.then(undefined, fail)
    if (rule !== undefined) check(`the result of ${name}`, result, rule)
    return result
  } catch (error) {
    fail(error)
    return undefined
  }
}
