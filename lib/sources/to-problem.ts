import { CRASH } from '../normalize/foreign'
import { normalize } from '../normalize/normalize'
import { createSettings } from '../options/settings'
import type { ProblemJsonOptions } from '../options/types'
import { toThrowable } from '../problem/derived-problem'
import { Problem } from '../problem/problem'
import { messageOf } from '../report/describe'

/**
 * The problem for a thrown value, outside a request. It logs nothing and never throws.
 * Where there is a request, use `reportProblem`.
 *
 * @param options The options of `register`. Only `mappers`, `hideForeignMessages` and `validation` apply.
 * @example
 * await jobs.fail(id, toProblem(error, options).toJSON())
 */
export function toProblem (value: unknown, options: ProblemJsonOptions = {}): Problem {
  try {
    const { mappers, hideForeignMessages, validation } = options
    const settings = createSettings({ mappers, hideForeignMessages, validation })
    const problem = normalize(value, { settings, warn: () => {} })
    if (problem !== CRASH) return toThrowable(problem)
  } catch (failure) {
    // Ignoring an invalid option could send a message that the app meant to hide, so the result is a plain 500.
    process.emitWarning(`toProblem answered with a 500: ${messageOf(failure)}`)
  }
  return new Problem(500, undefined, { cause: value })
}
