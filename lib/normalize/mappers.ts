import type { FastifyRequest } from 'fastify'
import { tokenFaultOf } from '../libraries/token-errors'
import { isUpstreamError } from '../libraries/upstream'
import { isProblem, Problem } from '../problem/problem'
import { boomStatusOf, isErrorStatus, ownStatusOf } from '../problem/status'
import { withCause } from '../problem/with-cause'
import { check } from '../util/check'
import { isInstance, read, readString } from '../util/safe-read'

/**
 * Turns the errors that it knows into a problem, or into another error with a status, such as that of
 * `validationError`. It returns `undefined` for the rest.
 */
export type Mapper = (error: unknown, request?: FastifyRequest) => Error | undefined

/** A status, or a function that returns a problem or another error with a status. `undefined` skips the error. */
type To<Matched> = number | ((error: Matched) => Error | undefined)

type ErrorClass<Instance> = abstract new (...args: never[]) => Instance

/**
 * Creates a mapper for an error class, a `code`, or one sentinel object.
 * If `to` is a status, nothing from the error is sent. The error is logged in both cases.
 *
 * @example
 * mapError('P2025', 404)
 * mapError('23505', () => validationError([{ path: 'email', message: 'is taken' }]))
 * mapError(StockError, (error) => httpErrors.conflict(`Only ${error.left} left`))
 */
export function mapError<Instance> (match: ErrorClass<Instance>, to: To<Instance>): Mapper
export function mapError<Matched = Error & { code: string }> (match: string, to: To<Matched>): Mapper
export function mapError<Matched = Error & { code: number }> (match: number, to: To<Matched>): Mapper
export function mapError<Sentinel extends object> (match: Sentinel, to: To<Sentinel>): Mapper
// TypeScript reports a type error against the last overload.
// This overload accepts any `match`, so the error points at the callback.
export function mapError (match: string | number | object, to: To<unknown>): Mapper
export function mapError (match: unknown, to: To<never>): Mapper {
  check('match', match, [isMatch, 'an error class, a code or a sentinel object'])
  check('to', to, [() => typeof to === 'function' || isErrorStatus(to), 'a status from 400 to 599 or a function'])

  function matches (error: unknown): boolean {
    if (typeof match === 'string' || typeof match === 'number') return read(error, 'code') === match
    return typeof match === 'function' ? isInstance(error, match as ErrorClass<unknown>) : error === match
  }

  return (error) => {
    if (!matches(error)) return undefined
    if (typeof to === 'number') return new Problem(to, undefined, { cause: error })
    const result = to(error as never)
    return isProblem(result) ? withCause(result, error) : result
  }
}

function isMatch (match: unknown): boolean {
  if (typeof match === 'function') return match.prototype !== undefined
  return typeof match === 'string' || Number.isInteger(match) || (typeof match === 'object' && match !== null)
}

const STATUS_BY_WORDS: ReadonlyArray<readonly [RegExp, number]> = [
  [/\bnot found/i, 404],
  [/\bunauthorized/i, 401],
  [/\bforbidden/i, 403],
  [/\b(bad request|validation)/i, 400],
  [/\btimeout/i, 408],
  [/\bconflict/i, 409]
]

/**
 * A mapper that guesses a status from the words in a message, and never sends the message.
 * A guess can be wrong: "Config file not found" becomes a 404, and is not logged as a server fault.
 * It skips an error that has a status, or that carries another server's response.
 *
 * @example
 * app.register(problemJson, { mappers: [statusFromMessage] })
 */
export const statusFromMessage: Mapper = (error) => {
  if ((ownStatusOf(error) ?? boomStatusOf(error)) !== undefined || isUpstreamError(error)) return undefined
  const message = typeof error === 'string' ? error : readString(error, 'message') ?? ''
  const guess = STATUS_BY_WORDS.find(([words]) => words.test(message))
  return guess && new Problem(guess[1], undefined, { cause: error })
}

/**
 * A mapper that answers 401 if jose, jsonwebtoken or @fastify/jwt has rejected a client's token.
 * A fault of the server, such as a missing key, stays a 500. An error that has another status is skipped.
 *
 * @example
 * app.register(problemJson, { mappers: [statusFromTokenError] })
 */
export const statusFromTokenError: Mapper = (error) => {
  const fault = tokenFaultOf(error)
  if (fault === undefined || (boomStatusOf(error) ?? ownStatusOf(error) ?? 401) !== 401) return undefined
  const detail = fault === 'expired' ? 'The token has expired' : 'The token is not valid'
  // RFC 6750, section 3.1
  return new Problem(401, detail, { headers: { 'www-authenticate': 'Bearer error="invalid_token"' }, cause: error })
}
