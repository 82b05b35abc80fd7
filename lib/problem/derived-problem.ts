import { isInstance } from '../util/safe-read'
import { assignMembers, Problem } from './problem'
import type { ProblemOptions } from './problem-options'
import { defaultMessageOf } from './status'

/**
 * A `Problem` that represents another error. It is never thrown, and only the stack of its cause matters.
 * So it skips the `Error` constructor, which is slow, and the checks of its arguments.
 */
class DerivedProblem {
  // This field is private so that a spread does not copy it, as with the `cause` of a real error.
  readonly #cause: unknown

  constructor (cause: unknown) {
    this.#cause = cause
  }

  get cause (): unknown {
    return this.#cause
  }

  get message (): string {
    const { detail, status } = this as object as Problem
    return detail ?? defaultMessageOf(status)
  }
}

Object.setPrototypeOf(DerivedProblem.prototype, Problem.prototype)

export function deriveProblem (status: number, detail: string | undefined, options: ProblemOptions<object>): Problem {
  const problem = new DerivedProblem(options.cause) as object as Problem
  assignMembers(problem, status, detail, options)
  return problem
}

/** The same problem as a real error, for a caller that may throw it. */
export function toThrowable (problem: Problem): Problem {
  if (!isInstance(problem, DerivedProblem)) return problem
  const { status, detail, type, title, code, extensions, headers, expose, cause } = problem
  return new Problem(status, detail, { type, title, code, extensions, headers, expose, cause })
}
