import type { FastifyBaseLogger, FastifyRequest } from 'fastify'
import type { Settings } from '../options/settings'
import type { ProblemLogLevel } from '../options/types'
import { A_BOOLEAN } from '../util/check'
import { tryOr } from '../util/try-or'
import { callUserCallback, type Warn } from '../util/user-callback'
import { describeWithStack, type Description, loggedCausesOf } from './describe'
import { describeForLog, ownErrSerializerOf } from './err-serializer'
import { withoutRequests } from './http-client-errors'
import { logsRequests } from './log-controller'
import { type LogSource, redact } from './redaction'
import { loggedPathOf } from './request-path'

// A line about an error has one of three forms. None of these functions throws.
// The entries are written out in full, because an object spread would add microseconds to each line.

export interface Line {
  request: FastifyRequest
  level: ProblemLogLevel
  error: unknown
  /** The reply, if a problem is sent as the response. */
  res?: object | undefined
  /** The problem's status, type and code. */
  problem?: object
  logErrorIf?: Settings['logErrorIf']
  warn?: Warn
}

/** Logs the thrown value as `err`, with its members and its stack. */
export function writeWithStack (line: Line, message: string): void {
  const { request, request: { log }, level, error, res, problem } = line
  // An app may have turned request logging off because its URLs contain tokens.
  const req = logsRequests(request.server, request) ? request : undefined
  const method = req === undefined ? request.method : undefined
  const path = problem === undefined && req !== undefined ? undefined : loggedPathOf(request)
  // Pino follows only causes that are errors, and leaves out their codes.
  const causes = describeAll(request, loggedCausesOf(error))
  const write = (): boolean =>
    tryToLog(log, level, { req, res, method, path, problem, err: errOf(line), causes }, message)
  if (tryOr(write, false)) return
  // Pino writes to the error and reads all of it, which a frozen error or a throwing getter does not allow.
  const first = redact(request, (ownErrSerializerOf(log) && describeForLog(log, error)) ?? describeWithStack(error))
  logWithRes(log, level, { res, path, problem, causes: [first, ...causes ?? []] }, message)
}

/**
 * Leaves out `err`, whose members may be private and whose serializer would format a stack.
 * It is added if the app asks for it, or if `causes` alone would not say what went wrong.
 */
export function writeWithoutStack (line: Line, errors: unknown[], message: string): void {
  const { request, request: { log }, level, error, res, problem } = line
  const entry = { res, path: problem && loggedPathOf(request), problem, causes: describeAll(request, errors) }
  // The app's `err` serializer may return the message under a name of its own.
  const lacksMessage = entry.causes?.some(({ message }) => message === undefined) === true &&
    ownErrSerializerOf(log) !== undefined
  if ((isRequestedInFull(line) || lacksMessage) && logWithRes(log, level, { ...entry, err: error }, message)) return
  logWithRes(log, level, entry, message)
}

/** Names each error by its class and code alone. */
export function writeWithoutText ({ request, level, error, res, problem }: Line, message: string): void {
  const causes = describeAll(request, [error, ...loggedCausesOf(error)])!.map(({ name, code }) => ({ name, code }))
  logWithRes(request.log, level, { res, path: loggedPathOf(request), problem, causes }, message)
}

/** The `causes` of a line. */
export function describeAll (source: LogSource, errors: unknown[]): Description[] | undefined {
  if (errors.length === 0) return undefined
  return errors.map((error) => redact(source, describeForLog(source.log, error) ?? {}))
}

/** Logs the entry. If the app's `res` serializer throws, logs it again without `res`. */
export function logWithRes (log: FastifyBaseLogger, level: ProblemLogLevel, entry: object, message: string): boolean {
  return tryToLog(log, level, entry, message) || tryToLog(log, level, { ...entry, res: undefined }, message)
}

/** Returns false if the logger throws. The app's serializers, `mixin`, formatters and hooks all run inside it. */
export function tryToLog (log: FastifyBaseLogger, level: ProblemLogLevel, entry: object, message: string): boolean {
  try {
    log[level](entry, message)
    return true
  } catch {
    return false
  }
}

function isRequestedInFull ({ error, logErrorIf, warn }: Line): boolean {
  return logErrorIf !== undefined && callUserCallback('logErrorIf', warn!, A_BOOLEAN, () => logErrorIf(error)) === true
}

/** The thrown value, without the request of an HTTP client, unless the app has asked for it or filters it itself. */
function errOf (line: Line): unknown {
  const { request, error } = line
  const trimmed = ownErrSerializerOf(request.log) === undefined ? withoutRequests(error) : error
  return trimmed === error || isRequestedInFull(line) ? error : trimmed
}
