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

export interface Line {
  request: FastifyRequest
  level: ProblemLogLevel
  error: unknown
  /** More members for the line. */
  members?: object
  logErrorIf?: Settings['logErrorIf']
  warn?: Warn
}

/** Logs the thrown value as `err`, with its members and its stack. */
export function writeWithStack (line: Line, message: string): void {
  const { request, request: { log }, level, error, members } = line
  // Pino follows only causes that are errors, and leaves out their codes.
  const causes = describeAll(request, loggedCausesOf(error))
  const hasOwnSerializer = ownErrSerializerOf(log) !== undefined
  const write = (): boolean => {
    const trimmed = hasOwnSerializer ? error : withoutRequests(error)
    const err = trimmed === error || isRequestedInFull(line) ? error : trimmed
    return tryToLog(log, level, { ...requestMembersOf(request), ...members, err, causes }, message)
  }
  if (tryOr(write, false)) return
  // Pino writes to the error and reads all of it, which a frozen error or a throwing getter does not allow.
  const first = redact(request, (hasOwnSerializer && describeForLog(log, error)) || describeWithStack(error))
  logWithRes(log, level, { ...members, causes: [first, ...causes ?? []] }, message)
}

/**
 * Leaves out `err`, whose members may be private and whose serializer would format a stack.
 * It is added if the app asks for it, or if `causes` alone would not say what went wrong.
 */
export function writeWithoutStack (line: Line, errors: unknown[], message: string): void {
  const { request, request: { log }, level, error, members } = line
  const entry = { ...members, causes: describeAll(request, errors) }
  // The app's `err` serializer may return the message under a name of its own.
  const lacksMessage = entry.causes?.some(({ message }) => message === undefined) === true &&
    ownErrSerializerOf(log) !== undefined
  if ((isRequestedInFull(line) || lacksMessage) && logWithRes(log, level, { ...entry, err: error }, message)) return
  logWithRes(log, level, entry, message)
}

/** Names each error by its class and code alone. */
export function writeWithoutText ({ request, level, error, members }: Line, message: string): void {
  const causes = describeAll(request, [error, ...loggedCausesOf(error)])!.map(({ name, code }) => ({ name, code }))
  logWithRes(request.log, level, { ...members, causes }, message)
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

/** An app may have turned request logging off because its URLs contain tokens. */
function requestMembersOf (request: FastifyRequest): object {
  if (logsRequests(request.server, request)) return { req: request }
  return { method: request.method, path: loggedPathOf(request) }
}
