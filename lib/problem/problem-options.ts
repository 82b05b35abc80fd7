import { A_BOOLEAN, A_STRING, AN_OBJECT, type Rule } from '../util/check'
import { isUriReference } from '../util/uri'

export type ProblemHeaders = Record<string, string | number | readonly string[]>

/** The options of a problem, other than its status and detail. */
export interface ProblemOptions<Extensions extends object = Record<string, unknown>> {
  /** A URI reference that names the kind of problem. Default: `about:blank`. */
  type?: string | undefined
  /** A summary of `type`. Default: the status phrase, which RFC 9457 expects under `about:blank`. */
  title?: string | undefined
  /** A URI reference for this occurrence. Default: the request's path. */
  instance?: string | undefined
  /** A stable string for programs to branch on. */
  code?: string | undefined
  /** More members for the document. They cannot replace a standard member. */
  extensions?: Extensions | undefined
  /** Response headers. One that is illegal, or that describes the body, is dropped. */
  headers?: ProblemHeaders | undefined
  /** Sets `Retry-After`: seconds from now, rounded up, or a date. */
  retryAfter?: number | Date | undefined
  /** What led to the problem. Logged, never sent. */
  cause?: unknown
  /** Whether `detail` is sent. Default: `true`, but `false` for a 500 without a `type`. */
  expose?: boolean | undefined
}

export const A_URI_REFERENCE: Rule = [isUriReference, 'a URI reference']

export const OPTION_RULES: Record<string, Rule> = {
  type: A_URI_REFERENCE,
  title: A_STRING,
  instance: A_STRING,
  code: A_STRING,
  extensions: AN_OBJECT,
  headers: AN_OBJECT,
  retryAfter: [isRetryAfter, 'a number of seconds from 0 up, or a valid Date'],
  expose: A_BOOLEAN
}

export function responseHeadersOf ({ headers, retryAfter }: ProblemOptions<object>): ProblemHeaders {
  if (retryAfter === undefined) return headers === undefined ? {} : { ...headers }
  const moment = typeof retryAfter === 'number' ? String(Math.ceil(retryAfter)) : retryAfter.toUTCString()
  return { ...headers, 'retry-after': moment }
}

function isRetryAfter (value: unknown): boolean {
  if (value instanceof Date) return !Number.isNaN(value.getTime())
  return typeof value === 'number' && value >= 0 && value <= Number.MAX_SAFE_INTEGER
}
