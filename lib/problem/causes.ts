import { isError, isInstance, read } from '../util/safe-read'
import type { Problem } from './problem'

const MAX_LINKS = 8
const MAX_UNDERLYING = 32

/** The `cause` chain below a value, nearest first. */
export function causesOf (value: unknown): unknown[] {
  const causes: unknown[] = []
  let cause = read(value, 'cause')
  while (cause !== undefined && causes.length < MAX_LINKS) {
    const isCycle = cause === value || causes.includes(cause)
    if (isCycle) break
    causes.push(cause)
    cause = read(cause, 'cause')
  }
  return causes
}

/** Both errors of a `SuppressedError`, or the first of those that an error such as `AggregateError` lists. */
export function innerErrorsOf (value: unknown): unknown[] {
  // By name, since Node 20 has no such class, and compilers bring their own.
  if (read(value, 'name') === 'SuppressedError') {
    return [read(value, 'error'), read(value, 'suppressed')].filter((error) => error !== undefined)
  }
  const errors = read(value, 'errors')
  if (errors === undefined) return []
  const isAggregate = isInstance(value, AggregateError) || read(value, 'name') === 'AggregateError'
  try {
    const first = Array.isArray(errors) ? errors.slice(0, MAX_LINKS) : []
    // Validators list their issues under the same name, and those hold submitted values.
    return isAggregate ? first : first.filter(isError)
  } catch {
    return []
  }
}

/** All that lies behind a value: its `cause` chain, then each error that one of those lists, with its own chain. */
export function underlyingErrors (value: unknown): unknown[] {
  // A set grows while it is read, and ends a cycle.
  const found = new Set([value, ...causesOf(value)])
  for (const error of found) {
    if (found.size > MAX_UNDERLYING) break
    for (const inner of innerErrorsOf(error)) {
      for (const link of [inner, ...causesOf(inner)]) found.add(link)
    }
  }
  return [...found].slice(1)
}

/**
 * Returns the problem with this cause, unless it already has one.
 * It makes a copy, since the app may hand out the same problem every time.
 */
export function withCause (problem: Problem, cause: unknown): Problem {
  if (problem.cause !== undefined) return problem
  const copy = new Error(problem.message, { cause })
  copy.stack = problem.stack
  return Object.assign(Object.setPrototypeOf(copy, Object.getPrototypeOf(problem)), problem)
}
