import type { FastifyInstance } from 'fastify'
import { isLevelEnabled } from '../report/log'
import { read } from '../util/safe-read'

/** Logs a warning about the app's set-up. If the app has no logger, or it throws, emits a process warning. */
export function warnAtStartUp (app: FastifyInstance, message: string): void {
  const text = `fastify-problem-json: ${message}`
  try {
    if (hasLogger(app)) return app.log.warn(text)
  } catch {
    // For example, the logger's `mixin` expects to run inside a request.
  }
  process.emitWarning(text)
}

/** False if the level of the app's logger is above `warn`. */
export function showsWarnings (app: FastifyInstance): boolean {
  return !hasLogger(app) || isLevelEnabled(app.log, 'warn')
}

// Fastify's null logger has no level.
export function hasLogger ({ log }: FastifyInstance): boolean {
  return isLevelEnabled(log, 'fatal') || read(log, 'level') !== undefined
}
