import { isInstance, read } from '../util/safe-read'
import type { Problem } from './problem'

const MAX_LINKS = 8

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

/** The first errors of an `AggregateError`, and none for any other value. */
export function innerErrorsOf (value: unknown): unknown[] {
  const isAggregate = isInstance(value, AggregateError) || read(value, 'name') === 'AggregateError'
  if (!isAggregate) return []
  try {
    return [...read(value, 'errors') as unknown[]].slice(0, MAX_LINKS)
  } catch {
    return []
  }
}

/** All that lies behind a value: its `cause` chain, then the errors of each `AggregateError` in it. */
export function underlyingErrors (value: unknown): unknown[] {
  const causes = causesOf(value)
  for (const link of [value, ...causes]) {
    for (const inner of innerErrorsOf(link)) if (!causes.includes(inner)) causes.push(inner)
  }
  return causes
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
