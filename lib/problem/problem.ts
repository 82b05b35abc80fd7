import { checkMembers, invalidArgument } from '../util/check'
import { isError, read } from '../util/safe-read'
import { kProblem } from './brands'
import { BLANK_TYPE } from './constants'
import { addMembers, baseDocumentOf, type ProblemDocument } from './document'
import { OPTION_RULES, responseHeadersOf, type ProblemHeaders, type ProblemOptions } from './problem-options'
import { needsStack, setStackLimit, suspendStacks } from './stack'
import { assertErrorStatus, defaultMessageOf, titleOf } from './status'

const NO_OPTIONS = {}

/**
 * An error with an RFC 9457 document. Throw it, return it, or pass it to `reply.send` or a hook's `done`.
 * Sending never changes it, so many requests can share one object.
 * While an app with the plugin is open, a 4xx has no stack frames, unless an app in the process has `debug` on.
 *
 * @example
 * throw new Problem(409, 'Order 42 has been shipped', { code: 'ORDER_SHIPPED' })
 */
export class Problem<Extensions extends object = object> extends Error {
  /** The HTTP status, from 400 to 599. */
  declare readonly status: number
  /** The same as `status`, under the name that Fastify reads. */
  declare readonly statusCode: number
  /** A URI reference that names the kind of problem. */
  declare readonly type: string
  /** A short summary of the type. */
  declare readonly title: string
  /** What went wrong this time. Sent only if `expose` is true. */
  declare readonly detail: string | undefined
  /** A URI reference for this occurrence, sent in place of the request's path. */
  declare readonly instance: string | undefined
  /** A stable string for programs to branch on. */
  declare readonly code: string | undefined
  /** The document's other members. */
  declare readonly extensions: Extensions & Record<string, unknown>
  /** Headers for the response. */
  declare readonly headers: ProblemHeaders
  /** Whether `detail` is sent. */
  declare readonly expose: boolean

  /**
   * @param status An integer from 400 to 599.
   * @param detail Text for the client. An `Error` in its place becomes the cause, and is not sent.
   */
  constructor (status: number, detail?: string | Error, options: ProblemOptions<Extensions> = NO_OPTIONS) {
    assertErrorStatus(status, 'status')
    if (options !== NO_OPTIONS) checkMembers('options', options, OPTION_RULES)
    const text = typeof detail === 'string' ? detail : undefined
    const errorOptions = causeOf(detail, options.cause)
    const message = text ?? defaultMessageOf(status)

    const limit = needsStack(status) ? undefined : suspendStacks()
    super(message, errorOptions)
    if (limit !== undefined) {
      setStackLimit(limit)
      this.stack = `${this.name}: ${message}`
    }
    assignMembers(this, status, text, options)
  }

  /** The public document, without the members that come from a request. */
  toJSON (): ProblemDocument {
    const document = baseDocumentOf(this)
    addMembers(document, this.extensions)
    return document
  }
}

Object.defineProperties(Problem.prototype, {
  name: { value: 'Problem', writable: true, configurable: true },
  [kProblem]: { value: true }
})

/**
 * Whether the value is a `Problem`, also one made by another installed copy of this package.
 *
 * @example
 * if (isProblem(error) && error.status === 404) return undefined
 */
export function isProblem (value: unknown): value is Problem {
  return read(value, kProblem) === true
}

/** A problem for many requests. It is frozen, so that a callback cannot leave one request's data in it. */
export function sharedProblem (status: number, detail?: string): Problem {
  const problem = new Problem(status, detail)
  // The frames of a 5xx would only show where this module was loaded.
  problem.stack = `Problem: ${problem.message}`
  Object.freeze(problem.extensions)
  Object.freeze(problem.headers)
  return Object.freeze(problem)
}

export function assignMembers (
  problem: { -readonly [Name in keyof Problem]: Problem[Name] },
  status: number,
  detail: string | undefined,
  options: ProblemOptions<object>
): void {
  problem.status = status
  problem.statusCode = status
  problem.type = options.type ?? BLANK_TYPE
  problem.title = options.title ?? titleOf(status)
  problem.detail = detail
  problem.instance = options.instance
  problem.code = options.code
  problem.extensions = (options.extensions ?? {}) as Problem['extensions']
  problem.headers = responseHeadersOf(options)
  problem.expose = options.expose ?? (status !== 500 || problem.type !== BLANK_TYPE)
}

function causeOf (detail: unknown, cause: unknown): ErrorOptions | undefined {
  if (detail === undefined || detail === null || typeof detail === 'string') {
    return cause === undefined ? undefined : { cause }
  }
  if (!isError(detail)) throw invalidArgument('detail', 'a string or an Error', detail)
  if (cause === undefined) return { cause: detail }
  return { cause: new AggregateError([detail, cause], detail.message, { cause }) }
}
