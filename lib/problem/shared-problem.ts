import { Problem } from './problem'
import { withoutStack } from './stack'

/** A problem for many requests. Frozen, so that a callback cannot leave one request's data in it for the next. */
export function sharedProblem (status: number, detail?: string): Problem {
  const problem = withoutStack(() => new Problem(status, detail))
  Object.freeze(problem.extensions)
  Object.freeze(problem.headers)
  return Object.freeze(problem)
}
