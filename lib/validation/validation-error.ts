import { kIssues } from '../problem/brands'
import { VALIDATION_CODE } from '../problem/constants'
import { errorWithoutStack } from '../problem/stack'
import { AN_OBJECT, check, invalidArgument } from '../util/check'
import { isRecord } from '../util/record'
import { isError, read } from '../util/safe-read'
import type { ValidationIssue } from './adapters/app-issues'
import type { ValidationEntry } from './entries'
import { issuesOfError, toIssueList } from './issues-of'
import { REQUEST_PARTS } from './request-parts'

/**
 * Creates an error that gets the same response as a request that fails its route's schema.
 * The scope's `validation` options apply.
 *
 * @param source A validator's error, `request.validationError`, or a list of issues: a validator's, the app's or both.
 * @example
 * throw validationError([{ path: 'email', message: 'is taken', code: 'taken' }])
 * @example
 * const result = Filter.safeParse(request.query)
 * if (!result.success) throw validationError(result.error, { in: 'query' })
 */
export function validationError (
  source: readonly ValidationIssue[] | object,
  options: { in?: ValidationEntry['in'] | undefined } = {}
): Error {
  check('options', options, AN_OBJECT)
  const part = REQUEST_PARTS.find(({ name }) => name === (options.in ?? 'body'))
  if (part === undefined) throw invalidArgument('options.in', "'body', 'query', 'path' or 'header'", options.in)
  // An error such as `request.validationError` is already a validation error, with its request part and its route's
  // schema.
  if (isError(source) && read(source, 'validationContext') !== undefined) return source

  const issues = issuesOfError(source) ?? toIssueList(source)
  if (issues === undefined || !issues.every(isIssue)) {
    throw invalidArgument('source', "a validator's error, or one or more issues with a message each", source)
  }

  // The message contains nothing from the issues, because another error handler might send it.
  const error = errorWithoutStack('The request is not valid', isError(source) ? { cause: source } : {})
  Object.assign(error, { statusCode: 400, code: VALIDATION_CODE, validationContext: part.context })
  return Object.defineProperty(error, kIssues, { value: issues })
}

function isIssue (issue: unknown): boolean {
  if (!isRecord(issue)) return false
  const { message, keyword, code = '', path = '' } = issue
  const hasPath = typeof path === 'string' || typeof read(path, Symbol.iterator) === 'function'
  return typeof (message ?? keyword) === 'string' && typeof code === 'string' && hasPath
}
