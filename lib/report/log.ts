import type { FastifyRequest } from 'fastify'
import { shouldLogStack } from '../normalize/foreign'
import { type Settings, settingsOf } from '../options/settings'
import type { ProblemLogLevel } from '../options/types'
import type { Rule } from '../util/check'
import { isLevelEnabled, isRealLogger } from '../util/logger'
import { readString } from '../util/safe-read'
import { callUserCallback, type Warn } from '../util/user-callback'
import { limitName, loggedCausesOf, messageOf } from './describe'
import { ownErrSerializerOf } from './err-serializer'
import { logsRequests, ownErrorLogOf } from './log-controller'
import { type Line, tryToLog, writeWithoutStack, writeWithoutText, writeWithStack } from './log-lines'
import type { Occurrence } from './occurrence'
import { redactsMessages } from './redaction'
import { writeToStderr } from './stderr'

const ALERTING_LEVELS: readonly ProblemLogLevel[] = ['fatal', 'error', 'warn']
const LOG_LEVELS: readonly ProblemLogLevel[] = [...ALERTING_LEVELS, 'info', 'debug', 'trace']

const A_LEVEL: Rule = [
  (value) => value === false || LOG_LEVELS.includes(value as ProblemLogLevel),
  "a log level such as 'warn', false or undefined"
]

/** @param res The reply, if the problem is sent as the response. */
export function logProblem (occurrence: Occurrence, res: object | undefined): void {
  const { request, settings, error, problem, warn } = occurrence
  const { status, type, code } = problem
  // Fastify does not call `defaultErrorLog` for an unknown route either.
  const isUnknownRoute = error === problem && status <= 405 && request.is404
  const hasOwnLine = !isUnknownRoute && callOwnErrorLog(request, error, res ?? status, settings)
  const level = chooseLevel(occurrence)
  if (level === false) return
  if (!isLevelEnabled(request.log, level)) {
    if (status === 500 && isOtherwiseInvisible(occurrence)) writeToStderr(request, error)
    return
  }

  const summary = { status, type, code: limitName(code) }
  const line = { request, level, error, res, problem: summary, logErrorIf: settings.logErrorIf, warn }
  if (hasOwnLine) return writeWithoutText(line, problem.title)
  if (status >= 500 || shouldLogStack(problem) || ALERTING_LEVELS.includes(level)) {
    return writeWithStack(line, headlineOf(occurrence))
  }
  const errors = error === problem ? loggedCausesOf(error) : [error, ...loggedCausesOf(error)]
  writeWithoutStack(line, errors, problem.detail ?? problem.title)
}

export function logClientAbort (request: FastifyRequest, error: unknown): void {
  const message = 'The client went away'
  const line = lineOf(request, 'info', error)
  // 499 is the status that proxies log for a client that has disconnected.
  const hasOwnLine = callOwnErrorLog(request, error, 499)
  if (!logsRequests(request.server, request) || !isLevelEnabled(request.log, 'info')) return
  if (hasOwnLine) writeWithoutText(line, message)
  else writeWithoutStack(line, [error, ...loggedCausesOf(error)], message)
}

/** Logs an error that came too late for a problem. */
export function logLateFailure (request: FastifyRequest, message: string, error: unknown): void {
  const line = lineOf(request, 'error', error)
  if (callOwnErrorLog(request, error, 500)) writeWithoutText(line, message)
  else writeWithStack(line, message)
}

export function createWarn (request: FastifyRequest): Warn {
  return (message, error) => {
    if (error === undefined) tryToLog(request.log, 'warn', {}, message)
    else writeWithStack({ request, level: 'warn', error }, message)
  }
}

function lineOf (request: FastifyRequest, level: ProblemLogLevel, error: unknown): Line {
  return { request, level, error, logErrorIf: settingsOf(request.server)?.logErrorIf, warn: createWarn(request) }
}

/**
 * An app's own `defaultErrorLog` may mask what it writes. So it is called as Fastify would call it, and the plugin's
 * line then has no text of the error. Returns false if there is none, or if the app controls the line by `logLevelOf`.
 *
 * @param reply The reply, or a status if no reply is sent for this error.
 */
function callOwnErrorLog (
  request: FastifyRequest,
  error: unknown,
  reply: object | number,
  settings: Settings | undefined = settingsOf(request.server)
): boolean {
  const errorLog = settings?.logLevelOf === undefined ? ownErrorLogOf(request.server) : undefined
  if (errorLog === undefined) return false
  const given = typeof reply === 'number' ? { request, log: request.log, statusCode: reply } : reply
  callUserCallback('defaultErrorLog', createWarn(request), undefined, () => errorLog(error, request, given))
  return true
}

function isOtherwiseInvisible ({ request, settings }: Occurrence): boolean {
  return !isRealLogger(request.log) && settings.onProblem.length === 0 &&
    request.routeOptions.logLevel !== 'silent' && ownErrorLogOf(request.server) === undefined
}

/**
 * The `msg` of a line. Serializers and `redact` paths for `err` do not apply to it, so it contains no member of the
 * thrown value other than its message.
 */
function headlineOf ({ request, error, problem }: Occurrence): string {
  const message = typeof error === 'string' ? error : readString(error, 'message')
  // For an empty message, `messageOf` returns the messages of the inner errors, which the app's logger may hide.
  const isWithheld = message === undefined ||
    (message === '' && (ownErrSerializerOf(request.log) !== undefined || redactsMessages(request)))
  return isWithheld ? problem.title : messageOf(error)!
}

function chooseLevel ({ request, settings: { logLevelOf }, problem, warn }: Occurrence): ProblemLogLevel | false {
  const chosen = logLevelOf && callUserCallback('logLevelOf', warn, A_LEVEL, () => logLevelOf(problem, request))
  if (chosen !== undefined) return chosen
  if (problem.status >= 500) return 'error'
  if (shouldLogStack(problem)) return 'warn'
  return logsRequests(request.server, request) && 'info'
}
