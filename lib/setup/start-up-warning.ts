import type { FastifyInstance } from 'fastify'
import { isLevelEnabled } from '../report/log'
import { read } from '../util/safe-read'

/** Warns of a mistake in the app's set-up: in its log, or as a process warning if it has no logger. */
export function warnAtStartUp (app: FastifyInstance, message: string): void {
  const text = `fastify-problem-json: ${message}`
  if (hasLogger(app)) app.log.warn(text)
  else process.emitWarning(text)
}

/** False for an app whose logger is set to leave warnings out. */
export function showsWarnings (app: FastifyInstance): boolean {
  return !hasLogger(app) || isLevelEnabled(app.log, 'warn')
}

// Fastify's null logger has no level.
function hasLogger ({ log }: FastifyInstance): boolean {
  return isLevelEnabled(log, 'fatal') || read(log, 'level') !== undefined
}
