import type { FastifyBaseLogger, FastifyRequest } from 'fastify'
import { shouldLogStack } from '../normalize/foreign'
import type { Settings } from '../options/settings'
import type { ProblemLogLevel } from '../options/types'
import { underlyingErrors } from '../problem/causes'
import { A_BOOLEAN, type Rule } from '../util/check'
import { isLevelEnabled } from '../util/logger'
import { readString } from '../util/safe-read'
import { callUserCallback, type Warn } from '../util/user-callback'
import { describeWithStack, type Description, messageOf } from './describe'
import { describeForLog, loggedNameOf, ownErrSerializerOf } from './err-serializer'
import { logsRequests } from './log-controller'
import type { Occurrence } from './occurrence'
import { loggedPathOf } from './request-path'

type Causes = Array<Partial<Description>> | undefined

const ALERTING_LEVELS: readonly ProblemLogLevel[] = ['fatal', 'error', 'warn']
const LOG_LEVELS: readonly ProblemLogLevel[] = [...ALERTING_LEVELS, 'info', 'debug', 'trace']

const A_LEVEL: Rule = [
  (value) => value === false || LOG_LEVELS.includes(value as ProblemLogLevel),
  "a log level such as 'warn', false or undefined"
]

/** @param res The reply, if the problem is sent as the response. */
export function logProblem (occurrence: Occurrence, res: object | undefined): void {
  const { request, error, problem } = occurrence
  const level = chooseLevel(occurrence)
  if (level === false || !isLevelEnabled(request.log, level)) return

  const summary = { status: problem.status, type: problem.type, code: problem.code }
  const path = loggedPathOf(request)
  if (problem.status >= 500 || shouldLogStack(problem) || ALERTING_LEVELS.includes(level)) {
    logWithStack(request, level, headlineOf(occurrence), error, { res, path, problem: summary })
    return
  }
  const errors = error === problem ? underlyingErrors(error) : [error, ...underlyingErrors(error)]
  const entry = { res, path, problem: summary, causes: describeAll(request.log, errors) }
  logWithoutStack(occurrence, level, entry, problem.detail ?? problem.title)
}

/**
 * Leaves out `err`, whose members may be private and whose serializer would format a stack.
 * It is added if the app asks for it, or if `causes` alone would not say what went wrong.
 */
function logWithoutStack (
  { request: { log }, settings: { logErrorIf }, error, warn }: Omit<Occurrence, 'problem'>,
  level: ProblemLogLevel,
  entry: { causes: Causes },
  message: string
): void {
  const isRequested = logErrorIf && callUserCallback('logErrorIf', warn, A_BOOLEAN, () => logErrorIf(error))
  // The app's `err` serializer may return the message under a name of its own.
  const lacksMessage = entry.causes?.some((cause) => cause.message === undefined) === true
  if ((isRequested === true || lacksMessage) && logWithRes(log, level, { ...entry, err: error }, message)) return
  logWithRes(log, level, entry, message)
}

/**
 * The `msg` of a line. Serializers and `redact` paths for `err` do not apply to it, so it contains no member of the
 * thrown value other than its message.
 */
function headlineOf ({ request, error, problem }: Occurrence): string {
  const message = typeof error === 'string' ? error : readString(error, 'message')
  // For an empty message, `messageOf` returns the messages of the inner errors, which the app's serializer may hide.
  const isWithheld = message === undefined || (message === '' && ownErrSerializerOf(request.log) !== undefined)
  return isWithheld ? problem.title : messageOf(error)
}

function chooseLevel ({ request, settings: { logLevelOf }, problem, warn }: Occurrence): ProblemLogLevel | false {
  const chosen = logLevelOf && callUserCallback('logLevelOf', warn, A_LEVEL, () => logLevelOf(problem, request))
  if (chosen !== undefined) return chosen
  if (problem.status >= 500) return 'error'
  if (shouldLogStack(problem)) return 'warn'
  return logsRequests(request.server, request) && 'info'
}

export function logClientAbort (request: FastifyRequest, settings: Settings, error: unknown): void {
  if (!logsRequests(request.server, request) || !isLevelEnabled(request.log, 'info')) return
  const causes = describeAll(request.log, [error, ...underlyingErrors(error)])
  logWithoutStack({ request, settings, error, warn: createWarn(request) }, 'info', { causes }, 'The client went away')
}

export function createWarn (request: FastifyRequest): Warn {
  return (message, error) => {
    if (error === undefined) tryToLog(request.log, 'warn', {}, message)
    else logWithStack(request, 'warn', message, error)
  }
}

/** Logs a thrown value with its stack and its causes. */
export function logWithStack (
  request: FastifyRequest,
  level: ProblemLogLevel,
  message: string,
  error: unknown,
  { res, path, problem }: { res?: object | undefined, path?: string, problem?: object } = {}
): void {
  // Pino follows only causes that are errors, and leaves out their codes.
  const causes = describeAll(request.log, underlyingErrors(error))
  if (tryToLog(request.log, level, { req: request, res, path, problem, err: error, causes }, message)) return
  // Pino writes to the error and reads all of it, which a frozen error or a throwing getter does not allow.
  const serialized = ownErrSerializerOf(request.log) && describeForLog(request.log, error)
  const first = serialized ?? { ...describeWithStack(error), name: loggedNameOf(error) }
  const described = { path, problem, causes: [first, ...causes ?? []] }
  logWithRes(request.log, level, { res, ...described }, message)
}

/** Logs the entry. If the app's `res` serializer throws, logs it again without `res`. Never throws. */
export function logWithRes (log: FastifyBaseLogger, level: ProblemLogLevel, entry: object, message: string): boolean {
  return tryToLog(log, level, entry, message) || tryToLog(log, level, { ...entry, res: undefined }, message)
}

/** Returns false if the logger throws. The app's serializers, `mixin`, formatters and hooks all run inside it. */
function tryToLog (log: FastifyBaseLogger, level: ProblemLogLevel, entry: object, message: string): boolean {
  try {
    log[level](entry, message)
    return true
  } catch {
    return false
  }
}

/** The `causes` of a line. */
export function describeAll (log: FastifyBaseLogger, errors: unknown[]): Causes {
  return errors.length === 0 ? undefined : errors.map((error) => describeForLog(log, error) ?? {})
}
