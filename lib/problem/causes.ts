import { read } from '../util/safe-read'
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
