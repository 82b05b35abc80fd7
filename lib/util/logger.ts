import type { FastifyBaseLogger, LogLevel } from 'fastify'
import { read } from './safe-read'

/** Pino and Fastify's null logger both put a function named `noop` in place of a level that is off. */
export function isLevelEnabled (log: FastifyBaseLogger, level: LogLevel): boolean {
  return log[level]?.name !== 'noop'
}

/** False for Fastify's null logger, which has no level. */
export function isRealLogger (log: FastifyBaseLogger): boolean {
  return isLevelEnabled(log, 'fatal') || read(log, 'level') !== undefined
}

/** Logs a warning about the app's set-up. If the app has no logger, or it throws, emits a process warning. */
export function warnOfSetUp (log: FastifyBaseLogger, message: string): void {
  const text = `fastify-problem-json: ${message}`
  try {
    if (isRealLogger(log)) return log.warn(text)
  } catch {
    // For example, the logger's `mixin` expects to run inside a request.
  }
  process.emitWarning(text)
}
