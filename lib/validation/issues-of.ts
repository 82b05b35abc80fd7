import { read } from '../util/safe-read'
import { yupAdapter } from './adapters/yup'

const ISSUES_BY_SHAPE: ReadonlyArray<(error: Record<string, unknown>) => unknown> = [
  // Zod, Valibot
  (error) => /^(\$?ZodError|ValiError)$/.test(String(error.name)) && error.issues,
  // Joi
  (error) => error.isJoi === true && error.details,
  // Yup, whose error is itself the issue if there is only one
  (error) => yupAdapter.accepts(error) && (read(error.inner, 'length') === 0 ? [error] : error.inner),
  // ArkType
  (error) => error.arkErrors,
  // Ajv, for an `$async` schema
  (error) => error.ajv === true && error.errors,
  // `Value.Assert` and `Value.Parse` of TypeBox 0.34
  (error) => typeof error.Errors === 'function' && error.error !== undefined && error.Errors(),
  // The same of TypeBox 1.x
  (error) => /^(Assert|Parse|Decode)$/.test(String(read(error.cause, 'source'))) && read(error.cause, 'errors')
]

/** The issues of a known validator's error. `undefined` for any other value. Never throws. */
export function issuesOfError (error: unknown): unknown[] | undefined {
  try {
    for (const findIssues of ISSUES_BY_SHAPE) {
      const issues = toIssueList(findIssues(error as Record<string, unknown>))
      if (issues !== undefined) return issues
    }
  } catch {}
  return undefined
}

/** A non-empty array of issues, from a list of issues or from the result of a Standard Schema. */
export function toIssueList (source: unknown): unknown[] | undefined {
  const list = Array.isArray(source) ? source : read(source, 'issues') ?? source
  if (typeof list !== 'object' || typeof read(list, Symbol.iterator) !== 'function') return undefined
  // The result is a plain array, because `map` does not work on ArkType's subclass of `Array`.
  const issues = read(list, 'constructor') === Array ? list as unknown[] : Array.from(list as Iterable<unknown>)
  return issues.length > 0 ? issues : undefined
}
