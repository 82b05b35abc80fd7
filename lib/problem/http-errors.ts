import { Problem } from './problem'
import type { ProblemOptions } from './problem-options'
import { STATUS_BY_NAME, type StatusByName } from './status-names'

type Factories = {
  readonly [Name in keyof StatusByName]:
  (detail?: string | Error, options?: ProblemOptions<object>) => Problem & { readonly status: StatusByName[Name] }
}

/** A factory for every 4xx and 5xx status, under the names that `@fastify/sensible` uses. */
export interface HttpErrors extends Factories {
  /** The problem for a status that is only known at run time. */
  readonly getHttpError: (status: number | `${number}`, detail?: string | Error) => Problem
  /** The same as `new Problem(status, detail, options)`. */
  readonly createError: (status: number, detail?: string | Error, options?: ProblemOptions<object>) => Problem
  /** The `Problem` class, for `instanceof`. */
  readonly HttpError: typeof Problem
}

const factories = Object.fromEntries(Object.entries(STATUS_BY_NAME).map(([name, status]) => [
  name,
  (detail?: string | Error, options?: ProblemOptions<object>) => new Problem(status, detail, options)
])) as Factories

/**
 * Makes a problem by the name of its status. Also on the app, as `app.httpErrors`.
 *
 * @example
 * throw httpErrors.notFound('No order 42')
 * throw httpErrors.tooManyRequests('Slow down', { retryAfter: 30 })
 */
export const httpErrors: HttpErrors = {
  ...factories,
  getHttpError: (status, detail) => new Problem(Number(status) || status as number, detail),
  createError: (status, detail, options) => new Problem(status, detail, options),
  HttpError: Problem
}
