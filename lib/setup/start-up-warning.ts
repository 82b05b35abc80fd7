import type { FastifyInstance } from 'fastify'
import { isLevelEnabled } from '../report/log'
import { read } from '../util/safe-read'

/** Warns of a mistake in the app's set-up: in its log, or as a process warning if the logger is off or throws. */
export function warnAtStartUp (app: FastifyInstance, message: string): void {
  const text = `fastify-problem-json: ${message}`
  try {
    if (hasLogger(app)) return app.log.warn(text)
  } catch {
    // For example, the logger's `mixin` expects to run inside a request.
  }
  process.emitWarning(text)
}

/** False for an app whose logger is set to leave warnings out. */
export function showsWarnings (app: FastifyInstance): boolean {
  return !hasLogger(app) || isLevelEnabled(app.log, 'warn')
}

// Fastify's null logger has no level.
export function hasLogger ({ log }: FastifyInstance): boolean {
  return isLevelEnabled(log, 'fatal') || read(log, 'level') !== undefined
}
