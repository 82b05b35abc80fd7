import type { Problem } from './problem'
import { read } from './untrusted'

const MAX_LINKS = 8

/** The `cause` chain below a value, nearest first. */
export function causesOf (value: unknown): unknown[] {
  const causes: unknown[] = []
  let cause = read(value, 'cause')
  while (cause !== undefined && cause !== value && !causes.includes(cause) && causes.length < MAX_LINKS) {
    causes.push(cause)
    cause = read(cause, 'cause')
  }
  return causes
}

/** Works on a copy, since the app may hand out the same problem every time. One with a cause of its own keeps it. */
export function withCause (problem: Problem, cause: unknown): Problem {
  if (problem.cause !== undefined) return problem
  const copy = new Error(problem.message, { cause })
  copy.stack = problem.stack
  return Object.assign(Object.setPrototypeOf(copy, Object.getPrototypeOf(problem)), problem)
}
