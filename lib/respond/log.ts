import type { FastifyInstance, FastifyRequest } from 'fastify'
import { causesOf } from '../problem/causes'
import type { Problem } from '../problem/problem'
import type { Warn } from '../util/user-callback'
import { describe, describeWithStack, type Description, messageOf } from './describe'

export function logProblem (request: FastifyRequest, error: unknown, problem: Problem): void {
  const summary = { status: problem.status, type: problem.type, code: problem.code }
  if (problem.status >= 500) {
    logError(request, 'error', messageOf(error), error, summary)
  } else if (logsRequests(request.server, request)) {
    // Not under `err`, whose serializer would format a stack.
    const causes = error === problem ? causesOf(error) : [error, ...causesOf(error)]
    tryToLog(request, 'info', { problem: summary, causes: describeAll(causes) }, problem.detail ?? problem.title)
  }
}

export function createWarn (request: FastifyRequest): Warn {
  return (message, error) => {
    if (error === undefined) tryToLog(request, 'warn', {}, message)
    else logError(request, 'warn', message, error)
  }
}

export function logError (
  request: FastifyRequest,
  level: 'error' | 'warn',
  message: string,
  error: unknown,
  problem?: object
): void {
  // Pino follows only causes that are errors, and leaves out their codes.
  const causes = causesOf(error)
  if (tryToLog(request, level, { req: request, problem, err: error, causes: describeAll(causes) }, message)) return
  // Pino writes to the error and reads all of it, which a frozen error or a throwing getter does not allow.
  // These keys meet no serializer, so one of the app's that throws cannot lose the line either.
  tryToLog(request, level, { problem, causes: [error, ...causes].map(describeWithStack) }, message)
}

function tryToLog (request: FastifyRequest, level: 'error' | 'warn' | 'info', entry: object, message: string): boolean {
  try {
    request.log[level](entry, message)
    return true
  } catch {
    return false
  }
}

/** Fastify's public API shows `disableRequestLogging`, but not what a `logController` decides. */
export function logsRequests (app: FastifyInstance, request?: FastifyRequest): boolean {
  const disabled: unknown = app.initialConfig.disableRequestLogging
  return typeof disabled === 'function' ? request === undefined || !disabled(request) : disabled !== true
}

function describeAll (causes: unknown[]): Description[] | undefined {
  return causes.length === 0 ? undefined : causes.map(describe)
}
